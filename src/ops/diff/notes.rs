//! Differences that are worth a word, but that do not make two sides unequal.

use std::collections::BTreeSet;

use super::Pair;
use crate::source::input::{Input, InputTexture, Part};
use crate::tileset::Layer;
use crate::warning::SourceWarning;
use crate::write::{Compression, Settings};

pub fn between(before: &Input, after: &Input, pairs: &[Pair<'_>]) -> Vec<String> {
    if let ([old], [new]) = (&before.parts[..], &after.parts[..]) {
        return between_parts(old, new);
    }
    let notes = pairs
        .iter()
        .flat_map(|pair| between_parts(pair.old.part, pair.new.part));
    BTreeSet::from_iter(notes).into_iter().collect()
}

fn between_parts(old: &Part, new: &Part) -> Vec<String> {
    let are_exact = has_exact_settings(old) && has_exact_settings(new);
    let old_entries = comparable(old.settings, are_exact).entries();
    let new_entries = comparable(new.settings, are_exact).entries();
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

fn comparable(mut settings: Settings, is_exact: bool) -> Settings {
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
    settings
}

pub fn hidden_in_config(hidden: InputTexture<'_>, used: InputTexture<'_>) -> SourceWarning {
    SourceWarning::InTwoConfigs {
        texture: used.name().to_owned(),
        used: used.part.path.clone(),
        hidden: hidden.part.path.clone(),
    }
}
