use std::path::PathBuf;

use vtex::ops::{self, RemoveOptions, RemoveReport};
use vtex::{ModStep, Result};

use super::{Console, Status, help, remedies};
use crate::words::{counted, printable, shown};

/// Take textures out of your mod. Their files go into a backup
#[derive(clap::Args)]
#[command(after_help = help(&[
    "vtex remove MyMod HUM_F_NKD_Body_A",
    "vtex remove MyMod --unpainted",
]))]
pub struct Args {
    /// The mod's folder
    #[arg(value_name = "MOD_DIR")]
    folder: PathBuf,
    /// The items or textures to take out
    #[arg(value_name = "NAME", required_unless_present = "unpainted")]
    names: Vec<String>,
    /// Take out every texture in which nothing is painted
    #[arg(long, conflicts_with = "names")]
    unpainted: bool,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = RemoveOptions::default();
    options.names = args.names;
    options.unpainted = args.unpainted;
    console.summary(&summary(&ops::remove(&args.folder, &options, console)?));
    Ok(Status::Done)
}

fn summary(report: &RemoveReport) -> String {
    let Some(backup) = &report.backup else {
        return "No texture is known to be unpainted, so nothing was removed.".to_owned();
    };
    format!(
        "Removed {}: {}.\nWhat was taken away is in {}.\nTo update the game, run: {}",
        counted(report.textures.len(), "texture"),
        printable(&report.textures.join(", ")),
        shown(backup),
        remedies::command(&report.folder, &ModStep::Install)
    )
}
