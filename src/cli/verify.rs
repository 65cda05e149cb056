use std::path::PathBuf;

use vtex::ops::{self, Severity};
use vtex::{Result, printable};

use super::{Console, Status, source_help, text};

/// Find out why a texture is black: check tile sets, the game's rules, clashes between sets, and mappings
#[derive(clap::Args)]
#[command(after_help = source_help(&["vtex verify Cloaks.gts", "vtex verify path/to/MyMod", "vtex verify First.pak Second.pak --json"]))]
pub struct Args {
    /// What to check. Sets are also checked against each other
    #[arg(value_name = "SOURCE", required = true)]
    sources: Vec<PathBuf>,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let report = ops::verify(&args.sources, console)?;
    if args.json {
        console.json(&report);
        return Ok(Status::answer(report.is_sound()));
    }
    for alike in report
        .faults
        .chunk_by(|a, b| a.code == b.code && a.path == b.path)
    {
        let (first, messages) = (
            &alike[0],
            alike
                .iter()
                .map(|fault| format!("  {}\n", printable(&fault.message))),
        );
        let severity = if first.severity == Severity::Error {
            "error"
        } else {
            "warning"
        };
        console.print(&format!(
            "{severity}[{}] {}\n{}  remedy: {}",
            first.code,
            text::path(&first.path),
            messages.collect::<String>(),
            first.remedy
        ));
    }
    let errors = report
        .faults
        .iter()
        .filter(|fault| fault.severity == Severity::Error)
        .count();
    let found = match report.faults.len() {
        0 => "no faults".to_owned(),
        all => format!(
            "{}, {}",
            text::count(errors, "error"),
            text::count(all - errors, "warning")
        ),
    };
    console.summary(&format!(
        "Checked {}: {found}.",
        text::count(report.tile_sets, "tile set")
    ));
    Ok(Status::answer(report.is_sound()))
}
