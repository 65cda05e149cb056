//! Finds a config's pictures, and checks that they make textures.

use std::path::{Path, PathBuf};

use super::{Config, ConfigLayer, ConfigTexture};
use crate::geometry::{Pixels, Size};
use crate::names::likely_meant;
use crate::parallel::map_files;
use crate::storage::{PathFinder, paths};
use crate::texture::PictureFile;
use crate::words::{quoted, shown};
use crate::write::{LayerContent, TextureContent};
use crate::{Mistake, limits};

/// How many missing files get a suggestion. Each takes a pass over its folder.
const MAX_SUGGESTIONS: usize = 50;

/// Why a picture cannot be used.
enum Unusable {
    Missing(PathBuf),
    Other(String),
}

/// What became of the picture of each layer that a texture names.
type Probed = Vec<Option<Result<PictureFile, Unusable>>>;

impl Config {
    pub(super) fn find_pictures(
        &mut self,
        folder: &Path,
        finder: &PathFinder,
    ) -> Vec<TextureContent> {
        let textures = std::mem::take(&mut self.textures);
        let probed = map_files(textures.iter(), |texture| {
            probe_all(folder, texture, finder)
        });
        let pairs = textures.into_iter().zip(probed);
        pairs
            .filter_map(|(texture, probed)| self.content_of(&texture, probed))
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
        let content = self.content_of(texture, probe_all(folder, texture, finder));
        let mistakes = self.mistakes.split_off(earlier_mistakes);
        content.filter(|_| mistakes.is_empty()).ok_or(mistakes)
    }

    fn content_of(&mut self, texture: &ConfigTexture, probed: Probed) -> Option<TextureContent> {
        let mut files = Vec::new();
        for (layer, probed) in texture.layers.iter().zip(probed) {
            files.push(match layer.as_ref().zip(probed) {
                Some((_, Ok(file))) => Some(file),
                Some((layer, Err(unusable))) => {
                    self.tell(layer, unusable);
                    None
                }
                None => None,
            });
        }
        for (file, layer) in files.iter_mut().zip(&self.layers) {
            if let Some(file) = file.as_mut().filter(|_| layer.has_x_in_alpha()) {
                file.use_as_normal_map();
            }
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
            if file.size().holds(tile) {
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
            self.mistake(layer.picture.line, message);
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
        let sizes: Vec<_> = pairs
            .filter_map(|(layer, file)| Some((&layer.as_ref()?.picture, file.as_ref()?.size())))
            .collect();
        let &(largest, largest_size) = sizes.iter().rev().max_by_key(|(_, size)| size.area())?;
        for (picture, size) in sizes {
            if !size.has_shape_of(largest_size) {
                let message = format!(
                    "{} is {size} and {} is {largest_size}. A texture's layers may differ in \
                    size, but not in aspect ratio.",
                    quoted(&picture.text),
                    quoted(&largest.text)
                );
                self.mistake(picture.line, message);
            }
        }
        Some(largest_size)
    }

    fn tell(&mut self, layer: &ConfigLayer, unusable: Unusable) {
        let message = match unusable {
            Unusable::Other(message) => message,
            Unusable::Missing(path) => {
                let may_suggest = self.mistakes.len() < MAX_SUGGESTIONS;
                let suggestion = may_suggest.then(|| suggest_neighbour(&path)).flatten();
                let general = "Correct Source, which starts at the SourceTextures folder.";
                let advice = suggestion.as_deref().unwrap_or(general);
                format!("{} does not exist. {advice}", shown(&path))
            }
        };
        self.mistake(layer.picture.line, message);
    }
}

fn probe_all(folder: &Path, texture: &ConfigTexture, finder: &PathFinder) -> Probed {
    let layers = texture.layers.iter().map(Option::as_ref);
    let probe = |layer| probe(folder, layer, finder);
    layers.map(|layer| layer.map(probe)).collect()
}

fn probe(folder: &Path, layer: &ConfigLayer, finder: &PathFinder) -> Result<PictureFile, Unusable> {
    let written = &layer.picture.text;
    let path = finder
        .follow_to_file(folder, written)
        .map_err(|rivals| Unusable::Other(ambiguous(written, &rivals)))?;
    if !path.exists() {
        return Err(Unusable::Missing(path));
    }
    let file = PictureFile::probe(&path, layer.reading)
        .map_err(|error| Unusable::Other(error.to_string()))?;
    check_size(&path, file.size()).map_err(Unusable::Other)?;
    Ok(file)
}

/// The smallest allowed size that has the aspect ratio of `shape`, and holds both `contents`.
fn smallest_of_shape(shape: Size<Pixels>, contents: [Size<Pixels>; 2]) -> Option<Size<Pixels>> {
    let unit: Size<Pixels> = shape.halved(shape.shorter_side().ilog2());
    let doublings = (limits::TEXTURE_SIDE.most as u32 / unit.longer_side()).ilog2();
    let mut sizes =
        (0..=doublings).map(|times| Size::new(unit.width << times, unit.height << times));
    sizes.find(|size| contents.iter().all(|&content| size.holds(content)))
}

fn check_size(path: &Path, size: Size<Pixels>) -> Result<(), String> {
    let most = limits::TEXTURE_SIDE.most as u32;
    if size.is_power_of_two() && size.longer_side() <= most {
        return Ok(());
    }
    let width = size.width.min(most);
    let height = size.height.min(most);
    let smaller = Size::<Pixels>::new(1 << width.ilog2(), 1 << height.ilog2());
    let larger = Size::new(width.next_power_of_two(), height.next_power_of_two());
    let choices = if smaller == larger {
        smaller.to_string()
    } else {
        format!("{smaller} or {larger}")
    };
    Err(format!(
        "{} is {size}, but its sides must be powers of two, up to {most}. Resize it to {choices}.",
        shown(path)
    ))
}

fn suggest_neighbour(missing: &Path) -> Option<String> {
    let neighbours = paths::files_in(paths::parent(missing));
    let names: Vec<_> = neighbours
        .iter()
        .map(|path| paths::file_name(path))
        .collect();
    let likely = likely_meant(&paths::file_name(missing), names.iter().map(String::as_str))?;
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
