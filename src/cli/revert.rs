use std::path::PathBuf;

use vtex::ops::{self, Outcome, RevertOptions, RevertReport};
use vtex::{ModStep, Result};

use super::{Console, Status, help, remedies};
use crate::words::{counted, shown};

/// Bring the original pictures of a texture back. What you painted goes into a backup
#[derive(clap::Args)]
#[command(after_help = help(&[
    "vtex revert MyMod HUM_F_NKD_Body_A",
    "vtex revert MyMod HUM_F_NKD_Body_A --layer Normal",
]))]
pub struct Args {
    /// The mod's folder
    #[arg(value_name = "MOD_DIR")]
    folder: PathBuf,
    /// The items or textures
    #[arg(value_name = "NAME", required = true)]
    names: Vec<String>,
    /// A layer to bring back, by index or name; repeat for more [default: all]
    #[arg(long = "layer", value_name = "L")]
    layers: Vec<String>,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = RevertOptions::default();
    options.names = args.names;
    options.layers = args.layers;
    let report = ops::revert(&args.folder, &options, console)?;
    if !report.files.is_empty() {
        console.summary(&summary(&report));
    }
    Ok(console.failures(&report.failures))
}

fn summary(report: &RevertReport) -> String {
    let written: Vec<_> = report
        .files
        .iter()
        .filter(|file| file.outcome == Outcome::Written)
        .collect();
    let mut text = match written.len() {
        0 => "The pictures show their originals already.".to_owned(),
        count => format!("Brought back {}:", counted(count, "picture")),
    };
    for file in &written {
        text += &format!("\n  {}", shown(&file.path));
    }
    for file in report
        .files
        .iter()
        .filter(|file| file.outcome == Outcome::Kept)
    {
        text += &format!(
            "\n{} is back in the mod, as you left it.",
            shown(&file.path)
        );
    }
    if let Some(backup) = &report.backup {
        text += &format!("\nWhat you had painted is in {}.", shown(backup));
    }
    if !written.is_empty() {
        text += &format!(
            "\nTo update the game, run: {}",
            remedies::command(&report.folder, &ModStep::Install)
        );
    }
    text
}
