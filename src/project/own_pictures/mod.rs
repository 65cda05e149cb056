//! The user's own pictures, as textures that are new to the game, or over one of the game's.

mod laying;
pub mod pairing;
mod search;

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use laying::Laying;

use super::revision::{Edit, Line, Workshop, check_editable};
use super::root::is_packed;
use super::{ExtractedFile, ModPicture, ModTexture, Stems, banks};
use crate::Result;
use crate::catalog::banks::Resource;
use crate::config::Config;
use crate::config::grouping::{GroupedPicture, GroupedTexture, Placement};
use crate::error::{InFile, refuse};
use crate::game::rules::layer_suffix;
use crate::storage::paths;
use crate::texture::Reading;
use crate::tileset::Layer;
use crate::words::{quoted, shown};

pub struct OwnPictures<'a> {
    shop: &'a Workshop,
    stems: Stems,
    /// That of textures which are not in the mod yet.
    config: Arc<Config>,
    /// The [keys](paths::key) of the copies that this run has given a place.
    claimed: HashSet<String>,
}

/// Pictures that are ready to go into the mod.
#[derive(Default)]
pub struct Laid {
    pub files: Vec<ExtractedFile>,
    pub placements: Vec<Placement>,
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
            claimed: HashSet::new(),
        })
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

    /// As a texture that is new to the game.
    pub fn introduce(&mut self, texture: &GroupedTexture) -> Result<(Resource, Laid)> {
        let known = self.known(&texture.name);
        let mut edit = Edit::default();
        let resource = self.resource_for(&texture.name, known, &mut edit)?;
        let mut laid = self.lay(texture, known, &resource.name, &resource.gtex)?;
        laid.edit.append(edit);
        Ok((resource, laid))
    }

    pub fn lay_over(&mut self, known: &ModTexture, texture: &GroupedTexture) -> Result<Laid> {
        self.lay(texture, Some(known), &known.name, &known.gtex)
    }

    fn lay(
        &mut self,
        texture: &GroupedTexture,
        known: Option<&ModTexture>,
        name: &str,
        gtex: &str,
    ) -> Result<Laid> {
        let config = Arc::clone(known.map_or(&self.config, |known| &known.config));
        let stem = self.stems.claim(name, gtex);
        // Exporting again over the copies is then all that it takes.
        let keeps_names = texture.is_export || known.is_some_and(ModTexture::names_an_original);
        let folder = self.folder_for(texture, known, &config, keeps_names.then_some(&stem));
        let place_for = |given: &GroupedPicture| {
            let suffix = layer_suffix(given.layer, Layer::GAME_NAMES.len(), true);
            let usual = format!("{stem}_{suffix}.{}", paths::extension(&given.path));
            folder.join(if keeps_names {
                paths::file_name(&given.path)
            } else {
                usual
            })
        };
        self.claimed.extend(
            texture
                .pictures
                .iter()
                .map(|given| paths::key(&place_for(given))),
        );

        let mut laid = Laid::default();
        for given in texture.layers() {
            let layer_name = Layer::GAME_NAMES[given[0].layer];
            let Some(index) = config
                .layers
                .iter()
                .position(|layer| layer.is_called(layer_name))
            else {
                refuse!(
                    "{} has no layer {}. Add it to <Layers>.",
                    shown(&config.path),
                    quoted(layer_name)
                );
            };
            let old = known.and_then(|known| known.picture(index));
            let mut laying = Laying {
                shop: self.shop,
                gtex,
                index,
                layer: &config.layers[index],
                old,
                edit: &mut laid.edit,
                files: &mut laid.files,
            };
            let picture = laying.run(given, place_for)?;
            if keeps_names {
                laid.placements
                    .extend(picture.placements(name, given[0].layer));
            }
            if old != Some(&picture) {
                laid.edit.lines.push(Line {
                    config: Arc::clone(&config),
                    gtex: gtex.to_owned(),
                    picture: Some(picture),
                });
            }
        }
        Ok(laid)
    }

    /// The config's own, or `subfolder` in it if another texture has one of the pictures' names there.
    fn folder_for(
        &self,
        texture: &GroupedTexture,
        known: Option<&ModTexture>,
        config: &Config,
        subfolder: Option<&String>,
    ) -> PathBuf {
        let folder = self.shop.picture_folder(config);
        let pictures = known.iter().flat_map(|known| &known.pictures);
        let own: Vec<String> = pictures
            .flat_map(ModPicture::paths)
            .map(|path| paths::key(path))
            .collect();
        let is_taken = |given: &GroupedPicture| {
            let path = folder.join(paths::file_name(&given.path));
            let own_uses = own.iter().filter(|key| **key == paths::key(&path)).count();
            self.shop.uses_of(&path) > own_uses || self.claimed.contains(&paths::key(&path))
        };
        match subfolder {
            Some(subfolder) if texture.pictures.iter().any(is_taken) => folder.join(subfolder),
            _ => folder,
        }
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
}
