//! Warnings about a config that builds, but probably not as its author means.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::ResolvedConfig;
use crate::Observer;
use crate::names::folded;
use crate::storage::{PathFinder, paths};
use crate::texture::PictureFile;
use crate::words::{listed, quoted, shown};
use crate::write::{LayerContent, TextureContent};

pub fn warn(config: &ResolvedConfig, observer: &dyn Observer) {
    warn_of_plain_normal_maps(config, observer);
    warn_of_newer_twins(config, observer);
}

/// A normal map with X in red builds without complaint, and lights wrongly.
fn warn_of_plain_normal_maps(config: &ResolvedConfig, observer: &dyn Observer) {
    let Some(normal) = config
        .layers
        .iter()
        .position(|layer| layer.is_called("Normal"))
    else {
        return;
    };
    let lacks_alpha = |texture: &&TextureContent| match &texture.layers[normal] {
        Some(LayerContent::Picture(file)) => !file.has_alpha,
        _ => false,
    };
    let textures = config.textures.iter().filter(lacks_alpha);
    let names = listed(textures.map(|texture| quoted(&texture.name)));
    if !names.is_empty() {
        observer.warn(&format!(
            "The Normal picture of {names} has no alpha channel, which is where the game reads \
            X. vtex stores the channels as they are."
        ));
    }
}

/// Someone who saves `a.png` beside the config's `a.dds` is painting a file that nothing reads.
fn warn_of_newer_twins(config: &ResolvedConfig, observer: &dyn Observer) {
    let pictures = config.textures.iter().flat_map(TextureContent::pictures);
    let used: Vec<&Path> = pictures.map(PictureFile::path).collect();
    let key = |path: &Path| folded(&path.to_string_lossy());
    let used_keys: HashSet<String> = used.iter().map(|path| key(path)).collect();

    let finder = PathFinder::default();
    let mut seen = HashSet::new();
    let mut pairs = Vec::new();
    for path in used.into_iter().filter(|path| seen.insert(*path)) {
        let mut twins = newer_twins(path, &finder);
        if let Some(twin) = twins.find(|twin| !used_keys.contains(&key(twin))) {
            let name = shown(paths::file_name(path).as_ref());
            pairs.push(format!("{} is newer than {name}", shown(&twin)));
        }
    }
    if !pairs.is_empty() {
        observer.warn(&format!(
            "The config does not use the newest picture: {}. If you painted the newer file, put \
            its name in the config's Source, or repeat your `vtex extract` with --switch.",
            listed(pairs)
        ));
    }
}

/// The newer pictures beside `path` that differ from it only in their extension.
fn newer_twins(path: &Path, finder: &PathFinder) -> impl Iterator<Item = PathBuf> {
    let twins = PictureFile::EXTENSIONS.iter().filter_map(move |extension| {
        let name = paths::file_name(&path.with_extension(extension));
        finder.file_under(paths::parent(path), &name)
    });
    twins.filter(move |twin| modified(twin) > modified(path))
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}
