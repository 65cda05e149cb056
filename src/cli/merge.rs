use std::path::PathBuf;

use vtex::ops::{self, MergeOptions, MergeReport, PatchReport};
use vtex::{ModStep, Result};

use super::writing::{self, MappingsArg};
use super::{Console, Status, remedies, source_help};
use crate::words::{counted, listed_names, printable, shown};

/// Make one tile set from tile sets and config XMLs. Where two have one texture, the later wins
#[derive(clap::Args)]
#[command(after_help = source_help(&[
    "vtex merge Hair.gts Skin.gts -o All.gts",
    "vtex merge mods --mod Patch",
    "vtex merge Big.gts patch.xml -o Big.gts",
    "vtex merge MyMod.pak --only \"DRO_*\" -o Public/Drow/Drow.gts --mappings",
]))]
pub struct Args {
    /// A SOURCE, or a config XML, which replaces only the layers that it names
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// The tile set to write, which may be one of the inputs
    #[arg(short, long, value_name = "OUT.gts", required_unless_present = "patch")]
    output: Option<PathBuf>,
    /// Make a patch mod in this folder, with every texture that the enabled mods map
    #[arg(long = "mod", value_name = "MOD_DIR", conflicts_with_all = ["output", "root", "only", "exclude", "mappings"])]
    patch: Option<PathBuf>,
    /// Where the configs' paths start [default: found as by build]
    #[arg(long, value_name = "MOD_ROOT")]
    root: Option<PathBuf>,
    /// Take only this texture; repeat for more
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// Leave this texture out; repeat for more
    #[arg(long, value_name = "NAME")]
    exclude: Vec<String>,
    #[command(flatten)]
    mappings: MappingsArg,
    /// Print the report as JSON, for scripts
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    if let Some(folder) = &args.patch {
        let report = ops::patch(&args.inputs, folder, console)?;
        if args.json {
            console.json_with_warnings(&report);
        } else {
            console.summary(&patch_summary(&report, console));
        }
        return Ok(console.failures(&report.failures));
    }
    let mut options = MergeOptions::default();
    options.root = args.root;
    options.only = args.only;
    options.exclude = args.exclude;
    options.mappings = args.mappings.into();
    let report = ops::merge(
        &args.inputs,
        &args.output.unwrap_or_default(),
        &options,
        console,
    )?;

    if args.json {
        console.json_with_warnings(&report);
    } else {
        console.summary(&summary(&report, console));
    }
    Ok(Status::Done)
}

fn summary(report: &MergeReport, console: &Console) -> String {
    let mut summary = writing::summary("Merged into", &report.set, console);
    for texture in &report.replaced {
        let replacement = format!(
            "{} of {} with the one in {}",
            printable(&texture.name),
            shown(&texture.from),
            shown(&texture.by)
        );
        summary += &writing::fact_line("replaced", &replacement);
    }
    summary
}

fn patch_summary(report: &PatchReport, console: &Console) -> String {
    let mods = format!(
        "{}: {}",
        counted(report.mods.len(), "mod"),
        listed_names(&report.mods)
    );
    format!(
        "{}{}\nKeep those mods enabled, and enable the patch last. It holds other people's art, \
         so do not share it.\nTo install it: {}",
        writing::summary("Merged into", &report.set, console),
        writing::fact_line("from", &mods),
        remedies::command(&report.folder, &ModStep::Install)
    )
}
