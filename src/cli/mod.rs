//! One file for each subcommand: arguments in, tables or JSON out.

mod add;
mod build;
mod completions;
mod console;
mod diff;
mod dump;
mod extract;
mod find;
mod hints;
mod info;
mod init;
mod interrupts;
mod merge;
mod meta;
mod model;
mod pack;
mod panics;
mod preview;
mod remedies;
mod remove;
mod revert;
mod shell;
mod status;
mod text;
mod users;
mod verify;
#[cfg(feature = "view")]
mod view;
mod writing;

use std::ffi::OsString;
use std::num::NonZeroU16;
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use console::Console;
use hints::CommandLine;

/// More would only cost memory.
const MAX_THREADS: usize = 256;

const TERMS: &str = "\
A SOURCE is `game`, `mods`, a folder, a .gts, a .gtp, a .pak, or a path into a .pak.
A NAME is that of an item, a character or a texture, in any letter case. * and ? are wildcards.";

const STATUSES: &str = "\
The exit status is 0 if all is well, 1 for differences, faults or nothing found, \
and 2 for a failure.";

/// Find, extract, build, pack and check the virtual textures (.gts, .gtp) of Baldur's Gate 3
#[derive(Parser)]
#[command(name = "vtex", bin_name = "vtex", version, max_term_width = 110)]
#[command(after_help = source_help(&[
    "vtex view",
    "vtex find game wavemother",
    r#"vtex add MyMod "Wavemother's Robe""#,
    "vtex status MyMod", "vtex pack MyMod --install",
    "vtex verify game mods",
]) + "\n\n" + STATUSES)]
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
    #[cfg(feature = "view")]
    View(view::Args),
    Find(find::Args),
    Add(add::Args),
    Status(status::Args),
    Pack(pack::Args),
    Revert(revert::Args),
    Remove(remove::Args),
    Meta(meta::Args),
    Model(model::Args),
    Info(info::Args),
    Dump(dump::Args),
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
    let words: Vec<OsString> = std::env::args_os().collect();
    #[cfg(feature = "view")]
    if let Some(words) = view::for_dropped_path(&words) {
        let status = run_words(words);
        if matches!(status, Status::Failed) {
            view::keep_window_open();
        }
        return ExitCode::from(status as u8);
    }
    ExitCode::from(run_words(words) as u8)
}

fn run_words(words: Vec<OsString>) -> Status {
    let command_line = CommandLine::new(words.iter().cloned());
    match Cli::try_parse_from(words) {
        Ok(cli) => {
            let console = Console::new(command_line, cli.quiet);
            panics::reported_if_fatal(AssertUnwindSafe(|| console.finish(cli.run(&console))))
        }
        Err(refusal) => explain(&refusal, command_line),
    }
}

/// Prints the help that was asked for, or why the command line makes no sense.
fn explain(refusal: &clap::Error, command_line: CommandLine) -> Status {
    let _ = refusal.print();
    if !refusal.use_stderr() {
        return Status::Done;
    }
    let hint = command_line.hint();
    Console::new(command_line, false).hint(hint);
    Status::Failed
}

impl Cli {
    fn run(self, console: &Console) -> Status {
        // To rayon, 0 means one for each core.
        let threads = usize::from(self.threads.map_or(0, NonZeroU16::get)).min(MAX_THREADS);
        if let Err(error) = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_global()
        {
            console.error(&format!(
                "vtex cannot start its threads ({error}). Try fewer, with -j."
            ));
            return Status::Failed;
        }
        // That file would be overwritten, or the input left out.
        if let Some(slip) = console.command_line.input_taken_for_mappings() {
            console.error(&slip);
            return Status::Failed;
        }
        if self.command.writes_files() {
            interrupts::catch();
        }
        let outcome = self.command.run(console);
        outcome.unwrap_or_else(|error| console.failures(&[error]))
    }
}

impl Command {
    fn writes_files(&self) -> bool {
        !matches!(
            self,
            Self::Info(_)
                | Self::Dump(_)
                | Self::Status(_)
                | Self::Find(_)
                | Self::Verify(_)
                | Self::Completions(_)
        )
    }

    fn run(self, console: &Console) -> vtex::Result<Status> {
        match self {
            #[cfg(feature = "view")]
            Self::View(args) => view::run(args, console),
            Self::Info(args) => info::run(args, console),
            Self::Dump(args) => dump::run(&args, console),
            Self::Find(args) => find::run(args, console),
            Self::Add(args) => add::run(args, console),
            Self::Status(args) => status::run(&args, console),
            Self::Pack(args) => pack::run(args, console),
            Self::Revert(args) => revert::run(args, console),
            Self::Remove(args) => remove::run(args, console),
            Self::Meta(args) => meta::run(args, console),
            Self::Model(args) => model::run(args, console),
            Self::Extract(args) => extract::run(args, console),
            Self::Init(args) => init::run(args, console),
            Self::Build(args) => build::run(args, console),
            Self::Merge(args) => merge::run(args, console),
            Self::Diff(args) => diff::run(args, console),
            Self::Verify(args) => verify::run(args, console),
            Self::Preview(args) => preview::run(args, console),
            Self::Completions(args) => Ok(completions::run(&args, console)),
        }
    }
}
