//! Finds a config's pictures, and checks that they make textures.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::slice;

use super::grouping::split_ending;
use super::{Config, ConfigLayer, ConfigTexture, Located};
use crate::geometry::{Pixels, Size};
use crate::names::{folded, likely_meant, misspelling_of};
use crate::parallel::map_files;
use crate::storage::{PathFinder, paths};
use crate::texture::{PictureFile, Reading};
use crate::tileset::Layer;
use crate::words::{quoted, shown};
use crate::write::{LayerContent, TextureContent};
use crate::{Error, Mistake, limits};

/// How many missing files get a suggestion. Each takes a pass over its folder.
const MAX_SUGGESTIONS: usize = 50;
const PUT_IT_BACK: &str = "Put it back. If you have moved it, correct its Source, which starts at \
                           the SourceTextures folder.";
const MAX_SIDE: u32 = limits::TEXTURE_SIDE.most as u32;

/// Why a picture cannot be used.
enum Unusable {
    Missing(PathBuf),
    /// Its sides are not powers of two.
    OddSize(Box<PictureFile>),
    Other(PathBuf, String),
}

/// What became of the picture of each layer that a texture names.
type Probed = Vec<Option<Result<PictureFile, (LineNumber, Unusable)>>>;

type LineNumber = u32;

impl Config {
    fn place<'a>(&'a self, folder: &'a Path, finder: &'a PathFinder) -> Place<'a> {
        Place {
            root: &self.root,
            layers: &self.layers,
            is_plain: self.plain.is_some(),
            folder,
            finder,
        }
    }

    pub(super) fn find_pictures(
        &mut self,
        folder: &Path,
        finder: &PathFinder,
    ) -> Vec<TextureContent> {
        let textures = std::mem::take(&mut self.textures);
        let place = self.place(folder, finder);
        let probed = map_files(textures.iter(), |texture| place.probe_all(texture));
        let used = place.files_if_any_is_missing(&textures, &probed);
        let pairs = textures.into_iter().zip(probed);
        pairs
            .filter_map(|(texture, probed)| self.content_of(&texture, probed, &used))
            .collect()
    }

    /// One of its textures, whatever is wrong with the others. Fails with its own mistakes.
    pub fn content_alone(
        &mut self,
        texture: &ConfigTexture,
        folder: &Path,
        finder: &PathFinder,
    ) -> Result<TextureContent, Vec<Mistake>> {
        let earlier_mistakes = self.mistakes.len();
        let place = self.place(folder, finder);
        let probed = place.probe_all(texture);
        let used =
            place.files_if_any_is_missing(slice::from_ref(texture), slice::from_ref(&probed));
        let content = self.content_of(texture, probed, &used);
        let mistakes = self.mistakes.split_off(earlier_mistakes);
        content.filter(|_| mistakes.is_empty()).ok_or(mistakes)
    }

    /// `used` are the files that some layer has, which no other can have meant.
    fn content_of(
        &mut self,
        texture: &ConfigTexture,
        probed: Probed,
        used: &HashSet<PathBuf>,
    ) -> Option<TextureContent> {
        let usable = probed.iter().flatten().flatten();
        let shape = usable.map(PictureFile::size).max_by_key(|size| size.area());
        let mut files = Vec::new();
        for probed in probed {
            let told = |(line, unusable)| self.tell(line, unusable, shape, used);
            files.push(probed.and_then(|probed| probed.map_err(told).ok()));
        }
        self.enlarge_small_pictures(texture, &mut files);
        let size = self.check_shapes(texture, &files)?;
        let layers = files
            .into_iter()
            .map(|file| file.map(LayerContent::Picture));
        Some(TextureContent {
            name: texture.name.clone(),
            size,
            layers: layers.collect(),
        })
    }

    /// A layer is at least one tile. A smaller picture grows, and takes its texture's shape.
    fn enlarge_small_pictures(
        &mut self,
        texture: &ConfigTexture,
        files: &mut [Option<PictureFile>],
    ) {
        let tile = self.settings.tile;
        let sizes = files.iter().flatten().map(PictureFile::size);
        let Some(shape) = sizes
            .rev()
            .max_by_key(|size| (size.holds(tile), size.area()))
        else {
            return;
        };
        for (layer, slot) in texture.layers.iter().zip(files) {
            let (Some(layer), Some(file)) = (layer, slot.as_mut()) else {
                continue;
            };
            // A small layer of a larger texture stays as the game has it.
            let is_as_found =
                file.fits_its_original() && shape.holds(tile) && file.size().has_shape_of(shape);
            if file.size().holds(tile) || is_as_found {
                continue;
            }
            if let Some(size) = smallest_of_shape(shape, [tile, file.size()]) {
                file.enlarge(size);
                continue;
            }
            let message = format!(
                "{} is {}, which is too narrow to fill tiles of {tile}. Make it squarer.",
                shown(file.path()),
                file.size()
            );
            self.mistake_in_picture(layer.line, file.path(), message);
            *slot = None;
        }
    }

    /// Returns the size of the largest picture, whose shape the others must have.
    fn check_shapes(
        &mut self,
        texture: &ConfigTexture,
        files: &[Option<PictureFile>],
    ) -> Option<Size<Pixels>> {
        let pairs = texture.layers.iter().zip(files);
        let files: Vec<_> = pairs
            .filter_map(|(layer, file)| Some((layer.as_ref()?.pictures().next()?, file.as_ref()?)))
            .collect();
        let &(largest, largest_file) = files
            .iter()
            .rev()
            .max_by_key(|(_, file)| file.size().area())?;
        let largest_size = largest_file.size();
        for (picture, file) in files {
            let size = file.size();
            if !size.has_shape_of(largest_size) {
                let message = format!(
                    "{} is {size} and {} is {largest_size}. A texture's layers may differ in \
                     size, but not in aspect ratio.",
                    quoted(&picture.text),
                    quoted(&largest.text)
                );
                self.mistake_in_picture(picture.line, file.path(), message);
            }
        }
        Some(largest_size)
    }

    /// `shape` is that of the texture's other pictures.
    fn tell(
        &mut self,
        line: LineNumber,
        unusable: Unusable,
        shape: Option<Size<Pixels>>,
        used: &HashSet<PathBuf>,
    ) {
        let (path, message) = match unusable {
            Unusable::OddSize(file) => (file.largest().path().to_owned(), odd_size(&file, shape)),
            Unusable::Other(path, message) => (path, message),
            Unusable::Missing(path) => {
                let may_suggest = self.mistakes.len() < MAX_SUGGESTIONS;
                let suggestion = may_suggest
                    .then(|| suggest_neighbour(&path, used))
                    .flatten();
                let advice = suggestion.as_deref().unwrap_or(PUT_IT_BACK);
                let message = format!("{} does not exist. {advice}", shown(&path));
                (path, message)
            }
        };
        self.mistake_in_picture(line, &path, message);
    }
}

