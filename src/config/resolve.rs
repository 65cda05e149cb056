//! Finds a config's folders and pictures, and checks that they make textures.

use std::path::{Path, PathBuf};

use super::{Config, Located, TextureEntry};
use crate::geometry::{Pixels, Size};
use crate::names::{closest, listed, quoted, shown};
use crate::parallel::map_files;
use crate::storage::paths::{self, PathFinder};
use crate::texture::PictureFile;
use crate::tileset::Layer;
use crate::write::{LayerContent, Settings, TextureContent};
use crate::{Observer, Result, limits};

/// How many missing files get a suggestion. Each takes a pass over its folder.
const MAX_SUGGESTIONS: usize = 50;

/// A config without mistakes, ready to build.
#[derive(Debug)]
pub struct ResolvedConfig {
    pub name: String,
    pub layers: Vec<Layer>,
    pub textures: Vec<TextureContent>,
    pub settings: Settings,
    pub output_folder: PathBuf,
}

enum Problem {
    Missing(PathBuf),
    Other(String),
}

impl Config {
    /// `given`, or else the nearest folder, from the config's own upward, that has `SourceTextures`.
    pub fn root(&self, given: Option<&Path>, finder: &PathFinder) -> PathBuf {
        let (own, wanted) = (
            paths::parent(&self.path),
            self.source_textures.as_ref().map_or("", |path| &path.text),
        );
        let has_sources = |root: &PathBuf| {
            finder
                .follow(root, wanted)
                .map_or(true, |found| paths::or_here(&found).is_dir())
        };
        given
            .map(Path::to_owned)
            .or_else(|| paths::upward(own).find(has_sources))
            .unwrap_or_else(|| own.to_owned())
    }

    /// Fails with every mistake in the config and its sources.
    pub fn resolve(
        mut self,
        given_root: Option<&Path>,
        observer: &dyn Observer,
    ) -> Result<ResolvedConfig> {
        let finder = PathFinder::default();
        let root = self.root(given_root, &finder);
        let [source_folder, output_folder] =
            [self.source_textures.clone(), self.virtual_textures.clone()].map(|path| {
                let Located { text, line } = path?;
                finder
                    .follow(&root, &text)
                    .map_err(|rivals| self.mistake(line, ambiguous(&text, &rivals)))
                    .ok()
            });
        let entries = std::mem::take(&mut self.textures);
        if entries.is_empty() && self.mistakes.is_empty() {
            self.mistake(
                1,
                "there are no textures; add a <Texture> to <Textures>".into(),
            );
        }

        let source_folder =
            source_folder.filter(|folder| self.is_usable(folder, &entries, given_root.is_some()));
        let textures = source_folder
            .map(|folder| self.textures_in(&folder, entries, &finder))
            .unwrap_or_default();
        let Self {
            name,
            layers,
            settings,
            ..
        } = self.sound()?;
        warn_of_plain_normal_maps(&layers, &textures, observer);
        Ok(ResolvedConfig {
            name,
            layers,
            textures,
            settings,
            output_folder: output_folder.unwrap_or(root),
        })
    }

    /// One mistake for a missing folder says more than one for each file in it.
    fn is_usable(&mut self, folder: &Path, entries: &[TextureEntry], is_root_given: bool) -> bool {
        let mut sources = entries
            .iter()
            .flat_map(|entry| entry.sources.iter().flatten());
        if paths::or_here(folder).is_dir()
            || sources.all(|source| Path::new(&source.text).is_absolute())
        {
            return true;
        }
        let Located { text, line } = self.source_textures.clone().unwrap_or_default();
        self.mistake(line, match is_root_given {
            true => format!("the SourceTextures folder, {}, does not exist", shown(folder)),
            false => format!("no folder {} is beside the config or above it; correct it, or give the mod's root folder", quoted(&text)),
        });
        false
    }

