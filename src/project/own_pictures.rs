//! The user's own pictures, as textures that are new to the game.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::banks;
use super::revision::{Edit, Line, Workshop, check_editable};
use super::root::{is_laid_out, is_packed};
use super::{ExtractedFile, ModPicture, ModTexture, Outcome, Stems};
use crate::catalog::banks::Resource;
use crate::config::Config;
use crate::config::grouping::{GroupedPicture, GroupedTexture, Grouping};
use crate::error::{InFile, refuse};
use crate::game::rules::layer_suffix;
use crate::storage::{Draft, paths};
use crate::texture::{PictureFile, Reading};
use crate::tileset::Layer;
use crate::warning::ModWarning;
use crate::words::{quoted, shown};
use crate::{Error, Result};

pub struct OwnPictures<'a> {
    shop: &'a Workshop,
    stems: Stems,
    /// That of textures which are not in the mod yet.
    config: Arc<Config>,
}

/// A texture that is ready to go into the mod.
pub struct OwnTexture {
    pub resource: Resource,
    pub files: Vec<ExtractedFile>,
    pub edit: Edit,
}

impl<'a> OwnPictures<'a> {
    /// Fails if a bank cannot be read, since a texture that is in it would get a second ID.
    pub fn of(shop: &'a Workshop) -> Result<Self> {
        let config = shop.config_for(&Layer::of_the_game())?;
        check_editable(&config)?;
        shop.banks.check()?;
        Ok(Self {
            shop,
            stems: shop.stems(),
            config,
        })
    }

    /// `given` are files, and folders to search.
    pub fn group(&self, given: &[PathBuf]) -> Result<Grouping> {
        let mut files = Vec::new();
        for path in given {
            let metadata = path.metadata().map_err(|error| Error::read(path, error))?;
            if metadata.is_dir() {
                files.extend(self.search(path)?);
            } else {
                files.push(path.clone());
            }
        }
        let mut seen = HashSet::new();
        files.retain(|file| seen.insert(paths::real(file)));
        let grouping = Grouping::of(files);
        if grouping.textures.is_empty() {
            return Err(Error::NoPictures {
                reason: grouping.first_obstacle(),
            });
        }
        Ok(grouping)
    }

    /// Passes over what the mod has from the game, and what it is made of.
    fn search(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let root = &self.shop.project.root;
        let originals = self.shop.originals_folder();
        let is_skipped = |inner: &Path| {
            paths::is_same_file(inner, &originals)
                || is_laid_out(inner) && paths::is_under(inner, root)
        };
        let foreign = self
            .shop
            .textures
            .iter()
            .filter(|texture| !self.shop.banks.introduce(texture));
        let pictures = foreign
            .flat_map(|texture| &texture.pictures)
            .map(|picture| &picture.path);
        let taken: HashSet<String> = pictures
            .chain(self.shop.strays.all())
            .map(|path| paths::key(path))
            .collect();
        let is_part_of_mod = |file: &Path| {
            let is_built = paths::extension(file) == "pak" && paths::is_under(file, root);
            is_built
                || is_packed(file, root)
                    && (!PictureFile::is_named_so(file) || taken.contains(&paths::key(file)))
        };
        let mut files = paths::files_under(folder, is_skipped)?;
        files.retain(|file| !is_part_of_mod(file));
        Ok(files)
    }

    /// It is known by its bank, or if that was deleted, by its pictures.
    fn known(&self, name: &str) -> Option<&'a ModTexture> {
        if let Some(resource) = self.shop.banks.resource_called(name) {
            return self.shop.texture(&resource.gtex);
        }

