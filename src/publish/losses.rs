//! Keeps the set that is being replaced if it has anything that the new one lacks.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use crate::game::mod_folder::ModPlace;
use crate::storage::Backup;
use crate::tileset::own_page_files;
use crate::tileset::{Extent, Layer, TileSet};
use crate::words::{listed, printable, quoted, shown};
use crate::write::{Plan, TextureContent};
use crate::{Observer, Result};

/// `plan` is about to replace the set at `gts`, with page files of the names `new_page_files`.
pub fn back_up_if_any(
    gts: &Path,
    plan: &Plan<'_>,
    new_page_files: &[String],
    observer: &dyn Observer,
) -> Result<()> {
    let is_kept = || ModPlace::of(gts).is_some_and(|place| Backup::has(&place.root, gts));
    if !gts.exists() {
        return Ok(());
    }
    let Some(reason) = reason_to_keep(gts, plan).filter(|_| !is_kept()) else {
        return Ok(());
    };
    let mut page_files = BTreeSet::from_iter(own_page_files(gts));
    let is_overwritten = |name: &&String| gts.with_file_name(name).exists();
    let is_other_spelling =
        |name: &String| page_files.iter().any(|own| own.eq_ignore_ascii_case(name));
    let overwritten = new_page_files.iter().filter(is_overwritten);
    let others: Vec<String> = overwritten
        .filter(|name| !is_other_spelling(name))
        .cloned()
        .collect();
    page_files.extend(others);

    let mut backup = Backup::default();
    backup.keep(gts)?;
    for name in page_files {
        backup.keep(&gts.with_file_name(name))?;
    }
    backup.warn(&reason, observer);
    Ok(())
}

fn reason_to_keep(gts: &Path, plan: &Plan<'_>) -> Option<String> {
    let Ok(old) = TileSet::open(gts) else {
        return Some(format!(
            "The old {} cannot be read, so what it holds is not known.",
            shown(gts)
        ));
    };
    let mut lost = lost_content(&old, plan);
    if old
        .project()
        .is_ok_and(|project| !project.trim().is_empty())
    {
        lost.insert(0, "the project XML".to_owned());
    }
    let lost = listed(lost);
    (!lost.is_empty()).then(|| {
        format!(
            "The new {} lacks {lost}, which the old one had.",
            shown(gts)
        )
    })
}

/// Words for each texture and layer of `old` that `plan` lacks.
fn lost_content(old: &TileSet, plan: &Plan<'_>) -> Vec<String> {
    let textures = plan.textures.iter();
    let by_name: HashMap<&str, &TextureContent> = textures
        .map(|texture| (texture.name.as_str(), texture))
        .collect();
    let may_read_pages = old.check_claim(old.textures(), &()).is_ok();
    let mut lost = Vec::new();
    for texture in old.textures() {
        let name = quoted(&texture.name);
        let Some(new) = by_name.get(texture.name.as_str()) else {
            lost.push(format!("the texture {name}"));
            continue;
        };
        for (index, layer) in old.layers().iter().enumerate() {
            let is_namesake = |other: &Layer| other.is_called(&layer.name);
            let new_index = plan.layers.iter().position(is_namesake).unwrap_or(index);
            let is_kept = new.layers.get(new_index).is_some_and(Option::is_some);
            if !is_kept
                && !matches!(
                    Extent::estimate(old, texture, index, may_read_pages),
                    Ok(None)
                )
            {
                lost.push(format!("the {} layer of {name}", printable(&layer.name)));
            }
        }
    }
    lost
}
