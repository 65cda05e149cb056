use std::path::PathBuf;

use vtex::{Result, ops};

use super::{Console, Status, source_help, text};
use crate::words::{quoted, shown};

/// Search for textures by part of a readable name or a GTex name
#[derive(clap::Args)]
#[command(after_help = source_help(&[
    "vtex find Data NKD_Body",
    "vtex find Data \"hum_f*head\" --json",
]))]
pub struct Args {
    /// Where to search
    source: PathBuf,
    /// Part of a name, in any letter case, with * and ?
    text: String,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let report = ops::find(&args.source, &args.text, console)?;
    if args.json {
        console.json(&report);
    } else if report.textures.is_empty() {
        let source = shown(&args.source);
        console.summary(&format!(
            "No texture in {source} has {} in a name.",
            quoted(&args.text)
        ));
    } else {
        let rows = report.textures.iter().map(|found| {
            vec![
                found.readable_names.join(", "),
                found.name.clone(),
                shown(&found.tile_set),
            ]
        });
        console.print(&text::table(
            &["Readable name", "Texture", "Tile set"],
            rows,
        ));
    }
    Ok(Status::answer(!report.textures.is_empty()))
}
