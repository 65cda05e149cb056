//! Warnings about a config that builds, but probably not as its author means.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::ResolvedConfig;
use crate::Observer;
use crate::names::folded;
use crate::storage::{PathFinder, paths};
use crate::texture::PictureFile;
use crate::words::{listed, shown};
use crate::write::TextureContent;

pub fn warn(config: &ResolvedConfig, observer: &dyn Observer) {
    warn_of_premultiplied(config, observer);
    warn_of_newer_twins(config, observer);
}

fn warn_of_premultiplied(config: &ResolvedConfig, observer: &dyn Observer) {
    let pictures = config.textures.iter().flat_map(TextureContent::pictures);
    let marked = pictures.filter(|file| file.stays_premultiplied());
    let names = listed(marked.map(|file| shown(file.path())));
    if !names.is_empty() {
        observer.warn(&format!(
            "The colours of {names} are marked as multiplied by alpha. vtex never changes BC3, so \
            they will look dark in the game. Save without premultiplied alpha."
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
            its name in the config's Source, or repeat `vtex add` or `extract` with --switch.",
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
