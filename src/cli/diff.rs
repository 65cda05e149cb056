use std::path::PathBuf;

use vtex::ops::{self, ChangedLayer, DiffOptions, DiffReport};
use vtex::{Result, printable};

use super::{Console, Status, source_help, text};

/// Compare the textures of two tile sets or config XMLs, whatever their layout
#[derive(clap::Args)]
#[command(after_help = source_help(&["vtex diff Old.gts New.gts --images changes", "vtex diff Built/Cloaks.gts VTexConfig.xml"]))]
pub struct Args {
    /// The earlier SOURCE or config XML
    a: PathBuf,
    /// The later SOURCE or config XML
    b: PathBuf,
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
    (options.images, options.root) = (args.images, args.root);
    let report = ops::diff(&args.a, &args.b, &options, console)?;
    if args.json {
        console.json(&report);
    } else {
        lines(&report)
            .iter()
            .for_each(|line| console.print(&printable(line)));
        let DiffReport {
            added,
            removed,
            changed,
            unchanged,
            ..
        } = &report;
        console.summary(&match report.is_equal() {
            true => format!("Equal: {}.", text::count(*unchanged, "texture")),
            false => format!(
                "{} added, {} removed, {} changed, {unchanged} unchanged.",
                added.len(),
                removed.len(),
                changed.len()
            ),
        });
    }
    Ok(Status::answer(report.is_equal()))
}

fn lines(report: &DiffReport) -> Vec<String> {
    let mut lines: Vec<_> = report
        .notes
        .iter()
        .map(|note| format!("note     {note}"))
        .collect();
    lines.extend(report.added.iter().map(|name| format!("added    {name}")));
    lines.extend(report.removed.iter().map(|name| format!("removed  {name}")));
    for texture in &report.changed {
        lines.push(format!("changed  {}", texture.name));
        for layer in &texture.layers {
            lines.push(format!("  {}: {}", layer.name, change(layer)));
            lines.extend(
                layer
                    .image
                    .iter()
                    .map(|image| format!("    see {}", text::path(image))),
            );
        }
    }
    lines
}

fn change(layer: &ChangedLayer) -> String {
    let mut parts = vec![match (layer.before, layer.after) {
        (Some(before), Some(after)) if before == after => after.to_string(),
        (Some(before), Some(after)) => format!("resized from {before} to {after}"),
        (None, Some(after)) => format!("added, {after}"),
        (_, None) => "removed".to_owned(),
    }];
    if let (Some(share), Some(area), Some(mip)) = (layer.changed_share, layer.area, layer.mip) {
        let share = if share < 0.0001 {
            "under 0.01%".to_owned()
        } else {
            format!("{:.2}%", 100.0 * share)
        };
        let which = if mip == 0 {
            String::new()
        } else {
            format!(" of mip {mip}")
        };
        parts.push(format!(
            "{share} of blocks{which} differ, within {} at {},{}",
            area.size(),
            area.x,
            area.y
        ));
        parts.push(layer.psnr.map_or_else(
            || "pixels are equal".to_owned(),
            |psnr| format!("PSNR {psnr:.1} dB"),
        ));
    }
    parts.join("; ")
}
