use std::path::PathBuf;

use vtex::Result;
use vtex::ops::{self, ChangedLayer, ChangedPixels, DiffOptions, DiffReport};

use super::{Console, Status, source_help};
use crate::words::{counted, listed_paths, printable, shown};

/// Compare the textures of two tile sets or config XMLs, whatever their layout
#[derive(clap::Args)]
#[command(after_help = source_help(&[
    "vtex diff Old.gts New.gts --images changes",
    "vtex diff game MyMod.pak --common",
    "vtex diff Built/Cloaks.gts VTexConfig.xml",
]))]
pub struct Args {
    /// The earlier SOURCE or config XML
    a: PathBuf,
    /// The later SOURCE or config XML
    b: PathBuf,
    /// The textures to compare [default: all]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Compare only the textures that both have
    #[arg(long)]
    common: bool,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
    /// Draw before, after and a heat map of each changed layer into this folder
    #[arg(long, value_name = "DIR")]
    images: Option<PathBuf>,
    /// Where the configs' paths start [default: found as by build]
    #[arg(long, value_name = "MOD_ROOT")]
    root: Option<PathBuf>,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = DiffOptions::default();
    options.names = args.names;
    options.common = args.common;
    options.images = args.images;
    options.root = args.root;
    let report = ops::diff(&args.a, &args.b, &options, console)?;
    if args.json {
        console.json(&report);
    } else {
        for line in lines(&report) {
            console.print(&printable(&line));
        }
        console.summary(&summary(&report));
    }
    if report.not_compared.is_empty() {
        return Ok(Status::answer(report.is_equal()));
    }
    let verb = if report.missing_files.len() == 1 {
        "does"
    } else {
        "do"
    };
    console.error(&format!(
        "The pixels of {} were not compared, since {} {verb} not exist. A tile set needs its page \
        files beside it.",
        counted(report.not_compared.len(), "texture"),
        listed_paths(&report.missing_files)
    ));
    Ok(Status::Failed)
}

fn summary(report: &DiffReport) -> String {
    let mut text = if report.is_equal() && report.unchanged == 0 {
        "There is no texture that both have.".to_owned()
    } else if report.is_equal() {
        format!("Equal: {}.", counted(report.unchanged, "texture"))
    } else {
        counts(report)
    };
    if report.mod_differences > 0 {
        let ways = counted(report.mod_differences, "other way");
        text += &format!(" But the mods differ in {ways}: see the notes.");
    }
    text
}

fn counts(report: &DiffReport) -> String {
    let mut text = format!(
        "{} added, {} removed, {} changed, {} unchanged.",
        report.added.len(),
        report.removed.len(),
        report.changed.len(),
        report.unchanged
    );
    if !report.not_compared.is_empty() {
        let textures = counted(report.not_compared.len(), "texture");
        text += &format!(" Of {textures}, only the indexes were compared.");
    }
    text
}

fn lines(report: &DiffReport) -> Vec<String> {
    let label = |gtex: &String| match report.readable_names.get(gtex) {
        Some(name) => format!("{gtex}  {name}"),
        None => gtex.clone(),
    };
    let mut lines = Vec::new();
    lines.extend(report.notes.iter().map(|note| format!("note     {note}")));
    lines.extend(
        report
            .added
            .iter()
            .map(|gtex| format!("added    {}", label(gtex))),
    );
    lines.extend(
        report
            .removed
            .iter()
            .map(|gtex| format!("removed  {}", label(gtex))),
    );
    for texture in &report.changed {
        lines.push(format!("changed  {}", label(&texture.name)));
        for layer in &texture.layers {
            lines.push(format!("  {}: {}", layer.name, change(layer)));
            lines.extend(
                layer
                    .image
                    .iter()
                    .map(|image| format!("    See {}", shown(image))),
            );
        }
    }
    lines
}

fn change(layer: &ChangedLayer) -> String {
    let size = match (layer.before, layer.after) {
        (Some(before), Some(after)) if before == after => after.to_string(),
        (Some(before), Some(after)) => format!("resized from {before} to {after}"),
        (None, Some(after)) => format!("added, {after}"),
        (_, None) => "removed".to_owned(),
    };
    match layer.pixels {
        Some(pixels) => format!("{size}. {}", pixel_change(pixels)),
        None if layer.mip.is_some() => {
            format!("{size}. The pixels are equal, and only stored differently.")
        }
        None => format!("{size}."),
    }
}

fn pixel_change(pixels: ChangedPixels) -> String {
    let ChangedPixels {
        mip,
        share,
        area,
        psnr,
        ..
    } = pixels;
    let share = if share < 0.0001 {
        "under 0.01%".to_owned()
    } else {
        format!("{:.2}%", 100.0 * share)
    };
    let measures = format!(
        "{share} of the pixels differ, within {} at {},{} (PSNR {psnr:.1} dB)",
        area.size(),
        area.x,
        area.y
    );
    match mip {
        0 => format!("At full size, {measures}."),
        _ => format!(
            "The full-size pixels are equal, and only the smaller mips differ. \
            In mip {mip}, {measures}."
        ),
    }
}
