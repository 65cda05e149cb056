//! The config for a folder of pictures.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::config::{self, Assignment};
use crate::error::{InFile, refuse};
use crate::geometry::LayerIndex;
use crate::names::{folded, has_extension, is_safe_stem, listed, quoted, safe_stem, shown};
use crate::storage::Output;
use crate::storage::paths::{self, PathFinder};
use crate::texture::PictureFile;
use crate::tileset::Layer;
use crate::write::Settings;
use crate::{Error, Observer, Result};

/// For each of the game's layers, how its pictures' names end.
const SUFFIXES: [&[&str]; 3] = [
    &["0", "BM", "Albedo", "CLEA"],
    &["1", "NM", "Normal"],
    &["2", "PM", "Physical", "HMVY"],
];
const SUFFIX_ADVICE: &str = "end its name in _BM, _NM or _PM";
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
                "{} cannot name a file; try {}",
                quoted(name),
                quoted(&safe_stem(name))
            )
        }
        Some(name) => name.clone(),
        None => safe_stem(&paths::file_name(&paths::absolute(folder))),
    };
    let output = Output::open(folder, observer)?;
    let path = PathFinder::default().nearest(folder, config::FILE_NAME);
    if path.symlink_metadata().is_ok() {
        refuse!(
            "{} is already there; edit it, or delete it and run this again",
            shown(&path)
        );
    }

    let (assignments, unplaced) = group(folder)?;
    if assignments.is_empty() {
        let files = listed(
            unplaced
                .iter()
                .map(|file| format!("{} ({})", shown(&file.path), file.reason)),
        );
        refuse!(
            "no picture in {} can be placed: {}",
            shown(folder),
            if files.is_empty() {
                "it has no files"
            } else {
                &files
            }
        );
    }
    let empty = config::new_text(
        &name,
        ".",
        OUTPUT_FOLDER,
        &Layer::of_the_game(),
        Settings::default(),
    );
    output.write(
        &path,
        config::assign(&empty, &assignments)
            .in_file(&path)?
            .as_bytes(),
    )?;
    Ok(InitReport {
        config: path,
        textures: assignments
            .into_iter()
            .map(|assignment| assignment.texture)
            .collect(),
        unplaced,
    })
}

/// The texture and the layer that a file's name stands for.
fn classify(file_name: &str) -> Result<(&str, LayerIndex), &'static str> {
    if !PictureFile::EXTENSIONS
        .iter()
        .any(|extension| has_extension(file_name, extension))
    {
        return Err("not a DDS, PNG, TGA or TIFF file");
    }
    let stem = file_name
        .rsplit_once('.')
        .map_or(file_name, |(stem, _)| stem);
    let (texture, suffix) = stem
        .rsplit_once('_')
        .filter(|(texture, _)| !texture.trim().is_empty())
        .ok_or(SUFFIX_ADVICE)?;
    let layer = SUFFIXES
        .iter()
        .position(|known| known.iter().any(|known| known.eq_ignore_ascii_case(suffix)));
    Ok((texture.trim(), layer.ok_or(SUFFIX_ADVICE)?))
}

fn group(folder: &Path) -> Result<(Vec<Assignment>, Vec<Unplaced>)> {
    let (mut groups, mut unplaced) = (
        BTreeMap::<String, (String, [Vec<PathBuf>; 3])>::new(),
        Vec::new(),
    );
    let is_shown = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
    };
    for entry in WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_shown)
    {
        let path = entry
            .map_err(|error| Error::read(folder, error.into()))?
            .into_path();
        match classify(&paths::file_name(&path)) {
            _ if !path.is_file() => {}
            Ok((texture, layer)) => groups
                .entry(folded(texture))
                .or_insert_with(|| (texture.to_owned(), Default::default()))
                .1[layer]
                .push(path),
            Err(reason) => unplaced.push(Unplaced {
                path,
                reason: reason.to_owned(),
            }),
        }
    }

    let mut assignments = Vec::new();
    for (texture, layers) in groups.into_values() {
        let mut sources = Vec::new();
        for (files, layer) in layers.iter().zip(Layer::GAME_NAMES) {
            if let [file] = &files[..] {
                sources.push((
                    layer.to_owned(),
                    paths::slashed(file.strip_prefix(folder).unwrap_or(file)),
                ));
                continue;
            }
            let reason = format!(
                "{} could each be the {layer} layer of {}; keep one",
                listed(files.iter().map(|file| shown(file))),
                quoted(&texture)
            );
            unplaced.extend(files.iter().map(|file| Unplaced {
                path: file.clone(),
                reason: reason.clone(),
            }));
        }
        assignments.extend((!sources.is_empty()).then_some(Assignment { texture, sources }));
    }
    Ok((assignments, unplaced))
}
