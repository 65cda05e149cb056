use std::path::PathBuf;

use vtex::Result;
use vtex::ops::{self, FindOptions, FindReport, FoundPlainTexture, FoundTexture};

use super::{Console, Status, source_help, text, users};
use crate::words::{counted, listed_names, quoted, shown};

/// More textures than this get only their line in the table.
const MAX_EXPLAINED: usize = 20;
/// How many things without a virtual texture are told of.
const MAX_DEAD_ENDS: usize = 5;

/// Search for textures by part of a name: an item's, a character's, or their own
#[derive(clap::Args)]
#[command(after_help = source_help(&[
    "vtex find game wavemother",
    "vtex find game Robe --language German",
    "vtex find mods \"hum_f*head\" --json",
]))]
pub struct Args {
    /// Where to search
    source: PathBuf,
    /// Part of a name, in any letter case, with * and ?
    text: String,
    /// The language of items' and characters' names [default: English]
    #[arg(long)]
    language: Option<String>,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = FindOptions::default();
    options.language = args.language;
    options.cache = ops::cache_folder();
    let report = ops::find_with(&args.source, &args.text, &options, console)?;
    let status = Status::answer(!report.textures.is_empty());
    if args.json {
        console.json(&report);
        return Ok(status);
    }
    if !report.textures.is_empty() {
        console.print(&table(&report.textures));
    } else if report.without_textures.is_empty() && report.plain_textures.is_empty() {
        let source = shown(&args.source);
        let mut text = format!(
            "No texture in {source} has {} in a name.",
            quoted(&args.text)
        );
        if !report.closest.is_empty() {
            text += &format!(" The closest names are {}.", listed_names(&report.closest));
        }
        console.summary(&text);
    }
    tell_of_dead_ends(&report, console);
    if !report.plain_textures.is_empty() {
        console.print(&plain_table(&report.plain_textures));
    }
    Ok(status)
}

fn table(textures: &[FoundTexture]) -> String {
    let rows = textures.iter().map(|found| {
        vec![
            found.readable_names.join(", "),
            found.name.clone(),
            shown(&found.tile_set),
        ]
    });
    let table = text::table(&["Readable name", "Texture", "Tile set"], rows);
    if textures.len() > MAX_EXPLAINED {
        let count = counted(textures.len(), "texture");
        return format!("{table}\nThat is {count}. Search for fewer, to see what uses each.");
    }
    let mut lines = table.lines();
    let mut text = lines.next().unwrap_or_default().to_owned();
    for (line, found) in lines.zip(textures) {
        text += &format!("\n{line}{}", explanation(found));
    }
    text
}

fn plain_table(textures: &[FoundPlainTexture]) -> String {
    let rows = textures.iter().map(|found| {
        vec![
            found.name.clone(),
            found.parameter.clone(),
            found.materials.to_string(),
            found.path.clone(),
        ]
    });
    let table = text::table(&["Plain texture", "Parameter", "Materials", "File"], rows);
    format!("\n{table}\nTo paint plain textures, give add their names or the item's, with --plain.")
}

fn explanation(found: &FoundTexture) -> String {
    let mut text = String::new();
    let mut label = "used by";
    let mut steps = &[][..];
    if let Some(route) = &found.route {
        text += &format!("\n  through {}", users::route(route));
        label = "also used by";
        steps = &route.steps;
    }
    if let Some(others) = ops::User::best_known(&found.used_by, steps) {
        text += &format!("\n  {label} {others}");
    }
    text
}

fn tell_of_dead_ends(report: &FindReport, console: &Console) {
    // Beside textures that were found, things with no look at all are of no interest.
    let dead_ends = report.without_textures.iter();
    let worth_telling =
        dead_ends.filter(|found| found.has_plain_textures || report.textures.is_empty());
    let mut lines: Vec<String> = worth_telling.map(ToString::to_string).collect();
    lines.dedup();
    // The table has the same files.
    if !report.plain_textures.is_empty() {
        lines.truncate(1);
    }
    if lines.len() > MAX_DEAD_ENDS {
        lines.truncate(MAX_DEAD_ENDS);
        lines.push("There are more like these, which --json lists.".to_owned());
    }
    if !lines.is_empty() {
        console.print(&lines.join("\n"));
    }
}