    fn textures_in(
        &mut self,
        folder: &Path,
        entries: Vec<TextureEntry>,
        finder: &PathFinder,
    ) -> Vec<TextureContent> {
        let tile = self.settings.tile;
        let probed = map_files(entries.iter(), |entry| {
            entry
                .sources
                .iter()
                .map(|source| {
                    source
                        .as_ref()
                        .map(|source| probe(folder, &source.text, tile, finder))
                })
                .collect::<Vec<_>>()
        });
        let mut textures = Vec::new();
        for (entry, probed) in entries.into_iter().zip(probed) {
            let mut files: Vec<Option<(PictureFile, Located)>> = Vec::new();
            for found in probed.into_iter().zip(entry.sources) {
                files.push(match found {
                    (Some(Ok(file)), Some(source)) => Some((file, source)),
                    (Some(Err(problem)), Some(source)) => {
                        self.mistake(
                            source.line,
                            problem.message(self.mistakes.len() < MAX_SUGGESTIONS),
                        );
                        None
                    }
                    _ => None,
                });
            }
            let Some((largest, largest_source)) = files
                .iter()
                .flatten()
                .rev()
                .max_by_key(|(file, _)| file.size.area())
            else {
                continue;
            };
            let size = largest.size;
            for (file, source) in files.iter().flatten() {
                if size.width * file.size.height != size.height * file.size.width {
                    let (ours, theirs) = (quoted(&source.text), quoted(&largest_source.text));
                    let advice = "a texture's layers may differ in size, but not in aspect ratio";
                    self.mistake(
                        source.line,
                        format!("{ours} is {} and {theirs} is {size}; {advice}", file.size),
                    );
                }
            }
            let layers = files
                .into_iter()
                .map(|file| file.map(|(file, _)| LayerContent::Picture(file)))
                .collect();
            textures.push(TextureContent {
                name: entry.name.text,
                size,
                layers,
            });
        }
        textures
    }
}

fn probe(
    folder: &Path,
    written: &str,
    tile: Size<Pixels>,
    finder: &PathFinder,
) -> Result<PictureFile, Problem> {
    let path = finder
        .follow_to_file(folder, written)
        .map_err(|rivals| Problem::Other(ambiguous(written, &rivals)))?;
    if !path.exists() {
        return Err(Problem::Missing(path));
    }
    let file = PictureFile::probe(&path).map_err(|error| Problem::Other(error.to_string()))?;
    let most = limits::TEXTURE_SIDE.most as u32;
    if file.size.is_power_of_two() && file.size.holds(tile) && file.size.longer_side() <= most {
        return Ok(file);
    }
    let nearest = |round: fn(u32) -> u32| {
        let side = |side: u32, least: u32| round(side.clamp(least, most));
        Size::<Pixels>::new(
            side(file.size.width, tile.width),
            side(file.size.height, tile.height),
        )
        .to_string()
    };
    let mut sizes = vec![
        nearest(|side| 1 << side.ilog2()),
        nearest(u32::next_power_of_two),
    ];
    sizes.dedup();
    Err(Problem::Other(format!(
        "{} is {}, but its sides must be powers of two, from one tile ({tile}) to {most}; resize it to {}",
        shown(&path),
        file.size,
        sizes.join(" or ")
    )))
}

impl Problem {
    fn message(self, may_suggest: bool) -> String {
        let path = match self {
            Self::Other(message) => return message,
            Self::Missing(path) => path,
        };
        let neighbours = if may_suggest {
            paths::files_in(paths::parent(&path))
        } else {
            Vec::new()
        };
        let neighbours: Vec<_> = neighbours
            .iter()
            .map(|path| paths::file_name(path))
            .collect();
        match closest(
            &paths::file_name(&path),
            neighbours.iter().map(String::as_str),
            1,
        )
        .first()
        {
            Some(likely) => format!(
                "{} does not exist; did you mean {}?",
                shown(&path),
                quoted(likely)
            ),
            None => {
                format!(
                    "{} does not exist; correct Source, which starts at SourceTextures",
                    shown(&path)
                )
            }
        }
    }
}

fn ambiguous(written: &str, rivals: &[PathBuf]) -> String {
    let rivals = rivals
        .iter()
        .map(|path| shown(path))
        .collect::<Vec<_>>()
        .join(" or ");
    format!(
        "{} could mean {rivals}, which differ only in letter case; rename one",
        quoted(written)
    )
}

/// A normal map with X in red builds without complaint, and lights wrongly.
fn warn_of_plain_normal_maps(
    layers: &[Layer],
    textures: &[TextureContent],
    observer: &dyn Observer,
) {
    let Some(normal) = layers.iter().position(|layer| layer.is_called("Normal")) else {
        return;
    };
    let lacks_alpha = |texture: &&TextureContent| matches!(&texture.layers[normal], Some(LayerContent::Picture(file)) if !file.has_alpha);
    let names = listed(
        textures
            .iter()
            .filter(lacks_alpha)
            .map(|texture| quoted(&texture.name)),
    );
    if !names.is_empty() {
        observer.warn(&format!("the Normal picture of {names} has no alpha channel, which is where the game reads X; channels are stored as they are"));
    }
}
