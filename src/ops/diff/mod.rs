//! What differs in content, whatever the layout.

mod changes;
mod images;
mod layer;
mod notes;
mod report;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::thread;

use changes::MipChanges;
use layer::{LayerChanges, Side};
pub use report::{ChangedLayer, ChangedPixels, ChangedTexture, DiffReport};

use crate::draw::Gallery;
use crate::geometry::LayerIndex;
use crate::names::{folded, free_stem};
use crate::observer::Share;
use crate::parallel::{heavy_workers, ordered_map};
use crate::source::input::{Input, InputTexture};
use crate::write::TextureContent;
use crate::{Observer, Result};

/// What [`diff`] is to do besides comparing.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct DiffOptions {
    /// A folder for one picture of each changed layer: before, after and a heat map.
    pub images: Option<PathBuf>,
    /// Where the paths of any configs start.
    pub root: Option<PathBuf>,
}

/// A texture that both sides have.
struct Pair<'a> {
    old: InputTexture<'a>,
    new: InputTexture<'a>,
    /// What the names of its pictures start with.
    stem: String,
}

type ByName<'a> = BTreeMap<&'a str, InputTexture<'a>>;

/// Compares two sources or configs, on the levels that both store.
pub fn diff(
    before: &Path,
    after: &Path,
    options: &DiffOptions,
    observer: &dyn Observer,
) -> Result<DiffReport> {
    let before = Input::open(before, options.root.as_deref(), observer)?;
    let after = Input::open(after, options.root.as_deref(), observer)?;
    let old = by_name(&before, observer)?;
    let new = by_name(&after, observer)?;
    let pairs = pair_up(&old, &new);
    let compared = || pairs.iter().flat_map(|pair| [pair.old, pair.new]);
    for part in before.parts.iter().chain(&after.parts) {
        part.check_claim(compared(), observer)?;
    }
    let mut report = DiffReport {
        added: only_in(&new, &old),
        removed: only_in(&old, &new),
        notes: notes::between(&before, &after, &pairs),
        ..DiffReport::default()
    };

    let folder = options.images.as_deref();
    let gallery = folder
        .map(|folder| Gallery::open(folder, observer))
        .transpose()?;
    let workers = heavy_workers(compared().map(InputTexture::memory).max().unwrap_or(0));
    observer.start("Comparing", pairs.iter().map(|pair| pair.old.steps()).sum());
    let compare = |(): &mut (), pair: &Pair<'_>| pair.compare(gallery.as_ref(), observer);
    thread::scope(|scope| {
        for (pair, layers) in
            pairs
                .iter()
                .zip(ordered_map(scope, pairs.iter(), workers, 64, compare))
        {
            let name = pair.old.name().to_owned();
            let layers = layers.map_err(|error| error.in_texture(&name))?;
            if layers.is_empty() {
                report.unchanged += 1;
            } else {
                report.changed.push(ChangedTexture { name, layers });
            }
            observer.step(0)?;
        }
        Ok(report)
    })
}

/// The last texture of each name, with a warning of those that it hides.
fn by_name<'a>(input: &'a Input, observer: &dyn Observer) -> Result<ByName<'a>> {
    if let Some(source) = &input.source {
        source.choose(&[], observer)?;
    }
    let mut textures = ByName::new();
    for texture in input.textures() {
        if let Some(hidden) = textures.insert(texture.name(), texture)
            && input.source.is_none()
        {
            observer.tell(notes::hidden_in_config(hidden, texture));
        }
    }
    Ok(textures)
}

fn only_in(ours: &ByName<'_>, theirs: &ByName<'_>) -> Vec<String> {
    let names = ours.keys().filter(|name| !theirs.contains_key(*name));
    names.map(|&name| name.to_owned()).collect()
}

fn pair_up<'a>(old: &ByName<'a>, new: &ByName<'a>) -> Vec<Pair<'a>> {
    let mut stems = HashSet::new();
    let mut pairs = Vec::new();
    for (name, &old) in old {
        if let Some(&new) = new.get(name) {
            let stem = free_stem(name, name, |stem| stems.insert(folded(stem)));
            pairs.push(Pair { old, new, stem });
        }
    }
    pairs
}

impl Pair<'_> {
    fn compare(
        &self,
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
                gallery.save(&path, images::draw(old, new, changes.of_pixels.as_ref())?)?;
                layer.image = Some(path);
            }
            changed.push(layer);
        }
        Ok(changed)
    }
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
        layer: index,
        name: new.or(old)?.layer.name.clone(),
        before,
        after,
        mip: blocks.map(|found| found.mip),
        changed_share: blocks.map(MipChanges::share_of_blocks),
        area: blocks.and_then(|found| found.full_size_area(found.changes.blocks)),
        psnr: blocks.and_then(MipChanges::psnr),
        pixels: changes.of_pixels.as_ref().and_then(describe_pixels),
        image: None,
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
