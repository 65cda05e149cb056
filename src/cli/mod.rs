//! One file for each subcommand: arguments in, tables or JSON out.

mod build;
mod completions;
mod console;
mod diff;
mod extract;
mod find;
mod info;
mod init;
mod merge;
mod preview;
mod text;
mod verify;

use std::num::NonZeroU16;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use console::Console;

const TERMS: &str = "\
A SOURCE is a .gts; a .gtp; a .pak or any of its parts; ARCHIVE.pak/path/inside.gts; or a folder of these.
A NAME is a GTex name or a readable name, in any letter case, with * and ?.";

/// Inspect, extract, build, merge and compare the virtual textures (.gts, .gtp) of Baldur's Gate 3
#[derive(Parser)]
#[command(name = "vtex", bin_name = "vtex", version, max_term_width = 110, after_help = help(&[
    r#"vtex find "Baldurs Gate 3/Data" NKD_Body"#,
    r#"vtex extract "Baldurs Gate 3/Data" HUM_F_NKD_Body_A --mod MyMod --format png -o work"#,
    "vtex build work/Mods/MyMod/VTexConfig.xml --mappings",
    "vtex verify work",
]) + "\n\n" + TERMS + "\n\nExit status: 0 done, equal or sound; 1 differences, faults or nothing found; 2 failed.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Use this many threads [default: one for each core]
    #[arg(
        short = 'j',
        long,
        global = true,
        value_name = "N",
        display_order = 100
    )]
    threads: Option<NonZeroU16>,
    /// Show no progress and no summary
    #[arg(short, long, global = true, display_order = 100)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Info(info::Args),
    Find(find::Args),
    Extract(extract::Args),
    Init(init::Args),
    Build(build::Args),
    Merge(merge::Args),
    Diff(diff::Args),
    Verify(verify::Args),
    Preview(preview::Args),
    Completions(completions::Args),
}

/// The exit status.
#[derive(Clone, Copy)]
enum Status {
    Done = 0,
    /// Differences, faults, or nothing found.
    Negative = 1,
    Failed = 2,
}

impl Status {
    fn answer(is_positive: bool) -> Self {
        if is_positive {
            Self::Done
        } else {
            Self::Negative
        }
    }
}

/// The end of a help page.
fn help(examples: &[&str]) -> String {
    format!("Examples:\n  {}", examples.join("\n  "))
}

/// The same, for a command that takes a SOURCE.
fn source_help(examples: &[&str]) -> String {
    format!("{}\n\n{TERMS}", help(examples))
}

pub fn run() -> ExitCode {
    /// More would only cost memory.
    const MAX_THREADS: usize = 256;
    let cli = Cli::parse();
    let console = Console::new(cli.quiet);
    let threads = cli
        .threads
        .map_or(0, |threads| usize::from(threads.get()).min(MAX_THREADS));
    if let Err(error) = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_global()
    {
        console.error(&format!(
            "cannot start the threads ({error}); try fewer, with -j"
        ));
        return ExitCode::from(Status::Failed as u8);
    }
    let outcome = match cli.command {
        Command::Info(args) => info::run(args, &console),
        Command::Find(args) => find::run(args, &console),
        Command::Extract(args) => extract::run(args, console.catching_interrupts()),
        Command::Init(args) => init::run(args, console.catching_interrupts()),
        Command::Build(args) => build::run(args, console.catching_interrupts()),
        Command::Merge(args) => merge::run(args, console.catching_interrupts()),
        Command::Diff(args) => diff::run(args, console.catching_interrupts()),
        Command::Verify(args) => verify::run(args, &console),
        Command::Preview(args) => preview::run(args, console.catching_interrupts()),
        Command::Completions(args) => Ok(completions::run(&args, &console)),
    };
    let status = outcome.unwrap_or_else(|error| console.failures(&[error]));
    ExitCode::from(console.finish(status) as u8)
}
