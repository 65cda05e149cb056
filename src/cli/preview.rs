use std::path::PathBuf;

use vtex::Result;
use vtex::ops::{self, PreviewOptions};

use super::{Console, Status, source_help};
use crate::words::{counted, shown};

/// Draw a contact sheet of textures, or their atlas
#[derive(clap::Args)]
#[command(after_help = source_help(&[
    "vtex preview Data \"HUM_F_NKD_*\" -o bodies.png",
    "vtex preview Cloaks.gts --atlas -o atlas.png",
]))]
pub struct Args {
    /// Where the textures are
    source: PathBuf,
    /// The textures to draw [default: all]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// The picture to write
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// Draw the atlas, with the textures' outlines
    #[arg(long)]
    atlas: bool,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = PreviewOptions::default();
    options.names = args.names;
    options.atlas = args.atlas;
    let report = ops::preview(&args.source, &args.output, &options, console)?;
    let textures = counted(report.textures, "texture");
    let first = shown(&report.path);
    console.summary(&match &report.sheets[..] {
        sheets @ [_, .., last] => {
            let count = sheets.len();
            format!(
                "Drew {textures} on {count} sheets, {first} to {}.",
                shown(last)
            )
        }
        _ => format!("Drew {textures} into {first} ({}).", report.size),
    });
    Ok(console.failures(&report.failures))
}
