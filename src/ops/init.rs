//! The config for a folder of pictures.

use std::path::{Path, PathBuf};

use crate::config::grouping::{GroupedTexture, Grouping, Placement, Unplaced};
use crate::config::{self, Assignment};
use crate::error::{InFile, refuse};
use crate::names::{is_safe_stem, safe_stem};
use crate::storage::{Output, PathFinder, paths};
use crate::tileset::Layer;
use crate::words::{quoted, shown};
use crate::write::Settings;
use crate::{Error, Observer, Result};

const OUTPUT_FOLDER: &str = "Built";

/// How [`init`] is to write the config.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct InitOptions {
    /// The tile set's name. By default, the folder's.
    pub name: Option<String>,
}

/// What [`init`] did.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct InitReport {
    /// The config that was written.
    pub config: PathBuf,
    /// The names of its textures: their pictures' names, less the endings.
    pub textures: Vec<String>,
    /// Where the pictures went, for those textures that are exports with separate maps.
    pub placements: Vec<Placement>,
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

    let mut grouping = Grouping::of(paths::files_under(folder, |_| false)?);
    if grouping.textures.is_empty() {
        refuse!(
            "There is no picture in {} that can be placed. {}",
            shown(folder),
            grouping.first_obstacle()
        );
    }
    grouping.guess_normals(|_| None, observer);
    grouping.warn_of_packed_maps(observer);
    let textures = grouping.textures.iter();
    let assignments: Vec<Assignment> = textures.map(|texture| texture.assignment(folder)).collect();

    let layers = Layer::of_the_game();
    let empty = config::new_text(&name, ".", OUTPUT_FOLDER, &layers, Settings::default());
    let text = config::assign(&empty, &assignments).in_file(&config)?;
    output.write(&config, text.as_bytes())?;
    let textures = assignments.into_iter().map(|assignment| assignment.texture);
    let exports = grouping.textures.iter().filter(|texture| texture.is_export);
    Ok(InitReport {
        config,
        placements: exports.flat_map(GroupedTexture::placements).collect(),
        textures: textures.collect(),
        unplaced: grouping.unplaced,
    })
}
