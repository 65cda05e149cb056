//! Differences that are worth a word, but that do not make two sides unequal.

use std::collections::BTreeSet;

use super::names::Names;
use super::pair::Pair;
use crate::geometry::{Pixels, Rect};
use crate::source::input::{Input, InputTexture, Part};
use crate::tileset::Layer;
use crate::warning::SourceWarning;
use crate::write::{Compression, Settings};

pub fn between(before: &Input, after: &Input, pairs: &[Pair<'_>]) -> Vec<String> {
    let [old, new] = [before, after]
        .map(|side| Vec::from_iter(side.parts.iter().filter(|part| part.plain.is_none())));
    if let ([old], [new]) = (&old[..], &new[..]) {
        return between_parts(old, new);
    }
    let notes = pairs
        .iter()
        .filter(|pair| pair.old.part.plain.is_none())
        .flat_map(|pair| between_parts(pair.old.part, pair.new.part));
    BTreeSet::from_iter(notes).into_iter().collect()
}

/// Where pixels cannot be compared, a new place is a sign of a new build.
pub fn of_place(pair: &Pair<'_>, names: &Names<'_>) -> Option<String> {
    let (_, old) = pair.old.stored()?;
    let (_, new) = pair.new.stored()?;
    let place = |area: Rect<Pixels>| format!("{} at {},{}", area.size(), area.x, area.y);
    let told = || {
        format!(
            "the place of {} changed from {} to {}",
            names.label(&old.name),
            place(old.area),
            place(new.area)
        )
    };
    (old.area != new.area).then(told)
}

fn between_parts(old: &Part, new: &Part) -> Vec<String> {
    let are_exact = has_exact_settings(old) && has_exact_settings(new);
    let shows_tiles = are_exact || has_tiles(old) && has_tiles(new);
    let old_entries = comparable(old.settings, are_exact, shows_tiles).entries();
    let new_entries = comparable(new.settings, are_exact, shows_tiles).entries();
    let mut notes = Vec::new();
    for ((key, old), (_, new)) in old_entries.into_iter().zip(new_entries) {
        if old != new {
            notes.push(format!("{key} changed from {old} to {new}"));
        }
    }
    if !old.has_layers_of(new) {
        let old = Layer::describe(&old.layers);
        let new = Layer::describe(&new.layers);
        notes.push(format!("the layers changed from {old} to {new}"));
    }
    notes
}

fn has_exact_settings(part: &Part) -> bool {
    part.set()
        .is_none_or(|set| Settings::record_in(set).is_some())
}

fn has_tiles(part: &Part) -> bool {
    part.set()
        .is_none_or(|set| set.page_files.iter().any(|file| file.blob(set).is_ok()))
}

fn comparable(mut settings: Settings, is_exact: bool, shows_tiles: bool) -> Settings {
    let usual = Settings::default();
    settings.validate = usual.validate;
    if settings.compression == Compression::Best {
        settings.compression = Compression::Lz4;
    }
    // Another builder's set shows no trace of these three.
    if !is_exact {
        settings.fast_build = usual.fast_build;
        settings.backfill_pages = usual.backfill_pages;
        settings.deduplicate_tiles = usual.deduplicate_tiles;
    }
    if !shows_tiles {
        settings.embed_mips = usual.embed_mips;
        settings.embed_top_level_mips = usual.embed_top_level_mips;
        settings.zero_borders = usual.zero_borders;
    }
    settings
}

pub fn hidden_in_config(hidden: InputTexture<'_>, used: InputTexture<'_>) -> SourceWarning {
    SourceWarning::InTwoConfigs {
        texture: used.name().to_owned(),
        used: used.part.path.clone(),
        hidden: hidden.part.path.clone(),
    }
}
