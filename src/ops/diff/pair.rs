//! Compares one texture that both sides have.

use super::changes::MipChanges;
use super::layer::{LayerChanges, Side};
use super::names::Names;
use super::{ChangedLayer, ChangedPixels, images};
use crate::draw::Gallery;
use crate::geometry::{LayerIndex, Pixels, Size};
use crate::observer::Share;
use crate::source::input::InputTexture;
use crate::tileset::Extent;
use crate::write::{LayerContent, TextureContent};
use crate::{Observer, Result};

pub struct Pair<'a> {
    pub old: InputTexture<'a>,
    pub new: InputTexture<'a>,
    /// What the names of its pictures start with.
    pub stem: String,
}

impl Pair<'_> {
    /// Without page files, only the layers that came, went or have another size.
    pub fn compare_indexes(&self) -> Result<Vec<ChangedLayer>> {
        let old = listed_sizes(self.old)?;
        let new = listed_sizes(self.new)?;
        let changed = |index: LayerIndex| {
            let before = old.get(index).copied().flatten();
            let after = new.get(index).copied().flatten();
            let owner = if after.is_some() { self.new } else { self.old };
            let resized =
                || ChangedLayer::sized(index, &owner.part.layers[index].name, before, after);
            (before != after).then(resized)
        };
        Ok((0..old.len().max(new.len())).filter_map(changed).collect())
    }

    pub fn compare(
        &self,
        names: &Names<'_>,
        gallery: Option<&Gallery<'_>>,
        observer: &dyn Observer,
    ) -> Result<Vec<ChangedLayer>> {
        let old_content = self.old.load()?;
        let new_content = self.new.load()?;
        let layer_count = old_content.layers.len().max(new_content.layers.len());
        let sides = |index| {
            let old = side(self.old, &old_content, index);
            (old, side(self.new, &new_content, index))
        };
        let in_both = (0..layer_count)
            .map(sides)
            .filter_map(|(old, new)| old.zip(new));
        let own_steps = in_both.map(|(old, new)| LayerChanges::steps(old, new));
        let share = Share::of(observer, self.old.steps(), own_steps.sum());
        let mut changed = Vec::new();
        for index in 0..layer_count {
            let (old, new) = sides(index);
            let changes = match old.zip(new) {
                Some((old, new)) => LayerChanges::between(old, new, &share)?,
                None => LayerChanges::default(),
            };
            let Some(mut layer) = describe(index, old, new, &changes) else {
                continue;
            };
            if let Some(gallery) = gallery {
                let path = gallery
                    .folder()
                    .join(format!("{}_{index}_diff.png", self.stem));
                let title = format!("{}: {}", names.label(self.old.name()), layer.name);
                gallery.save(
                    &path,
                    images::draw(&title, old, new, changes.of_pixels.as_ref())?,
                )?;
                layer.image = Some(path);
            }
            changed.push(layer);
        }
        Ok(changed)
    }
}

/// The size of each layer, as far as that can be told without a page file.
fn listed_sizes(texture: InputTexture<'_>) -> Result<Vec<Option<Size<Pixels>>>> {
    let Some((set, texture)) = texture.stored() else {
        let layers = texture.load()?.layers.into_iter();
        return Ok(layers
            .map(|layer| layer.as_ref().map(LayerContent::size))
            .collect());
    };
    let size = |layer| Ok(Extent::estimate(set, texture, layer, false)?.map(Extent::size));
    (0..set.layers().len()).map(size).collect()
}

fn side<'a>(
    texture: InputTexture<'a>,
    content: &'a TextureContent,
    index: LayerIndex,
) -> Option<Side<'a>> {
    Some(Side {
        content: content.layers.get(index)?.as_ref()?,
        layer: &texture.part.layers[index],
    })
}

/// `None` if the layer has not changed.
fn describe(
    index: LayerIndex,
    old: Option<Side<'_>>,
    new: Option<Side<'_>>,
    changes: &LayerChanges,
) -> Option<ChangedLayer> {
    let before = old.map(|side| side.content.size());
    let after = new.map(|side| side.content.size());
    let blocks = changes.of_blocks.as_ref();
    if before == after && blocks.is_none() {
        return None;
    }
    Some(ChangedLayer {
        mip: blocks.map(|found| found.mip),
        changed_share: blocks.map(MipChanges::share_of_blocks),
        area: blocks.and_then(|found| found.full_size_area(found.changes.blocks)),
        psnr: blocks.and_then(MipChanges::psnr),
        pixels: changes.of_pixels.as_ref().and_then(describe_pixels),
        ..ChangedLayer::sized(index, &new.or(old)?.layer.name, before, after)
    })
}

fn describe_pixels(found: &MipChanges) -> Option<ChangedPixels> {
    Some(ChangedPixels {
        mip: found.mip,
        share: found.share_of_pixels(),
        area: found.full_size_area(found.changes.pixels)?,
        psnr: found.psnr()?,
    })
}