/// Where a config's files are looked for.
struct Place<'a> {
    root: &'a Path,
    layers: &'a [Layer],
    is_plain: bool,
    folder: &'a Path,
    finder: &'a PathFinder,
}

impl Place<'_> {
    /// They matter only to the advice for a missing one.
    fn files_if_any_is_missing(
        &self,
        textures: &[ConfigTexture],
        probed: &[Probed],
    ) -> HashSet<PathBuf> {
        let is_any_missing = probed
            .iter()
            .flatten()
            .flatten()
            .any(|found| matches!(found, Err((_, Unusable::Missing(_)))));
        let layers = textures
            .iter()
            .flat_map(|texture| texture.layers.iter().flatten());
        layers
            .filter(|_| is_any_missing)
            .flat_map(ConfigLayer::pictures)
            .map(|picture| self.finder.nearest(self.folder, &picture.text))
            .collect()
    }

    fn probe_all(&self, texture: &ConfigTexture) -> Probed {
        let pairs = texture.layers.iter().zip(self.layers);
        pairs
            .map(|(written, layer)| self.probe(written.as_ref()?, layer).transpose())
            .collect()
    }

    fn probe(
        &self,
        written: &ConfigLayer,
        layer: &Layer,
    ) -> Result<Option<PictureFile>, (LineNumber, Unusable)> {
        let Some(first) = written.pictures().next() else {
            return Ok(None);
        };
        let open = |picture: &Located, reading| {
            self.open(picture, reading)
                .map_err(|unusable| (picture.line, unusable))
        };
        let mut file = open(first, written.reading)?;
        let mut maps = Vec::new();
        for map in &written.maps {
            maps.push((open(&map.picture, Reading::default())?, map.wire));
        }

        let path = file.path().to_owned();
        let failure = |error: Error| {
            (
                written.line,
                Unusable::Other(path.clone(), error.to_string()),
            )
        };
        let original = written
            .original
            .as_ref()
            .map(|original| self.finder.nearest(self.root, original));
        if let Some(original) = &original {
            file.set_original_at(original).map_err(failure)?;
        }
        layer.prepare(&mut file, written.source.is_some(), maps);
        // Otherwise one that is gone is only a warning, since the picture builds without it.
        if original.is_some() && file.original().is_none() && file.needs_an_original() {
            return Err(failure(Error::NoOriginal {
                picture: path.clone(),
            }));
        }

        let size = file.size();
        let is_as_found = self.is_plain && file.fits_its_original();
        if !size.is_power_of_two() && !is_as_found || size.longer_side() > MAX_SIDE {
            return Err((written.line, Unusable::OddSize(Box::new(file))));
        }
        Ok(Some(file))
    }

    fn open(&self, picture: &Located, reading: Reading) -> Result<PictureFile, Unusable> {
        let written = &picture.text;
        let path = self
            .finder
            .follow_to_file(self.folder, written)
            .map_err(|rivals| {
                Unusable::Other(self.folder.join(written), ambiguous(written, &rivals))
            })?;
        match PictureFile::probe_if_there(&path, reading) {
            Ok(Some(file)) => Ok(file),
            Ok(None) => Err(Unusable::Missing(path)),
            Err(error) => Err(Unusable::Other(path, error.to_string())),
        }
    }
}

