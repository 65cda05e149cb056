//! The user's own pictures, as textures that are new to the game.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use uuid::Uuid;

use super::{AddOptions, AddReport, AddedTexture, complete};
use crate::catalog::NameFiles;
use crate::catalog::banks::{Banks, Resource};
use crate::config::grouping::{GroupedPicture, GroupedTexture, Grouping, files_under};
use crate::config::{self, AssignedLayer, Assignment};
use crate::error::InFile;
use crate::game::rules::LAYER_SUFFIXES;
use crate::game::{Survey, layout};
use crate::names::{folded, free_stem};
use crate::ops::{ExtractedFile, Outcome};
use crate::project::working_mod::WorkingMod;
use crate::project::{Stems, WorkingConfig};
use crate::storage::{Backup, Blob, Output, paths, read_text};
use crate::texture::{PictureFile, Reading};
use crate::tileset::Layer;
use crate::write::Settings;
use crate::{Error, Observer, Result, limits};

/// Adds `pictures`, which are files or folders, to the mod in `folder`, grouped as
/// [`init`](crate::ops::init) does. Each texture gets a GTex name and a resource, which then stay.
pub fn add_new(
    folder: &Path,
    pictures: &[PathBuf],
    options: &AddOptions,
    observer: &dyn Observer,
) -> Result<AddReport> {
    let working = WorkingMod::at(folder)?;
    let mut grouping = group(pictures)?;
    let output = Output::open(&working.root, observer)?;
    let mut adder = Adder::open(&working, &output, observer)?;
    match options.normals {
        Some(normals) => grouping.set_normals(normals),
        None => grouping.guess_normals(|texture| adder.known_normal_reading(texture), observer),
    }

    let mut report = AddReport::default();
    for texture in &grouping.textures {
        match observer.step(0).and_then(|()| adder.add(texture)) {
            Ok(added) => report.textures.push(added),
            Err(error) => report.failures.push(error),
        }
    }
    adder
        .backup
        .warn("The mod had other pictures under those names.", observer);
    if !report.textures.is_empty() {
        adder.save()?;
        complete(&working, &output)?;
    }
    observer.step(0)?;
    report.folder = working.root;
    report.unplaced = grouping.unplaced;
    Ok(report)
}

fn group(pictures: &[PathBuf]) -> Result<Grouping> {
    let mut files = Vec::new();
    for path in pictures {
        if path
            .metadata()
            .map_err(|error| Error::read(path, error))?
            .is_dir()
        {
            files.extend(files_under(path)?);
        } else {
            files.push(path.clone());
        }
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(paths::real(file)));
    let grouping = Grouping::of(files);
    if grouping.textures.is_empty() {
        let reason = grouping.first_obstacle();
        return Err(Error::NoPictures { reason });
    }
    Ok(grouping)
}

struct Adder<'a> {
    working: &'a WorkingMod,
    output: &'a Output,
    config_path: PathBuf,
    config: WorkingConfig,
    stems: Stems,
    /// The mod's own.
    banks: Banks,
    assignments: Vec<Assignment>,
    backup: Backup,
}

impl<'a> Adder<'a> {
    fn open(working: &'a WorkingMod, output: &'a Output, observer: &dyn Observer) -> Result<Self> {
        let config_path = working.path_of(&format!(
            "{}/{}/{}",
            layout::MODS,
            working.folder,
            config::FILE_NAME
        ));
        let text = if config_path.exists() {
            read_text(&Blob::loose(&config_path))?
        } else {
            let pictures = layout::textures_folder(&working.folder);
            let sets = layout::virtual_textures_folder(&working.folder);
            config::new_text(
                &working.folder,
                &pictures,
                &sets,
                &Layer::of_the_game(),
                Settings::default(),
            )
        };
        let config = WorkingConfig::parse(&config_path, text, Some(&working.root), observer)?;

        let mut survey = Survey::default();
        let public = working.path_of(layout::PUBLIC);
        if public.is_dir() {
            survey.add_folder(&public);
        }
        Ok(Self {
            working,
            output,
            config_path,
            stems: Stems::of(&config),
            config,
            banks: Banks::read(&NameFiles::of(&survey.finish()).banks, observer),
            assignments: Vec::new(),
            backup: Backup::default(),
        })
    }

