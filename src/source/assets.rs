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
        let mut names: HashSet<String> = names.into_iter().map(folded_path).collect();
        let kept = |name: &String| Some((name.clone(), lock(&self.fetched).get(name)?.clone()));
        let mut found: Fetched = names.iter().filter_map(kept).collect();
        names.retain(|name| !found.contains_key(name));
        if !names.is_empty() {
            found.extend(self.look_for(&names));
            self.keep(&found);
        }
        found
    }

    fn look_for(&self, names: &HashSet<String>) -> Fetched {
        let trees = self.trees().into_iter();
        let mut files: Vec<TreeFile> = trees.flat_map(|tree| tree.fetch(names)).collect();
        files.retain(|file| !self.is_packed_painting(file));
        files.sort_by_cached_key(|file| self.closeness(file));
        let with_name = |file: TreeFile| (folded(file.name()), file);
        files.into_iter().map(with_name).collect()
    }

    /// Only archived files, since a loose one may come, go or be saved at any time.
    fn keep(&self, files: &Fetched) {
        let mut kept = lock(&self.fetched);
        if kept.len() > MAX_KEPT {
            kept.clear();
        }
        let archived = files.iter().filter(|(_, file)| file.archive().is_some());
        kept.extend(archived.map(|(name, file)| (name.clone(), file.clone())));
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
        let open = |texture: &&PlainTexture| self.open_closest(texture, &files);
        textures.iter().map(open).collect()
    }

    fn open_closest(&self, texture: &PlainTexture, files: &Fetched) -> Result<FoundPlain> {
        let resources = texture.resources.iter();
        let present = resources.filter_map(|found| Some((found, file_in(files, &found.path)?)));
        let Some((resource, file)) = present.max_by_key(|(_, file)| self.closeness(file)) else {
            return Err(Error::AssetMissing {
                name: texture.name().to_owned(),
                file: texture.path().to_owned(),
            });
        };
        FoundPlain::open(resource, &texture.parameter, file.blob.clone())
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
