use std::path::PathBuf;

use vtex::ops::{self, MergeOptions};
use vtex::{Result, printable};

use super::build::{MappingsArg, summary};
use super::{Console, Status, source_help, text};

/// Make one tile set from tile sets and config XMLs; where a texture is in two, the later wins
#[derive(clap::Args)]
#[command(after_help = source_help(&[
    "vtex merge Hair.gts Skin.gts -o All.gts",
    "vtex merge Big.gts patch.xml -o Big.gts",
    "vtex merge MyMod.pak --only \"DRO_*\" -o Public/Drow/Drow.gts --mappings",
]))]
pub struct Args {
    /// A SOURCE or a config XML
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// The tile set to write, which may be one of the inputs
    #[arg(short, long, value_name = "OUT.gts")]
    output: PathBuf,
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
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = MergeOptions::default();
    (
        options.root,
        options.only,
        options.exclude,
        options.mappings,
    ) = (args.root, args.only, args.exclude, args.mappings.into());
    let report = ops::merge(&args.inputs, &args.output, &options, console)?;
    let replaced = report.replaced.iter().map(|texture| {
        format!(
            "\n  {:<11}{} of {} by that of {}",
            "replaced",
            printable(&texture.name),
            text::path(&texture.from),
            text::path(&texture.by)
        )
    });
    console.summary(&replaced.fold(
        summary("Merged into", &report.set, console),
        |summary, line| summary + &line,
    ));
    Ok(Status::Done)
}
