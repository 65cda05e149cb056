use std::path::PathBuf;

use vtex::ops::{self, InitOptions};
use vtex::{Observer, Result, printable};

use super::{Console, Status, help, text};

/// Write the config XML for a folder of pictures
#[derive(clap::Args)]
#[command(after_help = help(&["vtex init cloaks --name Cloaks"])
    + "\n\nPictures are grouped by how their names end: _0/_1/_2, _BM/_NM/_PM, _Albedo/_Normal/_Physical or _CLEA/_NM/_HMVY.")]
pub struct Args {
    /// The folder of pictures
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The tile set's name [default: the folder's]
    #[arg(long)]
    name: Option<String>,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = InitOptions::default();
    options.name = args.name;
    let report = ops::init(&args.folder, &options, console)?;
    report.unplaced.iter().for_each(|file| {
        console.warn(&format!(
            "left out {}: {}",
            text::path(&file.path),
            file.reason
        ))
    });

    let mut lines = vec![format!(
        "Wrote {} with {}:",
        text::path(&report.config),
        text::count(report.textures.len(), "texture")
    )];
    lines.extend(
        report
            .textures
            .iter()
            .map(|name| format!("  {}", printable(name))),
    );
    if report
        .textures
        .iter()
        .any(|name| name.len() != 32 || !name.chars().all(|c| c.is_ascii_hexdigit()))
    {
        lines.push("To replace one of the game's textures, change the Name to its GTex name, which `vtex find` shows.".to_owned());
    }
    lines.push(format!(
        "To build: vtex build {}",
        text::argument(&report.config)
    ));
    console.summary(&lines.join("\n"));
    Ok(Status::Done)
}
