//! The mod's own banks, which give its new textures their IDs.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use uuid::Uuid;

use super::{ModPicture, ModTexture, Project};
use crate::catalog::banks::{self, Banks, Resource};
use crate::error::InFile;
use crate::format::resource::FromResource;
use crate::game::file_kinds::{is_in_content_folder, may_be_bank};
use crate::game::layout::{self, PUBLIC};
use crate::names::{folded, folded_path, free_stem};
use crate::storage::{Blob, paths};
use crate::{Result, codec, limits};

#[derive(Default)]
pub struct OwnBanks {
    /// The last resource of each folded name.
    by_name: HashMap<String, Resource>,
    /// For each GTex name, its last resource's name, and the files that have one.
    by_gtex: HashMap<String, (String, Vec<PathBuf>)>,
    /// Folded, and with forward slashes.
    plain_textures: HashSet<String>,
    unreadable: Vec<PathBuf>,
}

impl OwnBanks {
    /// Fails only if the folders cannot be listed.
    pub fn of(project: &Project) -> Result<Self> {
        let public = if project.shares_root {
            project.path_of(&format!("{PUBLIC}/{}", project.folder))
        } else {
            project.path_of(PUBLIC)
        };
        let mut banks = Self::default();
        if !paths::is_there(&public)? {
            return Ok(banks);
        }
        let mut files = paths::files_under(&public, |_| false)?;
        // The game reads the compiled file, where both are there.
        files.sort_by_key(|path| paths::extension(path) == "lsf");
        for path in files {
            let name = paths::slashed(&paths::relative(&public, &path));
            if !may_be_bank(&name) {
                continue;
            }
            match read(&path) {
                Ok(found) => banks.add(&found, &path),
                Err(_) if is_in_content_folder(&name) => banks.unreadable.push(path),
                Err(_) => {}
            }
        }
        Ok(banks)
    }

    /// Fails if any bank cannot be read.
    pub fn check(&self) -> Result<()> {
        self.unreadable
            .iter()
            .try_for_each(|path| read(path).map(drop))
    }

    pub fn are_whole(&self) -> bool {
        self.unreadable.is_empty()
    }

    fn add(&mut self, bank: &Banks, path: &Path) {
        for resource in bank.resources() {
            let (name, files) = self.by_gtex.entry(resource.gtex.clone()).or_default();
            name.clone_from(&resource.name);
            files.push(path.to_owned());
            self.by_name
                .insert(folded(&resource.name), resource.clone());
        }
        let resources = bank.looks.plain_textures.iter();
        self.plain_textures
            .extend(resources.map(|resource| folded_path(&resource.path)));
    }

    pub fn resource_called(&self, name: &str) -> Option<&Resource> {
        self.by_name.get(&folded(name))
    }

    pub fn name_of(&self, gtex: &str) -> Option<&String> {
        self.by_gtex.get(gtex).map(|(name, _)| name)
    }

    /// The files that have a resource for `gtex`.
    pub fn files_with(&self, gtex: &str) -> &[PathBuf] {
        self.by_gtex.get(gtex).map_or(&[], |(_, files)| files)
    }

    /// Whether `texture` is new to the game.
    pub fn introduce(&self, texture: &ModTexture) -> bool {
        let is_copied = texture.pictures.iter().any(ModPicture::is_copied);
        !texture.names_an_original() && (is_copied || self.by_gtex.contains_key(&texture.gtex))
    }

    /// Whether the game loads the file with that name from `Data` as a plain texture.
    pub fn name_as_texture(&self, name: &str) -> bool {
        self.plain_textures.contains(&folded(name))
    }
}

fn read(path: &Path) -> Result<Banks> {
    let bytes = Blob::loose(path).read_all(limits::BANK_BYTES)?;
    Banks::parse(&bytes, paths::extension(path) == "lsx", codec::unpack).in_file(path)
}

/// The bytes of the bank at `path` without the resources of `gtex_names`, unless nothing is left.
pub fn without(path: &Path, gtex_names: &HashSet<&str>) -> Result<Option<Vec<u8>>> {
    let bytes = Blob::loose(path).read_all(limits::BANK_BYTES)?;
    banks::without(&bytes, gtex_names).in_file(path)
}

pub fn new_resource(name: &str, gtex: Option<&str>) -> Resource {
    Resource {
        name: name.to_owned(),
        id: Some(Uuid::new_v4().to_string()),
        gtex: gtex.map_or_else(|| Uuid::new_v4().simple().to_string(), str::to_owned),
    }
}

/// A free place for the bank of one new texture.
pub fn new_path(project: &Project, name: &str) -> PathBuf {
    let folder = layout::new_banks_folder(&project.folder);
    let path_for = |stem: &str| project.path_of(&format!("{folder}/{stem}.lsf"));
    path_for(&free_stem(name, name, |stem| {
        path_for(stem).symlink_metadata().is_err()
    }))
}
