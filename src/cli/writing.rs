//! What `build` and `merge` have in common.

use std::path::PathBuf;

use vtex::ops::{MappingsTarget, SetReport};

use super::{Console, text};
use crate::words::{counted, shown};

#[derive(clap::Args)]
pub struct MappingsArg {
    /// Create or update Script Extender's VirtualTextures.json [default FILE: the mod's own]
    #[arg(long, value_name = "FILE")]
    mappings: Option<Option<PathBuf>>,
}

impl From<MappingsArg> for MappingsTarget {
    fn from(arg: MappingsArg) -> Self {
        match arg.mappings {
            None => Self::Leave,
            Some(None) => Self::OfTheMod,
            Some(Some(file)) => Self::File(file),
        }
    }
}

pub fn summary(verb: &str, set: &SetReport, console: &Console) -> String {
    let mut tile_notes = counted(set.duplicates, "duplicate");
    if set.moved > 0 {
        tile_notes += &format!(", {} copied from the inputs", set.moved);
    }
    let pages = format!(
        "{} in {}",
        counted(set.pages, "page"),
        counted(set.page_files, "page file")
    );
    let mut facts = vec![
        ("textures", set.textures.to_string()),
        (
            "atlas",
            format!("{} tiles, {}", set.atlas, counted(set.levels, "level")),
        ),
        ("tiles", format!("{} ({tile_notes})", set.tiles)),
        ("size", format!("{} ({pages})", text::bytes(set.bytes))),
    ];
    if !set.converted.is_empty() {
        let kinds = set
            .converted
            .iter()
            .map(|(kind, count)| format!("{count} from {kind}"));
        facts.push(("converted", kinds.collect::<Vec<_>>().join(", ")));
    }
    facts.extend(set.mappings.iter().map(|file| ("mappings", shown(file))));

    let mut summary = format!("{verb} {} in {}", shown(&set.path), console.elapsed_text());
    for (label, value) in facts {
        summary += &fact_line(label, &value);
    }
    summary + &reuse_line(std::slice::from_ref(set))
}

/// The line on what `sets` took from their last builds, or nothing.
pub fn reuse_line(sets: &[SetReport]) -> String {
    let reused: usize = sets.iter().map(|set| set.reused_layers).sum();
    if reused == 0 {
        return String::new();
    }
    let layers: usize = sets.iter().map(|set| set.layers).sum();
    let mut text = format!("{reused} of {}", counted(layers, "layer"));
    if sets.iter().all(|set| set.was_up_to_date) {
        text += ". Nothing had changed in them since the last build.";
    } else {
        text += ", from the last build";
    }
    fact_line("reused", &text)
}

/// A further line of a [`summary`].
pub fn fact_line(label: &str, value: &str) -> String {
    format!("\n  {label:<11}{value}")
}
