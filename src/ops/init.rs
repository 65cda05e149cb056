//! The config for a folder of pictures.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::config::{self, AssignedLayer, Assignment};
use crate::error::{InFile, refuse};
use crate::geometry::LayerIndex;
use crate::names::{folded, has_extension, is_safe_stem, safe_stem};
use crate::storage::Output;
use crate::storage::{PathFinder, paths};
use crate::texture::{PictureFile, Reading};
use crate::tileset::Layer;
use crate::words::{listed, quoted, shown};
use crate::write::Settings;
use crate::{Error, Observer, Result};

/// For each of the game's layers, how its pictures' names end.
const SUFFIXES: [&[&str]; 3] = [
    &["0", "BM", "Albedo", "CLEA"],
    &["1", "NM", "Normal"],
    &["2", "PM", "Physical", "HMVY"],
];
const SUFFIX_ADVICE: &str = "Its name does not end in _BM, _NM or _PM.";
const OUTPUT_FOLDER: &str = "Built";

/// How [`init`] is to write the config.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct InitOptions {
    /// The tile set's name. By default, the folder's.
    pub name: Option<String>,
}

/// A file that is not in the config.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Unplaced {
    /// The file.
    pub path: PathBuf,
    /// Why not, and what to do.
    pub reason: String,
}

/// What [`init`] did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct InitReport {
    /// The config that was written.
    pub config: PathBuf,
    /// The names of its textures: their pictures' names, less the endings.
    pub textures: Vec<String>,
    /// The files that it leaves out.
    pub unplaced: Vec<Unplaced>,
}

/// Writes `VTexConfig.xml` in `folder`, for the pictures in and under it. Never overwrites one.
pub fn init(folder: &Path, options: &InitOptions, observer: &dyn Observer) -> Result<InitReport> {
    folder
        .read_dir()
        .map_err(|error| Error::read(folder, error))?;
    let name = match &options.name {
        Some(name) if !is_safe_stem(name) => {
            refuse!(
                "{} cannot name a file. Try {}.",
                quoted(name),
                quoted(&safe_stem(name))
            )
        }
        Some(name) => name.clone(),
        None => safe_stem(&paths::file_name(&paths::absolute(folder))),
    };
    let output = Output::open(folder, observer)?;
    let config = PathFinder::default().nearest(folder, config::FILE_NAME);
    if config.symlink_metadata().is_ok() {
        refuse!(
            "{} is already there. Edit it, or delete it and run this again.",
            shown(&config)
        );
    }

    let mut unplaced = Vec::new();
    let groups = group(folder, &mut unplaced)?;
    let mut assignments = Vec::new();
    for group in groups {
        assignments.extend(group.into_assignment(folder, &mut unplaced));
    }
    if assignments.is_empty() {
        let reason = match unplaced.first() {
            Some(first) => format!("The first file is {}. {}", shown(&first.path), first.reason),
            None => "It has no files.".to_owned(),
        };
        refuse!(
            "There is no picture in {} that can be placed. {reason}",
            shown(folder)
        );
    }
    let layers = Layer::of_the_game();
    let empty = config::new_text(&name, ".", OUTPUT_FOLDER, &layers, Settings::default());
    let text = config::assign(&empty, &assignments).in_file(&config)?;
    output.write(&config, text.as_bytes())?;
    let textures = assignments.into_iter().map(|assignment| assignment.texture);
    Ok(InitReport {
        config,
        textures: textures.collect(),
        unplaced,
    })
}

/// The pictures whose names say that they are of one texture.
struct Group {
    texture: String,
    /// For each of the game's layers, those that could be it.
    candidates: [Vec<PathBuf>; 3],
}

/// The texture and the layer that a file's name stands for, or why there are none.
fn classify(file_name: &str) -> Result<(&str, LayerIndex), &'static str> {
    let mut extensions = PictureFile::EXTENSIONS.iter();
    if !extensions.any(|extension| has_extension(file_name, extension)) {
        return Err("It is not a DDS, PNG, TGA or TIFF file.");
    }
    let (stem, _) = file_name.rsplit_once('.').ok_or(SUFFIX_ADVICE)?;
    let (texture, suffix) = stem.rsplit_once('_').ok_or(SUFFIX_ADVICE)?;
    let is_among = |known: &&[&str]| known.iter().any(|known| known.eq_ignore_ascii_case(suffix));
    match SUFFIXES.iter().position(is_among) {
        Some(layer) if !texture.trim().is_empty() => Ok((texture.trim(), layer)),
        _ => Err(SUFFIX_ADVICE),
    }
}

fn group(folder: &Path, unplaced: &mut Vec<Unplaced>) -> Result<Vec<Group>> {
    let is_shown = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
    };
    let mut groups = BTreeMap::new();
    for entry in WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_shown)
    {
        let path = entry
            .map_err(|error| Error::read(folder, error.into()))?
            .into_path();
        if !path.is_file() {
            continue;
        }
        match classify(&paths::file_name(&path)) {
            Ok((texture, layer)) => {
                let group = groups.entry(folded(texture)).or_insert_with(|| Group {
                    texture: texture.to_owned(),
                    candidates: Default::default(),
                });
                group.candidates[layer].push(path);
            }
            Err(reason) => unplaced.push(Unplaced {
                path,
                reason: reason.to_owned(),
            }),
        }
    }
    Ok(groups.into_values().collect())
}

impl Group {
    fn into_assignment(self, folder: &Path, unplaced: &mut Vec<Unplaced>) -> Option<Assignment> {
        let mut layers = Vec::new();
        for (files, layer) in self.candidates.into_iter().zip(Layer::GAME_NAMES) {
            if let [file] = &files[..] {
                layers.push(AssignedLayer {
                    name: layer.to_owned(),
                    picture: paths::slashed(file.strip_prefix(folder).unwrap_or(file)),
                    reading: Reading::default(),
                });
                continue;
            }
            let reason = format!(
                "{} could each be the {layer} layer of {}. Keep one.",
                listed(files.iter().map(|file| shown(file))),
                quoted(&self.texture)
            );
            unplaced.extend(files.into_iter().map(|path| Unplaced {
                path,
                reason: reason.clone(),
            }));
        }
        (!layers.is_empty()).then_some(Assignment {
            texture: self.texture,
            layers,
        })
    }
}
