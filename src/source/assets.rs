//! The files that banks name: plain textures and meshes.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::Source;
use crate::catalog::PlainTexture;
use crate::config::Plain;
use crate::format::plain::PlainResource;
use crate::game::layout;
use crate::names::{folded, folded_path};
use crate::parallel::lock;
use crate::project::FoundPlain;
use crate::storage::{Archive, Blob, Tree, TreeFile, paths};
use crate::texture::{PictureFile, Reading};
use crate::{Error, Result};

const MAX_KEPT: usize = 4096;

/// The best file of each folded name that has one.
pub type Fetched = HashMap<String, TreeFile>;

impl Source {
    /// Looking for many files at once takes no longer than for one.
    pub fn fetch<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> Fetched {
        let names: HashSet<String> = names.into_iter().map(folded_path).collect();
        let mut found: Fetched = lock(&self.fetched)
            .iter()
            .filter(|(name, _)| names.contains(*name))
            .map(|(name, file)| (name.clone(), file.clone()))
            .collect();
        let new: HashSet<String> = names
            .into_iter()
            .filter(|name| !found.contains_key(name))
            .collect();
        if new.is_empty() {
            return found;
        }
        let mut files: Vec<TreeFile> = self
            .trees()
            .iter()
            .flat_map(|tree| tree.fetch(&new))
            .collect();
        files.retain(|file| !self.is_packed_painting(file));
        files.sort_by_cached_key(|file| self.closeness(file));
        found.extend(files.into_iter().map(|file| (folded(file.name()), file)));
        let mut kept = lock(&self.fetched);
        if kept.len() > MAX_KEPT {
            kept.clear();
        }
        // A loose file may come, go or be saved at any time.
        kept.extend(
            found
                .clone()
                .into_iter()
                .filter(|(_, file)| file.archive().is_some()),
        );
        found
    }

    /// Its own, and those that its names come from.
    fn trees(&self) -> Vec<&Arc<Tree>> {
        let mut trees = vec![&self.files.game.tree];
        for tree in self.names().files.banks.iter().map(TreeFile::tree) {
            if !trees.iter().any(|known| Arc::ptr_eq(known, tree)) {
                trees.push(tree);
            }
        }
        trees
    }

    /// The user's own painting must never become an original.
    fn is_packed_painting(&self, file: &TreeFile) -> bool {
        let is_in = |folder: &String| {
            folded(file.name()).starts_with(&folded(&(layout::textures_folder(folder) + "/")))
        };
        file.archive().is_some()
            && self.own_folder.as_ref().is_some_and(is_in)
            && !self.files.game.is_in_data(file)
    }

    /// What was asked for comes first, and then the game's own.
    fn closeness(&self, file: &TreeFile) -> impl Ord + use<> {
        let is_in_data = self.files.game.is_in_data(file);
        let is_asked_for = paths::is_under(file.blob.disk_path(), &self.path);
        let is_loose = file.archive().is_none();
        (
            is_asked_for,
            is_in_data && !is_loose,
            is_in_data,
            is_loose,
            file.archive().map(Archive::priority),
        )
    }

    /// The file of each, from the resource that is closest to what was asked for.
    pub fn open_plain(&self, textures: &[&PlainTexture]) -> Vec<Result<FoundPlain>> {
        let resources = textures.iter().flat_map(|texture| &texture.resources);
        let files = self.fetch(resources.map(|resource| &*resource.path));
        let open = |texture: &&PlainTexture| {
            let present = texture
                .resources
                .iter()
                .filter_map(|resource| Some((resource, file_in(&files, &resource.path)?)));
            let Some((resource, file)) = present.max_by_key(|(_, file)| self.closeness(file))
            else {
                let file = texture
                    .resources
                    .first()
                    .map(|resource| resource.path.clone());
                return Err(Error::AssetMissing {
                    name: texture.name().to_owned(),
                    file: file.unwrap_or_default(),
                });
            };
            FoundPlain::open(resource, &texture.parameter, file.blob.clone())
        };
        textures.iter().map(open).collect()
    }
}

pub fn file_in<'a>(files: &'a Fetched, name: &str) -> Option<&'a TreeFile> {
    files.get(&paths::confined("", &folded(name))?)
}

impl FoundPlain {
    pub fn open(resource: &PlainResource, parameter: &str, blob: Blob) -> Result<Self> {
        let mut file = PictureFile::of_blob(blob, Reading::default())?;
        let format = file.stored_mips()?.layout.format;
        file.use_for(format);
        Ok(Self {
            plain: Plain {
                resource: resource.clone(),
                parameter: parameter.to_owned(),
                format,
            },
            file,
        })
    }
}
