//! What is wrong with pictures, told of the texture that they are for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::configs::is_config;
use super::root::{is_one_mod, root_around};
use super::strays::Strays;
use super::{ModPicture, ModTexture, configs_under, read_config, textures_of};
use crate::config::{Config, ResolvedConfig};
use crate::parallel::map_files;
use crate::storage::paths;
use crate::texture::PictureFile;
use crate::tileset::Layer;
use crate::warning::{ModStep, ModWarning, NewerPicture, PictureWarning, Remedy, Warning};
use crate::words::MAX_LISTED;
use crate::{Error, Observer, Result};

/// Makes `config` ready to build, and warns of what its author probably does not mean.
///
/// Its pixels are left to [`warn_of_saving`].
pub fn resolve(config: &Arc<Config>, observer: &dyn Observer) -> Result<ResolvedConfig> {
    let adviser = Adviser::of(config);
    adviser.warn_of_strays(observer);
    adviser.warn_of_lost_originals(observer);
    Config::clone(config)
        .resolve()
        .map_err(|error| adviser.with_remedies(error))
}

/// For a config that does not [`resolve`]: one bad picture is not to hide what is wrong with the rest.
pub fn warn_of_the_readable(config: &Config, observer: &dyn Observer) {
    let readable = config.readable_part();
    warn_of_saving(&readable, observer);
    warn_of_normal_maps(&readable, observer);
}

/// Each with its layer.
fn pictures_of(config: &ResolvedConfig) -> Vec<(&PictureFile, &Layer)> {
    let mut pictures = Vec::new();
    for texture in &config.textures {
        let pairs = texture.layers.iter().zip(&config.layers);
        pictures.extend(
            pairs.filter_map(|(content, layer)| Some((content.as_ref()?.picture()?, layer))),
        );
    }
    pictures
}

/// As a build does while it has their pixels at hand.
pub fn warn_of_normal_maps(config: &ResolvedConfig, observer: &dyn Observer) {
    let mut maps = pictures_of(config);
    maps.retain(|(_, layer)| layer.has_x_in_alpha());
    let flaws = map_files(maps.into_iter(), |(file, _)| {
        Some((file.normal_flaw(None).ok()??, file.path().to_owned()))
    });
    PictureWarning::of_normal_maps(flaws.into_iter().flatten())
        .for_each(|warning| observer.tell(warning));
}

/// Of what goes wrong when a picture is saved with the wrong settings.
pub fn warn_of_saving(config: &ResolvedConfig, observer: &dyn Observer) {
    let mut pictures = pictures_of(config);
    let path = |file: &PictureFile| file.path().to_owned();
    let premultiplied = pictures
        .iter()
        .filter(|(file, _)| file.stays_premultiplied());
    observer.tell_of(
        premultiplied.map(|(file, _)| path(file)),
        PictureWarning::Premultiplied,
    );

    let stale = map_files(pictures.iter(), |(file, _)| {
        file.has_stale_mips().unwrap_or(false).then(|| path(file))
    });
    observer.tell_of(stale.into_iter().flatten(), PictureWarning::StaleMips);

    // A normal map is judged as it is built. So is what cannot be read.
    pictures.retain(|(file, layer)| file.original().is_some() && !layer.has_x_in_alpha());
    let opaque = map_files(pictures.iter(), |(file, _)| {
        file.has_lost_alpha().unwrap_or(false).then(|| path(file))
    });
    observer.tell_of(opaque.into_iter().flatten(), PictureWarning::AlphaLost);
}

/// `mod_root` is that of the mod which has `pictures`, if they are in one.
pub fn warn_of_no_originals<'a>(
    pictures: impl Iterator<Item = (&'a ModTexture, &'a ModPicture)>,
    mod_root: Option<&Path>,
    observer: &dyn Observer,
) {
    let (mut names, paths): (Vec<_>, Vec<_>) = pictures
        .map(|(texture, picture)| (texture.name.clone(), picture.path.clone()))
        .unzip();
    names.dedup();
    let remedy = mod_root.map(|root| Remedy::InMod {
        folder: paths::or_here(root).to_owned(),
        step: ModStep::FetchOriginals(names),
    });
    observer.tell_of(paths, |pictures| {
        Warning::new(ModWarning::NoOriginals(pictures), remedy)
    });
}

struct Adviser<'a> {
    config: &'a Config,
    textures: Vec<ModTexture>,
    /// The root of the mod that the config is in.
    mod_root: Option<PathBuf>,
}

impl<'a> Adviser<'a> {
    fn of(config: &'a Arc<Config>) -> Self {
        let is_its_root =
            |root: &PathBuf| is_one_mod(root) && paths::is_under(&config.set_path(), root);
        Self {
            config,
            textures: textures_of([config]),
            mod_root: root_around(paths::parent(&config.path)).filter(is_its_root),
        }
    }

