use std::path::PathBuf;

use vtex::Result;
use vtex::ops::{self, ModelOptions};

use super::{Console, Status, source_help};
use crate::words::{counted, listed_names, quoted, shown};

/// Write an item as one .glb, to open in Blender or to paint on in Substance Painter
#[derive(clap::Args)]
#[command(after_help = source_help(&[
    "vtex model game \"Wavemother's Robe\" -o robe.glb",
    "vtex model MyMod \"Wavemother's Robe\" --race \"Human Male\" -o robe.glb",
]))]
pub struct Args {
    /// Where the item is. Your mod's folder gives it with your painting
    source: PathBuf,

    /// The item, or a character, a visual or a texture
    name: String,

    /// The file to write
    #[arg(short, long, value_name = "OUT.glb")]
    output: PathBuf,

    /// The race that wears it [default: the first that the item lists]
    #[arg(long)]
    race: Option<String>,

    /// The language of the item's name [default: English]
    #[arg(long)]
    language: Option<String>,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = ModelOptions::default();
    options.race = args.race;
    options.language = args.language;
    options.cache = ops::cache_folder();
    let report = ops::model(&args.source, &args.name, &args.output, &options, console)?;
    let mut text = format!(
        "Wrote {} into {}, with {} in {}.",
        quoted(&report.name),
        shown(&args.output),
        counted(report.triangles, "triangle"),
        counted(report.meshes, "part")
    );
    if let Some(race) = report.race.filter(|_| report.races.len() > 1) {
        let mut others = report.races;
        others.retain(|other| *other != race);
        text += &format!(
            "\nIt is as {} wears it. With --race, it can be for {}.",
            quoted(&race),
            listed_names(&others)
        );
    }
    if report.is_tinted {
        text += "\nIts colours are tinted already, and the game will tint what you paint. So \
                 paint over the Albedo that `vtex add` gives you, and not over the model's.";
    }
    console.summary(&text);
    Ok(Status::Done)
}
