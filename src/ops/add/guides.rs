//! The pictures in `Guides`, which tell a painter what is where.

use std::collections::HashSet;
use std::path::PathBuf;

use super::report::{AddedTexture, DyeMask};
use crate::catalog::look::{Address, Dye, Look};
use crate::draw::{Gallery, colours, outlines};
use crate::geometry::{Pixels, Size};
use crate::project::Guide;
use crate::project::revision::Workshop;
use crate::source::{Meshes, Source, Wardrobe, reach_of};
use crate::texture::Picture;
use crate::texture::light::Light;
use crate::warning::SourceWarning;
use crate::{Error, Observer, Result};

/// A guide that cannot be drawn is only a warning.
pub fn draw(
    textures: &mut [AddedTexture],
    shop: &Workshop,
    source: &Source,
    asked_for: &[String],
    observer: &dyn Observer,
) -> Result<()> {
    let catalog = source.catalog(observer);
    let reach = reach_of(asked_for, catalog);
    let looks: Vec<Option<Look>> = textures
        .iter()
        .map(|texture| catalog.look_with(&texture.name, Some(&reach)))
        .collect();
    let mut meshes = Meshes::for_parts(
        &[source],
        looks.iter().flatten().flat_map(|look| &look.parts),
    );
    let mut drawer = Drawer {
        wardrobe: Wardrobe {
            source,
            own: &shop.textures,
            observer,
        },
        folder: shop.project.guides_folder(),
        gallery: None,
        observer,
    };
    let mut drawn_masks = HashSet::new();
    for (texture, look) in textures.iter_mut().zip(looks) {
        observer.step(0)?;
        let largest = texture
            .files
            .iter()
            .map(|file| file.size)
            .max_by_key(|size| size.area());
        let Some((mut look, size)) = look.zip(largest) else {
            continue;
        };
        look.parts.retain(|part| part.has(&texture.name));
        let Some(own) = shop.texture(&texture.name) else {
            continue;
        };
        let path_of = |guide| shop.project.guide_path(own, guide);
        if look.parts.iter().any(|part| part.mesh_file.is_some()) {
            let lines = outlines::of(meshes.of(&look.parts), size, observer);
            texture
                .guides
                .extend(drawer.save(path_of(Guide::Outlines), lines)?);
        }
        let Some(dye) = look
            .parts
            .iter()
            .find_map(|part| part.dye_of(&texture.name))
        else {
            continue;
        };
        let is_the_mask = dye.mask == texture.name;
        if drawn_masks.insert(dye.mask.clone()) || !is_the_mask {
            let slots = drawer.slots(dye, look.user.best_name(), size);
            texture
                .guides
                .extend(drawer.save(path_of(Guide::DyeSlots), slots)?);
        }
        texture.mask = catalog
            .plain_texture(&dye.mask)
            .filter(|_| !is_the_mask)
            .map(|mask| DyeMask {
                name: mask.name().to_owned(),
                materials: mask.material_count,
                is_shared: mask.is_shared(),
                is_in_mod: shop.texture(&dye.mask).is_some(),
            });
    }
    Ok(())
}

struct Drawer<'a> {
    wardrobe: Wardrobe<'a>,
    folder: PathBuf,
    /// Opened only when there is something to save.
    gallery: Option<Gallery<'a>>,
    observer: &'a dyn Observer,
}

impl Drawer<'_> {
    fn slots(&self, dye: &Dye, item: &str, size: Size<Pixels>) -> Result<Picture> {
        let address = Address {
            texture: dye.mask.clone(),
            layer: 0,
        };
        let missing = || Error::Refused("The dye mask has no picture.".to_owned());
        let (_, mask) = self.wardrobe.open(&address)?.ok_or_else(missing)?;
        colours::draw(&*mask.open(Light::Linear, &())?, &dye.tint, item, size)
    }

    fn save(&mut self, guide: PathBuf, drawing: Result<Picture>) -> Result<Option<PathBuf>> {
        let saved = drawing.and_then(|drawing| {
            let gallery = self
                .gallery
                .take()
                .map_or_else(|| Gallery::open(&self.folder, self.observer), Ok)?;
            self.gallery.insert(gallery).save(&guide, drawing)
        });
        match saved {
            Ok(()) => return Ok(Some(guide)),
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(error) => self.observer.tell(SourceWarning::NoGuide {
                cause: error.to_string(),
                guide,
            }),
        }
        Ok(None)
    }
}
