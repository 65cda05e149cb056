use std::path::PathBuf;

use vtex::Result;
use vtex::ops::{self, Fault, FaultCode, Severity, VerifyReport};

use super::{Console, Status, remedies, source_help};
use crate::words::{counted, printable, quoted, shown};

/// How many faults of one kind are shown for one file.
const MAX_PER_FILE: usize = 3;
/// How many files are shown for one kind of warning. Every file with an error is.
const MAX_FILES_WITH_WARNING: usize = 20;

/// Find out why a texture is black: check tile sets, mods and their mappings as the game sees them
#[derive(clap::Args)]
#[command(after_help = source_help(&[
    "vtex verify Cloaks.gts",
    "vtex verify path/to/MyMod",
    "vtex verify game mods",
]))]
pub struct Args {
    /// What to check, all together. A mod's config stands for the mod
    #[arg(value_name = "SOURCE", required = true)]
    sources: Vec<PathBuf>,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut report = ops::verify(&args.sources, console)?;
    for fault in &mut report.faults {
        fault.remedy = remedies::after(&fault.remedy, &fault.action);
    }
    if args.json {
        console.json(&report);
    } else {
        print_faults(&report.faults, ", which --json lists", console);
        console.summary(&summary(&report));
    }
    let mut unreadable = report
        .faults
        .iter()
        .filter(|fault| fault.code == FaultCode::UnreadableIndex);
    console.hint(unreadable.find_map(|fault| console.command_line.wrong_kind(&fault.path)));
    Ok(Status::answer(report.is_sound()))
}

/// By kind, with errors first. `list_all` ends the sentence on those that are left out.
pub fn print_faults(faults: &[Fault], list_all: &str, console: &Console) {
    let mut faults: Vec<&Fault> = faults.iter().collect();
    faults.sort_by_key(|fault| {
        (
            fault.severity != Severity::Error,
            fault.code,
            &fault.remedy,
            &fault.path,
        )
    });
    for of_one_kind in faults.chunk_by(|a, b| a.code == b.code && a.remedy == b.remedy) {
        console.print(&section(of_one_kind, list_all));
    }
}

/// What the faults of one kind mean, where they are, and the remedy.
fn section(faults: &[&Fault], list_all: &str) -> String {
    let Fault {
        severity,
        code,
        remedy,
        ..
    } = faults[0];
    let files: Vec<&[&Fault]> = faults.chunk_by(|a, b| a.path == b.path).collect();
    let (label, most_files) = match severity {
        Severity::Error => ("error", files.len()),
        _ => ("warning", MAX_FILES_WITH_WARNING),
    };
    let mut text = format!("{label}[{code}] {}\n", code.meaning());
    for of_one_file in files.iter().take(most_files) {
        text += &file_lines(of_one_file, list_all);
    }
    if files.len() > most_files {
        let others = counted(files.len() - most_files, "more file");
        text += &format!("  The same goes for {others}{list_all}.\n");
    }
    text + &format!("  What to do: {}\n", remedy.replace('\n', "\n  "))
}

fn file_lines(faults: &[&Fault], list_all: &str) -> String {
    let path = shown(&faults[0].path);
    let mut text = match &faults[0].mod_name {
        Some(name) => format!("  {}: {path}\n", quoted(name)),
        None => format!("  {path}\n"),
    };
    for fault in faults.iter().take(MAX_PER_FILE) {
        text += &format!("    {}\n", printable(&fault.message));
    }
    if faults.len() > MAX_PER_FILE {
        text += &format!("    There are more like it{list_all}.\n");
    }
    text
}

fn summary(report: &VerifyReport) -> String {
    let faults = report.faults.iter();
    let errors = faults
        .filter(|fault| fault.severity == Severity::Error)
        .count();
    let found = match report.faults.len() {
        0 => "no faults".to_owned(),
        all => format!(
            "{}, {}",
            counted(errors, "error"),
            counted(all - errors, "warning")
        ),
    };
    let mut checked = counted(report.tile_sets, "tile set");
    if report.plain_textures > 0 {
        checked += &format!(" and {}", counted(report.plain_textures, "plain texture"));
    }
    format!("Checked {checked}: {found}.")
}
