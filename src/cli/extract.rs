use std::path::PathBuf;

use clap::ValueEnum;
use vtex::Result;
use vtex::ops::{self, ExtractOptions, ExtractReport, FileFormat, Naming, Outcome};

use super::{Console, Status, source_help, text};

/// More files than this are only counted.
const MAX_LISTED: usize = 12;

/// Write textures as DDS, PNG or TGA files, with the config that builds them again
#[derive(clap::Args)]
#[command(after_help = source_help(&[
    "vtex extract Cloaks.gts -o cloaks",
    "vtex extract Data \"HUM_F_NKD_*\" --layer Albedo --format png --names readable -o skins",
    "vtex extract Data HUM_F_NKD_Body_A --mod MyMod --format png -o work",
]))]
pub struct Args {
    /// Where the textures are
    source: PathBuf,
    /// The textures to write [default: all]
    #[arg(value_name = "NAME")]
    textures: Vec<String>,
    /// The folder to write to [default: the current one]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// A layer to write, by index or name; repeat for more [default: all]
    #[arg(long = "layer", value_name = "L")]
    layers: Vec<String>,
    /// The kind of file
    #[arg(long, value_enum, ignore_case = true, default_value = "dds")]
    format: Format,
    /// Write DDS files without mips
    #[arg(long)]
    no_mips: bool,
    /// Start at the first mip that is no larger than this
    #[arg(long, value_name = "PX", value_parser = clap::value_parser!(u32).range(1..))]
    max_size: Option<u32>,
    /// Name files <gtex>_0, _1, _2, or <readable name>_BM, _NM, _PM
    #[arg(long, value_enum, ignore_case = true, default_value = "gtex")]
    names: Names,
    /// Turn PNG and TGA pictures upside down, as some other games store them
    #[arg(long)]
    flip: bool,
    /// Lay out a mod of this name in DIR, or add to it
    #[arg(long = "mod", value_name = "MOD_NAME")]
    mod_name: Option<String>,
    /// Overwrite files that have other content
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Dds,
    Png,
    Tga,
}

#[derive(Clone, Copy, ValueEnum)]
enum Names {
    Gtex,
    Readable,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = ExtractOptions::default();
    (options.names, options.layers, options.mod_name) = (args.textures, args.layers, args.mod_name);
    (
        options.no_mips,
        options.max_size,
        options.flip,
        options.force,
    ) = (args.no_mips, args.max_size, args.flip, args.force);
    options.format = match args.format {
        Format::Dds => FileFormat::Dds,
        Format::Png => FileFormat::Png,
        Format::Tga => FileFormat::Tga,
    };
    options.naming = match args.names {
        Names::Gtex => Naming::Gtex,
        Names::Readable => Naming::Readable,
    };
    let report = ops::extract(
        &args.source,
        &args.output.unwrap_or_default(),
        &options,
        console,
    )?;
    console.summary(&summary(&report, options.mod_name.is_some(), console));
    Ok(console.failures(&report.failures))
}

fn summary(report: &ExtractReport, is_mod: bool, console: &Console) -> String {
    let with = |outcome| {
        report
            .files
            .iter()
            .filter(move |file| file.outcome == outcome)
    };
    let textures = text::count(
        report.files.chunk_by(|a, b| a.texture == b.texture).count(),
        "texture",
    );
    let written = with(Outcome::Written).count();
    let mut counts = format!("{} written", text::count(written, "file"));
    for (count, what) in [
        (with(Outcome::Unchanged).count(), "unchanged"),
        (with(Outcome::Kept).count(), "kept"),
    ] {
        counts.extend((count > 0).then(|| format!(", {count} {what}")));
    }
    let mut lines = vec![format!(
        "Extracted {textures} in {:.2} s: {counts}",
        console.elapsed().as_secs_f64()
    )];
    lines.extend(
        with(Outcome::Written)
            .filter(|_| written <= MAX_LISTED)
            .map(|file| format!("  {} ({})", text::path(&file.path), file.size)),
    );
    if let Some(config) = report.config.as_ref().filter(|_| !report.files.is_empty()) {
        lines.push(format!(
            "To build: vtex build {}{}",
            text::argument(config),
            if is_mod { " --mappings" } else { "" }
        ));
    }
    lines.join("\n")
}