    fn known_resource(&self, name: &str) -> Option<&Resource> {
        let name = folded(name);
        self.banks
            .resources()
            .rfind(|resource| folded(&resource.name) == name)
    }

    /// How the config reads the Normal picture of a texture that was added before.
    fn known_normal_reading(&self, texture: &str) -> Option<Reading> {
        let layer = self.config.layers.iter().position(Layer::has_x_in_alpha)?;
        let known = self
            .config
            .picture(&self.known_resource(texture)?.gtex, layer)?;
        Some(known.reading)
    }

    fn add(&mut self, texture: &GroupedTexture) -> Result<AddedTexture> {
        let mut sizes = Vec::new();
        for picture in &texture.pictures {
            sizes.push(PictureFile::probe(&picture.path, picture.reading)?.size());
        }
        let resource = match self.known_resource(&texture.name) {
            Some(known) => known.clone(),
            None => self.write_new_resource(&texture.name)?,
        };
        let stem = self.stems.claim(&resource.name, &resource.gtex);
        let mut layers = Vec::new();
        let mut files = Vec::new();
        for (picture, size) in texture.pictures.iter().zip(sizes) {
            let (path, outcome) = self.bring_in(picture, &stem)?;
            layers.push(AssignedLayer {
                name: Layer::GAME_NAMES[picture.layer].to_owned(),
                picture: paths::slashed(&paths::relative(&self.config.picture_folder, &path)),
                reading: picture.reading,
            });
            files.push(ExtractedFile {
                texture: resource.gtex.clone(),
                layer: picture.layer,
                path,
                size,
                outcome,
            });
        }
        let texture = resource.gtex.clone();
        self.assignments.push(Assignment { texture, layers });
        Ok(AddedTexture {
            name: resource.gtex,
            readable_name: Some(resource.name),
            id: resource.id,
            files,
            used_by: Vec::new(),
        })
    }

    /// In a bank of its own, so that removing the texture is deleting a file.
    fn write_new_resource(&self, name: &str) -> Result<Resource> {
        let resource = Resource {
            name: name.to_owned(),
            id: Some(Uuid::new_v4().to_string()),
            gtex: Uuid::new_v4().simple().to_string(),
        };
        let folder = layout::new_banks_folder(&self.working.folder);
        let path_for = |stem: &str| self.working.path_of(&format!("{folder}/{stem}.lsf"));
        let path = path_for(&free_stem(name, name, |stem| !path_for(stem).exists()));
        self.output
            .write(&path, &resource.to_bank().in_file(&path)?)?;
        Ok(resource)
    }

    /// Copies a picture into the mod, unless it is there already.
    fn bring_in(&mut self, picture: &GroupedPicture, stem: &str) -> Result<(PathBuf, Outcome)> {
        let root = paths::real(paths::or_here(&self.working.root));
        if paths::real(&picture.path).starts_with(root) {
            return Ok((picture.path.clone(), Outcome::Unchanged));
        }
        let extension = paths::extension(&picture.path);
        let name = format!("{stem}_{}.{extension}", LAYER_SUFFIXES[picture.layer]);
        let target = self.config.picture_folder.join(name);
        let staged = self.output.stage(&target)?;
        staged.write_at(
            0,
            &Blob::loose(&picture.path).read_all(limits::PICTURE_FILE_BYTES)?,
        )?;
        if target.exists() {
            if staged.equals_target()? {
                staged.discard();
                return Ok((target, Outcome::Unchanged));
            }
            self.backup.keep(&target)?;
        }
        staged.put_in_place()?;
        Ok((target, Outcome::Written))
    }

    fn save(&self) -> Result<()> {
        let text =
            config::assign(&self.config.text, &self.assignments).in_file(&self.config_path)?;
        self.output.write(&self.config_path, text.as_bytes())
    }
}
