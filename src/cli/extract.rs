use std::path::PathBuf;

use clap::ValueEnum;
use vtex::Result;
use vtex::ops::{self, ExtractOptions, ExtractReport, FileFormat, Naming, Normals, Outcome};

use super::{Console, Status, shell, source_help};
use crate::words::{counted, shown};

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
    format: FormatArg,
    /// Write DDS files without mips
    #[arg(long)]
    no_mips: bool,
    /// Start at the first mip that is no larger than this
    #[arg(long, value_name = "PX", value_parser = clap::value_parser!(u32).range(1..))]
    max_size: Option<u32>,
    /// Name files <gtex>_0, _1, _2, or <readable name>_BM, _NM, _PM
    #[arg(long, value_enum, ignore_case = true, default_value = "gtex")]
    names: NamingArg,
    /// Turn PNG and TGA pictures upside down, as some other games store them
    #[arg(long)]
    flip: bool,
    /// Write PNG and TGA normal maps as ordinary ones, with X in red
    #[arg(long, value_enum, ignore_case = true)]
    normals: Option<NormalsArg>,
    /// Lay out a mod of this name in DIR, or add to it
    #[arg(long = "mod", value_name = "MOD_NAME")]
    mod_name: Option<String>,
    /// Point the config at these files where it has others. Nothing is overwritten
    #[arg(long)]
    switch: bool,
    /// Replace files that have other content, and keep the old ones in .vtex-backup
    #[arg(long)]
    force: bool,
    /// Also write plain textures, such as dye masks, heads and glow
    #[arg(long)]
    plain: bool,

    /// Print the report as JSON, for scripts
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FormatArg {
    Dds,
    Png,
    Tga,
}

impl From<FormatArg> for FileFormat {
    fn from(format: FormatArg) -> Self {
        match format {
            FormatArg::Dds => Self::Dds,
            FormatArg::Png => Self::Png,
            FormatArg::Tga => Self::Tga,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum NormalsArg {
    Directx,
    Opengl,
}

impl From<NormalsArg> for Normals {
    fn from(normals: NormalsArg) -> Self {
        match normals {
            NormalsArg::Directx => Self::DirectX,
            NormalsArg::Opengl => Self::OpenGl,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum NamingArg {
    Gtex,
    Readable,
}

impl Args {
    fn options(&self) -> ExtractOptions {
        let mut options = ExtractOptions::default();
        options.names = self.textures.clone();
        options.layers = self.layers.clone();
        options.format = self.format.into();
        options.no_mips = self.no_mips;
        options.max_size = self.max_size;
        options.naming = match self.names {
            NamingArg::Gtex => Naming::Gtex,
            NamingArg::Readable => Naming::Readable,
        };
        options.flip = self.flip;
        options.normals = self.normals.map(Normals::from);
        options.mod_name = self.mod_name.clone();
        options.switch = self.switch;
        options.force = self.force;
        options.plain = self.plain;
        options
    }
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let options = args.options();
    let report = ops::extract(
        &args.source,
        &args.output.unwrap_or_default(),
        &options,
        console,
    )?;
    if args.json {
        console.json_with_warnings(&report);
    } else {
        console.summary(&summary(&report, options.mod_name.is_some(), console));
    }
    Ok(console.failures(&report.failures))
}

fn summary(report: &ExtractReport, is_mod: bool, console: &Console) -> String {
    let files_with = |outcome| {
        report
            .files
            .iter()
            .filter(move |file| file.outcome == outcome)
    };
    let textures = report.files.chunk_by(|a, b| a.texture == b.texture).count();
    let written = files_with(Outcome::Written).count();
    let mut text = format!(
        "Extracted {} in {}: {} written",
        counted(textures, "texture"),
        console.elapsed_text(),
        counted(written, "file")
    );
    for (outcome, word) in [(Outcome::Unchanged, "unchanged"), (Outcome::Kept, "kept")] {
        let count = files_with(outcome).count();
        if count > 0 {
            text += &format!(", {count} {word}");
        }
    }
    if written <= MAX_LISTED {
        for file in files_with(Outcome::Written) {
            text += &format!("\n  {} ({})", shown(&file.path), file.size);
        }
    }
    if let Some(config) = report.config.as_ref().filter(|_| textures > 0) {
        let flags = if is_mod { " --mappings" } else { "" };
        text += &format!("\nTo build: vtex build {}{flags}", shell::path(config));
    }
    text
}
