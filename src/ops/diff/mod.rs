//! What differs in content, whatever the layout.

mod blocks;
mod images;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::thread;

use blocks::Changes;
use serde::Serialize;

use crate::geometry::{LayerIndex, Mip, Pixels, Rect, Size};
use crate::names::{folded, stem_choices};
use crate::parallel::{heavy_workers, ordered_map};
use crate::source::input::{Input, InputTexture, Part, PartTextures};
use crate::storage::Output;
use crate::tileset::Layer;
use crate::write::{Compression, LayerContent, Settings, TextureContent};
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

/// What [`diff`] found. Names are in alphabetical order.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct DiffReport {
    /// Textures that only the second side has.
    pub added: Vec<String>,
    /// Textures that only the first side has.
    pub removed: Vec<String>,
    /// Textures whose content differs.
    pub changed: Vec<ChangedTexture>,
    /// How many are the same.
    pub unchanged: usize,
    /// Settings that differ. They do not make the sides unequal.
    pub notes: Vec<String>,
}

impl DiffReport {
    /// Whether both sides have the same textures, with the same content.
    pub fn is_equal(&self) -> bool {
        self.added.is_empty() && self.removed.is_empty() && self.changed.is_empty()
    }
}

/// A texture that both sides have, with different content.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct ChangedTexture {
    /// Its GTex name.
    pub name: String,
    /// The layers that differ.
    pub layers: Vec<ChangedLayer>,
}

/// How a layer differs. The measures are `None` if one side lacks it, or if no mip of the two has the same size.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct ChangedLayer {
    /// The layer's index.
    pub layer: LayerIndex,
    /// The layer's name.
    pub name: String,
    /// Its size on the first side, if it is there.
    pub before: Option<Size<Pixels>>,
    /// Its size on the second side, if it is there.
    pub after: Option<Size<Pixels>>,
    /// The mip of the smaller side that was measured: the first that differs.
    pub mip: Option<Mip>,
    /// The share of that mip's blocks that differ, from 0 to 1.
    pub changed_share: Option<f64>,
    /// The smallest rectangle that holds them, in pixels of the smaller side's mip 0.
    pub area: Option<Rect<Pixels>>,
    /// That mip's peak signal-to-noise ratio over all four channels, in dB. `None` too if its pixels are equal.
    pub psnr: Option<f64>,
    /// The picture that shows the change, with [`DiffOptions::images`].
    #[serde(skip)]
    pub image: Option<PathBuf>,
}

