use std::path::PathBuf;

use vtex::{Result, ops};

use super::{Console, Status, source_help};

/// Print all that is in tile sets and page files as JSON, but for the tiles' pixels
#[derive(clap::Args)]
#[command(after_help = source_help(&[
    "vtex dump Cloaks.gts > cloaks.json",
    "vtex dump Cloaks.gtp",
]))]
pub struct Args {
    /// The tile sets, or one page file, which needs no .gts
    source: PathBuf,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let dump = ops::dump(&args.source)?;
    console.json(&dump);
    Ok(console.failures(&dump.into_failures()))
}
