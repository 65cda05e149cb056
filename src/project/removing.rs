//! Takes textures out of a mod: their lines, files, mappings and resources.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::banks::{self};
use super::revision::{Edit, Line, Workshop, check_editable};
use super::strays::is_another_painting;
use super::{Guide, ModPicture, ModTexture};
use crate::Result;
use crate::storage::paths;
use crate::tileset::own_page_files;

impl Workshop {
    /// All that it changes or takes away is kept.
    pub fn removal_of(&self, textures: &[&ModTexture]) -> Result<Edit> {
        let mut edit = Edit::default();
        for texture in textures {
            edit.lines.push(Line {
                config: Arc::clone(&texture.config),
                gtex: texture.gtex.clone(),
                picture: None,
            });
            if !edit.kept.contains(&texture.config.path) {
                check_editable(&texture.config)?;
                edit.kept.push(texture.config.path.clone());
            }
        }
        self.remove_files(textures, &mut edit);
        self.remove_guides(textures, &mut edit);
        self.remove_mappings(textures, &mut edit)?;
        self.remove_resources(textures, &mut edit)?;
        Ok(edit)
    }

    /// Whether a file beside one of its pictures, however old, may hold a painting.
    pub fn has_stray_painting(&self, texture: &ModTexture) -> bool {
        texture
            .pictures
            .iter()
            .flat_map(ModPicture::parts)
            .any(|picture| {
                let mut strays = self.strays.of(&picture).iter();
                strays.any(|stray| is_another_painting(stray, &picture, texture.layer_of(&picture)))
            })
    }

    fn remove_files(&self, textures: &[&ModTexture], edit: &mut Edit) {
        let pictures = || textures.iter().flat_map(|texture| &texture.pictures);
        let mut ending_uses = HashMap::<String, usize>::new();
        for file in pictures().flat_map(ModPicture::files) {
            *ending_uses.entry(paths::key(file)).or_default() += 1;
        }
        let can_go = |file: &PathBuf| {
            let ending = ending_uses.get(&paths::key(file)).copied().unwrap_or(0);
            ending == self.uses_of(file) && paths::is_under(paths::parent(file), &self.project.root)
        };
        for picture in pictures() {
            let mut parts = picture.parts();
            parts.retain(|part| can_go(&part.path));
            let strays = parts.iter().flat_map(|part| self.strays.of(part));
            for file in picture
                .files()
                .chain(strays)
                .filter(|file| file.exists() && can_go(file))
            {
                edit.move_to_backup(file);
            }
        }
    }

    fn remove_guides(&self, textures: &[&ModTexture], edit: &mut Edit) {
        for texture in textures {
            let guides = Guide::ALL.map(|guide| self.project.guide_path(texture, guide));
            for guide in guides.iter().filter(|guide| guide.exists()) {
                edit.move_to_backup(guide);
            }
        }
    }

    fn remove_mappings(&self, textures: &[&ModTexture], edit: &mut Edit) -> Result<()> {
        let names: HashSet<&str> = textures.iter().map(|texture| &*texture.gtex).collect();
        for (path, mut draft) in self.project.mappings()? {
            let removed = draft.remove(|mapping| names.contains(&*mapping.gtex));
            if removed.is_empty() {
                continue;
            }
            edit.write(&self.output, &path, draft.to_text().as_bytes())?;
            edit.kept.push(path);
            // A painting whose file was deleted is still in the set, which the next build replaces.
            let sets: BTreeSet<PathBuf> = removed
                .iter()
                .filter_map(|mapping| self.project.mapped_set(mapping))
                .collect();
            for set in sets {
                edit.kept.extend(
                    own_page_files(&set)
                        .iter()
                        .map(|name| set.with_file_name(name)),
                );
                edit.kept.push(set);
            }
        }
        Ok(())
    }

    /// A resource that names one of the game's textures is still right without the mod's.
    fn remove_resources(&self, textures: &[&ModTexture], edit: &mut Edit) -> Result<()> {
        let new = textures
            .iter()
            .filter(|texture| !texture.names_an_original());
        let names: HashSet<&str> = new.map(|texture| &*texture.gtex).collect();
        if names.is_empty() {
            return Ok(());
        }
        self.banks.check()?;
        let files: BTreeSet<_> = names
            .iter()
            .flat_map(|gtex| self.banks.files_with(gtex))
            .collect();
        for path in files {
            edit.kept.push(path.to_owned());
            match banks::without(path, &names)? {
                Some(bytes) => edit.write(&self.output, path, &bytes)?,
                None => edit.removed.push(path.to_owned()),
            }
        }
        Ok(())
    }
}
