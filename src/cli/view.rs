use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use vtex::view::{ViewOptions, Viewer};
use vtex::{Observer, Result};

use super::{Cli, Console, Status, source_help};

/// Look at textures in your browser, and make a mod there
#[derive(clap::Args)]
#[command(after_help = source_help(&[
    "vtex view",
    "vtex view MyMod",
    "vtex view New.pak --against Old.pak",
]))]
pub struct Args {
    /// What to show. A config or a mod's folder follows your painting [default: game]
    #[arg(value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// What to compare textures with [default: the game]
    #[arg(long, value_name = "SOURCE")]
    against: Option<PathBuf>,
    /// The folder for the mods that you make [default: vtex in your documents]
    #[arg(long, value_name = "DIR")]
    work: Option<PathBuf>,
    /// The language of items' names [default: English]
    #[arg(long)]
    language: Option<String>,
    /// The port on this computer [default: a free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address, and do not open the browser
    #[arg(long)]
    no_open: bool,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = ViewOptions::default();
    options.sources = args.sources;
    options.against = args.against;
    options.work = args.work;
    options.language = args.language;
    options.port = args.port.unwrap_or(0);

    let viewer = Viewer::open(&options, console)?;
    let address = viewer.address();
    console.print(&address);
    console.summary("The viewer is at that address. To end it, press Ctrl-C or close this window.");
    if !args.no_open && open::that_detached(&address).is_err() {
        console.warn("vtex cannot open your browser. Open it yourself, and paste the address.");
    }
    viewer.serve(console)?;
    Ok(Status::Done)
}

/// The command line with `view` put in, if it starts with a file or a folder and not a command.
pub fn for_dropped_path(words: &[OsString]) -> Option<Vec<OsString>> {
    let first = words.get(1)?;
    let is_command = first == "help" || Cli::command().find_subcommand(first).is_some();
    if is_command || !Path::new(first).exists() {
        return None;
    }
    let mut words = words.to_vec();
    words.insert(1, "view".into());
    Some(words)
}

/// On Windows, the window of a program that something was dropped on closes with the program.
pub fn keep_window_open() {
    if cfg!(windows) && io::stdin().is_terminal() {
        let _ = writeln!(io::stderr(), "Press Enter to close this window.");
        let _ = io::stdin().read_line(&mut String::new());
    }
}