    /// One for each of `steps`, as far as a message names their textures.
    fn remedies(&self, steps: impl IntoIterator<Item = ModStep>) -> Vec<Remedy> {
        let Some(folder) = &self.mod_root else {
            return Vec::new();
        };
        let in_mod = |step| Remedy::InMod {
            folder: paths::or_here(folder).to_owned(),
            step,
        };
        steps.into_iter().take(MAX_LISTED).map(in_mod).collect()
    }

    fn with_remedies(&self, mut error: Error) -> Error {
        let Error::Config { mistakes, .. } = &mut error else {
            return error;
        };
        let strays = Strays::among(&self.textures);
        for (texture, written) in self.textures.iter().zip(&self.config.textures) {
            let pairs = texture.pictures.iter().zip(written.layers.iter().flatten());
            let missing = pairs.filter(|(picture, _)| picture.is_missing());
            let lines: Vec<_> = missing
                .flat_map(|(_, layer)| layer.pictures())
                .map(|picture| picture.line)
                .collect();
            let Some(mistake) = mistakes
                .iter_mut()
                .find(|found| lines.contains(&found.line))
            else {
                continue;
            };
            mistake.remedies = self.remedies(steps_for_missing(texture, &strays));
        }
        error
    }

    fn warn_of_strays(&self, observer: &dyn Observer) {
        let strays = Strays::among(&self.textures);
        if strays.all().next().is_none() {
            return;
        }
        let used_elsewhere = self.pictures_of_other_configs();
        let mut pairs = Vec::new();
        let mut steps = Vec::new();
        for texture in &self.textures {
            let parts = texture.pictures.iter().flat_map(ModPicture::parts);
            for picture in parts.filter(|picture| picture.path.exists()) {
                let mut paintings = strays
                    .paintings_for(&picture, texture.layer_of(&picture))
                    .into_iter();
                let Some(unused) =
                    paintings.find(|path| !used_elsewhere.contains(&paths::key(path)))
                else {
                    continue;
                };
                let is_newer = paths::modified(&unused) > paths::modified(&picture.path);
                pairs.push(NewerPicture {
                    unused,
                    used: picture.path.clone(),
                    is_newer,
                });
                steps.push(ModStep::UseNewer(texture.name.clone()));
            }
        }
        steps.dedup();
        observer.tell_of(pairs, |pairs| {
            Warning::new(PictureWarning::NewerUnused(pairs), self.remedies(steps))
        });
    }

    fn pictures_of_other_configs(&self) -> HashSet<String> {
        let mut configs = match &self.mod_root {
            Some(root) => configs_under(root).unwrap_or_default(),
            None => paths::files_in(paths::parent(&self.config.path)),
        };
        configs.retain(|path| is_config(path).unwrap_or(false));
        let read = |path: &Path| read_config(path, None, &()).ok().map(Arc::new);
        let configs: Vec<_> = configs
            .iter()
            .filter_map(|path| read(path))
            .flat_map(|config| config.with_plain_parts())
            .collect();
        let pictures = textures_of(&configs)
            .into_iter()
            .flat_map(|texture| texture.pictures);
        let parts = pictures.flat_map(|picture| picture.parts());
        parts.map(|part| paths::key(&part.path)).collect()
    }

    fn warn_of_lost_originals(&self, observer: &dyn Observer) {
        let is_gone = |picture: &ModPicture| {
            picture
                .original
                .as_ref()
                .is_some_and(|original| !original.exists())
        };
        let all = self.textures.iter().flat_map(|texture| {
            texture
                .pictures
                .iter()
                .map(move |picture| (texture, picture))
        });
        warn_of_no_originals(
            all.filter(|(_, picture)| is_gone(picture)),
            self.mod_root.as_deref(),
            observer,
        );
    }
}

fn steps_for_missing(texture: &ModTexture, strays: &Strays) -> Vec<ModStep> {
    let name = &texture.name;
    let missing: Vec<_> = texture
        .pictures
        .iter()
        .filter(|picture| picture.is_missing())
        .collect();
    let mut steps = Vec::new();
    let mut parts = missing.iter().flat_map(|picture| picture.parts());
    if parts.any(|part| !part.path.exists() && !strays.of(&part).is_empty()) {
        steps.push(ModStep::UseNewer(name.clone()));
    }
    if !texture.names_an_original() && missing.iter().any(|picture| picture.is_copied()) {
        steps.push(ModStep::AddOwn);
    } else {
        let layers = missing
            .iter()
            .map(|picture| texture.layer_of(picture).name.clone());
        steps.push(ModStep::Revert(name.clone(), layers.collect()));
    }
    steps.push(ModStep::Remove(name.clone()));
    steps
}