/// The allowed sizes that have the aspect ratio of `shape`, the smallest first.
fn sizes_of_shape(shape: Size<Pixels>) -> impl Iterator<Item = Size<Pixels>> {
    let unit: Size<Pixels> = shape.halved(shape.shorter_side().ilog2());
    let doublings = (MAX_SIDE / unit.longer_side()).max(1).ilog2();
    (0..=doublings).map(move |times| Size::new(unit.width << times, unit.height << times))
}
fn smallest_of_shape(shape: Size<Pixels>, contents: [Size<Pixels>; 2]) -> Option<Size<Pixels>> {
    sizes_of_shape(shape).find(|size| contents.iter().all(|&content| size.holds(content)))
}

/// Advises only sizes that go with the texture's other layers, which have `shape`.
fn odd_size(file: &PictureFile, shape: Option<Size<Pixels>>) -> String {
    let size = file.size();
    let of_original = file
        .original()
        .map(PictureFile::size)
        .filter(|size| size.is_power_of_two());
    let shape = shape.or(of_original).unwrap_or_else(|| nearest_shape(size));
    let smaller = sizes_of_shape(shape)
        .take_while(|other| other.longer_side() < size.longer_side())
        .last();
    let larger = sizes_of_shape(shape).find(|other| other.longer_side() >= size.longer_side());
    let sizes = [smaller, larger];
    let choices: Vec<String> = sizes.iter().flatten().map(Size::to_string).collect();
    format!(
        "{} is {size}, but its sides must be powers of two, up to {MAX_SIDE}. Resize it to {}.",
        shown(file.largest().path()),
        choices.join(" or ")
    )
}

fn nearest_shape(size: Size<Pixels>) -> Size<Pixels> {
    let ratio = f64::from(size.longer_side()) / f64::from(size.shorter_side());
    let longer = (ratio.log2().round().exp2() as u32).min(MAX_SIDE);
    if size.width >= size.height {
        Size::new(longer, 1)
    } else {
        Size::new(1, longer)
    }
}

fn suggest_neighbour(missing: &Path, used: &HashSet<PathBuf>) -> Option<String> {
    let layer_of = |path: &Path| {
        let (_, layer) = split_ending(path.file_stem()?.to_str()?)?;
        Some(layer)
    };
    let stem = folded(missing.file_stem()?.to_str()?);
    let name = paths::file_name(missing);
    // The pictures of a mod's other layers and textures are all named much like it.
    let may_be_meant = |path: &PathBuf| {
        let other = paths::file_name(path);
        let is_near =
            folded(&other).starts_with(&stem) || misspelling_of(&name, [&*other]).is_some();
        let is_same_layer = layer_of(path).is_none_or(|layer| Some(layer) == layer_of(missing));
        layer_of(missing).is_none() || is_near && is_same_layer && !used.contains(path)
    };
    let neighbours = paths::files_in(paths::parent(missing))
        .into_iter()
        .filter(may_be_meant);
    let names: Vec<_> = neighbours.map(|path| paths::file_name(&path)).collect();
    let likely = likely_meant(&name, names.iter().map(String::as_str))?;
    Some(format!("Did you mean {}?", quoted(likely)))
}
pub fn ambiguous(written: &str, rivals: &[PathBuf]) -> String {
    let rivals: Vec<_> = rivals.iter().map(|path| shown(path)).collect();
    format!(
        "{} could mean {}, which differ only in letter case. Rename one.",
        quoted(written),
        rivals.join(" or ")
    )
}
