//! The pictures in `Guides`, which tell a painter what is where.

use std::collections::HashSet;
use std::path::PathBuf;

use super::report::{AddedTexture, DyeMask};
use crate::catalog::Catalog;
use crate::catalog::look::{Dye, Look};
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
    let look_of = |texture: &AddedTexture| {
        let things = catalog.things_with(&texture.name, Some(&reach));
        let mut look = Look::showing(&texture.name, &things)?;
        look.parts.retain(|part| part.has(&texture.name));
        Some(look)
    };
    let looks: Vec<Option<Look>> = textures.iter().map(look_of).collect();
    let parts = looks.iter().flatten().flat_map(|look| &look.parts);
    let mut drawer = Drawer {
        wardrobe: Wardrobe {
            source,
            own: &shop.textures,
            observer,
        },
        shop,
        meshes: Meshes::for_parts(&[source], parts),
        drawn_masks: HashSet::new(),
        gallery: None,
        observer,
    };
    for (texture, look) in textures.iter_mut().zip(&looks) {
        observer.step(0)?;
        if let Some(look) = look {
            texture.guides = drawer.guides_of(texture, look)?;
            texture.mask = mask_over(&texture.name, look, catalog, shop);
        }
    }
    Ok(())
}

fn mask_over(texture: &str, look: &Look, catalog: &Catalog, shop: &Workshop) -> Option<DyeMask> {
    let dye = look.dye_of(texture).filter(|dye| dye.mask != texture)?;
    let mask = catalog.plain_texture(&dye.mask)?;
    Some(DyeMask {
        name: mask.name().to_owned(),
        materials: mask.material_count,
        is_shared: mask.is_shared(),
        is_in_mod: shop.texture(&dye.mask).is_some(),
    })
}

struct Drawer<'a> {
    wardrobe: Wardrobe<'a>,
    shop: &'a Workshop,
    meshes: Meshes,
    /// A mask needs no guide to its slots, if the texture that it tints has one.
    drawn_masks: HashSet<String>,
    /// Opened only when there is something to save.
    gallery: Option<Gallery<'a>>,
    observer: &'a dyn Observer,
}

impl Drawer<'_> {
    fn guides_of(&mut self, texture: &AddedTexture, look: &Look) -> Result<Vec<PathBuf>> {
        let shop = self.shop;
        let sizes = texture.files.iter().map(|file| file.size);
        let largest = sizes.max_by_key(|size| size.area());
        let Some((own, size)) = shop.texture(&texture.name).zip(largest) else {
            return Ok(Vec::new());
        };
        let path_of = |guide| shop.project.guide_path(own, guide);
        let mut guides = Vec::new();
        if look.has_mesh() {
            let lines = outlines::of(look, self.meshes.of(&look.parts), size, self.observer);
            guides.extend(self.save(path_of(Guide::Outlines), lines)?);
        }
        if let Some(dye) = look.dye_of(&texture.name)
            && (self.drawn_masks.insert(dye.mask.clone()) || dye.mask != texture.name)
        {
            let slots = self.slots(dye, look.user.best_name(), size);
            guides.extend(self.save(path_of(Guide::DyeSlots), slots)?);
        }
        Ok(guides)
    }

    fn slots(&self, dye: &Dye, item: &str, size: Size<Pixels>) -> Result<Picture> {
        let missing = || Error::AssetMissing {
            name: item.to_owned(),
            file: "its dye mask".to_owned(),
        };
        let (_, mask) = self.wardrobe.open(&dye.address())?.ok_or_else(missing)?;
        colours::draw(&*mask.open(Light::Linear, &())?, &dye.tint, item, size)
    }

    fn save(&mut self, guide: PathBuf, drawing: Result<Picture>) -> Result<Option<PathBuf>> {
        let saved = drawing.and_then(|drawing| {
            let gallery = match self.gallery.take() {
                Some(gallery) => gallery,
                None => Gallery::open(&self.shop.project.guides_folder(), self.observer)?,
            };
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
