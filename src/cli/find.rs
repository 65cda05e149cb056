use std::path::PathBuf;

use vtex::{Result, ops, printable};

use super::{Console, Status, source_help, text};

/// Search for textures by part of a readable name or a GTex name
#[derive(clap::Args)]
#[command(after_help = source_help(&["vtex find Data NKD_Body", "vtex find Data \"hum_f*head\" --json"]))]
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
        console.summary(&format!(
            "No texture in {} has \"{}\" in a name.",
            text::path(&args.source),
            printable(&args.text)
        ));
    } else {
        let rows = report.textures.iter().map(|found| {
            vec![
                found.readable_names.join(", "),
                found.name.clone(),
                text::path(&found.tile_set),
            ]
        });
        console.print(&text::table(
            &["Readable name", "Texture", "Tile set"],
            rows,
        ));
    }
    Ok(Status::answer(!report.textures.is_empty()))
}
