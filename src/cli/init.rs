use std::path::PathBuf;

use vtex::ops::{self, InitOptions, InitReport, Placement, Unplaced};
use vtex::{Observer, Result};

use super::{Console, Status, help, shell, text};
use crate::words::{counted, printable, shown};

const GROUPING: &str = "Pictures are grouped by how their names end, such as _BM, _NM and _PM, or \
                        _BaseColor and _Roughness.";

/// Write the config XML for a folder of pictures
#[derive(clap::Args)]
#[command(after_help = help(&["vtex init cloaks --name Cloaks"]) + "\n\n" + GROUPING)]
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
    warn_of_unplaced(&report.unplaced, console);
    console.summary(&summary(&report));
    Ok(Status::Done)
}

pub fn warn_of_unplaced(files: &[Unplaced], console: &Console) {
    for Unplaced { path, reason, .. } in files {
        console.warn(&format!("{} was left out. {reason}", shown(path)));
    }
}

/// Where the pictures of one texture went. It ends its last line.
pub fn table_of<'a>(placements: impl IntoIterator<Item = &'a Placement>) -> String {
    let row = |placement: &Placement| {
        let file = placement.path.as_ref().and_then(|path| path.file_name());
        let file = file.map_or("no picture".to_owned(), |name| shown(name.as_ref()));
        let remark = placement.remark.clone().unwrap_or_default();
        vec![
            placement.layer_name.clone(),
            placement.part.clone(),
            file,
            remark,
        ]
    };
    let table = text::table(
        &["Layer", "Part", "Comes from", ""],
        placements.into_iter().map(row),
    );
    table.lines().map(|line| format!("  {line}\n")).collect()
}

fn summary(report: &InitReport) -> String {
    let count = counted(report.textures.len(), "texture");
    let mut text = format!("Wrote {} with {count}:", shown(&report.config));
    for name in &report.textures {
        text += &format!("\n  {}", printable(name));
    }
    for of_one in report.placements.chunk_by(|a, b| a.texture == b.texture) {
        text += &format!(
            "\n\n{}\n{}",
            printable(&of_one[0].texture),
            table_of(of_one)
        );
    }
    let is_gtex_name =
        |name: &String| name.len() == 32 && name.chars().all(|c| c.is_ascii_hexdigit());
    if !report.textures.iter().all(is_gtex_name) {
        text += "\nTo replace one of the game's textures, change the Name to its GTex name, which \
                 `vtex find` shows.";
    }
    text + &format!("\nTo build: vtex build {}", shell::path(&report.config))
}