/// Compares two sources or configs, on the levels that both store.
pub fn diff(
    before: &Path,
    after: &Path,
    options: &DiffOptions,
    observer: &dyn Observer,
) -> Result<DiffReport> {
    let open = |path| Input::open(path, options.root.as_deref(), observer);
    let (before, after) = (open(before)?, open(after)?);
    let [old, new] = [&before, &after].map(|input| {
        input
            .parts
            .iter()
            .flat_map(Part::entries)
            .map(|entry| (entry.name(), entry))
            .collect::<BTreeMap<_, _>>()
    });
    let only_in = |ours: &BTreeMap<&str, _>, theirs: &BTreeMap<&str, _>| {
        ours.keys()
            .filter(|name| !theirs.contains_key(*name))
            .map(|&name| name.to_owned())
            .collect()
    };
    let pairs: Vec<[InputTexture<'_>; 2]> = old
        .iter()
        .filter_map(|(name, &old)| Some([old, *new.get(name)?]))
        .collect();
    let parts = || before.parts.iter().chain(&after.parts);
    parts().try_for_each(|part| part.check_claim(pairs.iter().flatten().copied(), observer))?;

    let mut report = DiffReport {
        added: only_in(&new, &old),
        removed: only_in(&old, &new),
        ..DiffReport::default()
    };
    report.notes = match (&before.parts[..], &after.parts[..]) {
        ([old], [new]) => notes(old, new),
        _ => pairs
            .iter()
            .flat_map(|[old, new]| notes(old.part, new.part))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect(),
    };

    let (output, mut stems) = (
        options
            .images
            .as_deref()
            .map(|folder| Output::open(folder, observer))
            .transpose()?,
        HashSet::new(),
    );
    let jobs = pairs.iter().map(|pair| {
        (
            pair,
            stem_choices(pair[0].name(), pair[0].name())
                .find(|stem| stems.insert(folded(stem)))
                .unwrap_or_default(),
        )
    });
    let memory = parts()
        .flat_map(|part| {
            if let PartTextures::Pictures(textures) = &part.content {
                &textures[..]
            } else {
                &[]
            }
        })
        .map(TextureContent::memory)
        .max();
    let workers = heavy_workers(memory.unwrap_or(0));
    observer.start("Comparing", pairs.len() as u64);
    thread::scope(|scope| {
        let compare = |(): &mut (), (pair, stem): (&[InputTexture<'_>; 2], String)| {
            let name = pair[0].name().to_owned();
            let layers = compare_texture(*pair, output.as_ref().map(|output| (output, &stem[..])))
                .map_err(|error| error.in_texture(&name))?;
            Ok(ChangedTexture { name, layers })
        };
        ordered_map(scope, jobs, workers, 64, compare).try_for_each(|texture: Result<_>| {
            match texture? {
                texture if texture.layers.is_empty() => report.unchanged += 1,
                texture => report.changed.push(texture),
            }
            observer.step(1)
        })
    })?;
    Ok(report)
}

/// A layer on one side.
#[derive(Clone, Copy)]
struct Side<'a> {
    input: &'a LayerContent,
    layer: &'a Layer,
}

/// `images` is where pictures go, and what their names start with.
fn compare_texture(
    pair: [InputTexture<'_>; 2],
    images: Option<(&Output, &str)>,
) -> Result<Vec<ChangedLayer>> {
    let textures = [pair[0].load()?, pair[1].load()?];
    let mut changed = Vec::new();
    for index in 0..textures[0].layers.len().max(textures[1].layers.len()) {
        let sides = [0, 1].map(|side| {
            Some(Side {
                input: textures[side].layers.get(index)?.as_ref()?,
                layer: &pair[side].part.layers[index],
            })
        });
        let [before, after] = sides.map(|side| side.map(|side| side.input.size()));
        let (name, changes) = match sides {
            [None, None] => continue,
            [Some(side), None] | [None, Some(side)] => (&side.layer.name, None),
            [Some(old), Some(new)] => (&new.layer.name, Changes::between(old, new)?),
        };
        if before == after && changes.is_none() {
            continue;
        }
        let image = images.map(|(output, stem)| {
            let path = output.folder().join(format!("{stem}_{index}_diff.png"));
            output
                .write(&path, &images::draw(sides, changes.as_ref())?)
                .map(|()| path)
        });
        changed.push(ChangedLayer {
            layer: index,
            name: name.clone(),
            before,
            after,
            mip: changes.as_ref().map(|changes| changes.mip),
            changed_share: changes.as_ref().map(Changes::share),
            area: changes.as_ref().and_then(Changes::area),
            psnr: changes.as_ref().and_then(Changes::psnr),
            image: image.transpose()?,
        });
    }
    Ok(changed)
}

fn notes(old: &Part, new: &Part) -> Vec<String> {
    let is_exact = |part: &&Part| !matches!(&part.content, PartTextures::Set(set, _) if Settings::record_in(set).is_none());
    let are_exact = [old, new].iter().all(is_exact);
    let comparable = |settings: Settings| {
        let compression = if settings.compression == Compression::Best {
            Compression::Lz4
        } else {
            settings.compression
        };
        let settings = Settings {
            compression,
            validate: false,
            ..settings
        };
        // Another builder's set shows no trace of these three.
        let visible = Settings {
            fast_build: false,
            backfill_pages: true,
            deduplicate_tiles: true,
            ..settings
        };
        if are_exact { settings } else { visible }.entries()
    };
    let differing = comparable(old.settings)
        .into_iter()
        .zip(comparable(new.settings))
        .filter(|(old, new)| old != new);
    let mut notes: Vec<_> = differing
        .map(|((key, old), (_, new))| format!("{key} changed from {old} to {new}"))
        .collect();
    if !old.has_layers_of(new) {
        notes.push(format!(
            "the layers changed from {} to {}",
            Layer::describe(&old.layers),
            Layer::describe(&new.layers)
        ));
    }
    notes
}