        let is_own = |texture: &ModTexture| {
            let mut pictures = texture.pictures.iter();
            let is_kept_aside =
                pictures.any(|picture| !is_packed(&picture.path, &self.shop.project.root));
            self.shop.banks.introduce(texture) || is_kept_aside && !texture.names_an_original()
        };
        self.shop
            .textures
            .iter()
            .find(|texture| texture.is_called(name) && is_own(texture))
    }

    /// How the config reads the Normal picture of a texture that was added before.
    pub fn normal_reading_of(&self, name: &str) -> Option<Reading> {
        let known = self.known(name)?;
        let layer = known.config.layers.iter().position(Layer::has_x_in_alpha)?;
        Some(known.picture(layer)?.reading)
    }

    /// With `declares_normals`, the readings count even for pictures that have not changed.
    pub fn prepare(
        &mut self,
        texture: &GroupedTexture,
        declares_normals: bool,
    ) -> Result<OwnTexture> {
        let known = self.known(&texture.name);
        let config = known.map_or(&self.config, |known| &known.config);
        let mut edit = Edit::default();
        let resource = self.resource_for(&texture.name, known, &mut edit)?;
        let stem = self.stems.claim(&resource.name, &resource.gtex);
        let mut files = Vec::new();
        for given in &texture.pictures {
            let name = Layer::GAME_NAMES[given.layer];
            let Some(layer) = config.layers.iter().position(|layer| layer.is_called(name)) else {
                refuse!(
                    "{} has no layer {}. Add it to <Layers>.",
                    shown(&config.path),
                    quoted(name)
                );
            };
            let size = PictureFile::probe(&given.path, given.reading)?.size();
            let old = known.and_then(|known| known.picture(layer));
            let suffix = layer_suffix(given.layer, Layer::GAME_NAMES.len(), true);
            let copy = self
                .shop
                .picture_folder(config)
                .join(format!("{stem}_{suffix}.{}", paths::extension(&given.path)));
            let (mut picture, outcome) = self.bring_in(
                given,
                old,
                ModPicture::new(layer, copy, given.reading),
                &mut edit,
            )?;
            if declares_normals {
                picture.reading.normals = given.reading.normals;
            }
            files.push(ExtractedFile {
                texture: resource.gtex.clone(),
                layer,
                path: picture.path.clone(),
                size,
                outcome,
            });
            if old != Some(&picture) {
                edit.lines.push(Line {
                    config: Arc::clone(config),
                    gtex: resource.gtex.clone(),
                    picture: Some(picture),
                });
            }
        }
        Ok(OwnTexture {
            resource,
            files,
            edit,
        })
    }

    fn resource_for(
        &self,
        name: &str,
        known: Option<&ModTexture>,
        edit: &mut Edit,
    ) -> Result<Resource> {
        if let Some(resource) = self.shop.banks.resource_called(name) {
            return Ok(resource.clone());
        }
        let resource = banks::new_resource(name, known.map(|known| &*known.gtex));
        let path = banks::new_path(&self.shop.project, name);
        edit.write(
            &self.shop.output,
            &path,
            &resource.to_bank().in_file(&path)?,
        )?;
        Ok(resource)
    }

    /// Makes `copy` of a picture that is outside the mod, unless the mod has it as it is now.
    fn bring_in(
        &self,
        given: &GroupedPicture,
        old: Option<&ModPicture>,
        mut copy: ModPicture,
        edit: &mut Edit,
    ) -> Result<(ModPicture, Outcome)> {
        if paths::is_under(&given.path, &self.shop.project.root) {
            let same = old.filter(|old| paths::is_same_file(&old.path, &given.path));
            let path = same.map_or(&given.path, |old| &old.path).clone();
            return Ok((
                ModPicture {
                    path,
                    copy_of: same.and_then(|old| old.copy_of),
                    ..copy
                },
                Outcome::Unchanged,
            ));
        }
        let hash_of = |path: &Path| PictureFile::probe(path, Reading::default())?.pixel_hash();
        let hash = hash_of(&given.path)?;
        copy.copy_of = Some(hash);
        let is_alike = |path: &Path| hash_of(path).is_ok_and(|found| found == hash);
        if let Some(old) = old
            && paths::is_there(&old.path)?
        {
            let kept = ModPicture {
                copy_of: Some(hash),
                ..old.clone()
            };
            if is_alike(&old.path) {
                return Ok((kept, Outcome::Unchanged));
            }
            if old.copy_of == Some(hash) {
                return Ok((kept, Outcome::Kept));
            }
            // With no record of what was copied, only the dates tell which of the two has changed.
            if old.copy_of.is_none() && paths::modified(&old.path) > paths::modified(&given.path) {
                edit.tell(ModWarning::CopyIsNewer {
                    copy: old.path.clone(),
                    given: given.path.clone(),
                });
                return Ok((kept, Outcome::Kept));
            }
            if old.path != copy.path && old.copy_of.is_some() && self.shop.may_change(&old.path) {
                edit.move_to_backup(&old.path);
            }
        }
        if paths::is_there(&copy.path)? {
            if is_alike(&copy.path) {
                return Ok((copy, Outcome::Unchanged));
            }
            edit.kept.push(copy.path.clone());
        }
        edit.drafts
            .push(Draft::copy(&self.shop.output, &given.path, &copy.path)?);
        Ok((copy, Outcome::Written))
    }
}
