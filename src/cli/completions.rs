use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Console, Status, help};

/// Print the script that makes a shell complete vtex's commands
#[derive(clap::Args)]
#[command(after_help = help(&[
    "vtex completions powershell >> $PROFILE",
    "vtex completions bash > ~/.local/share/bash-completion/completions/vtex",
]))]
pub struct Args {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn run(args: &Args, console: &Console) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "vtex", &mut script);
    let script = String::from_utf8_lossy(&script);
    console.print(&script.trim_end().replace('\t', "    "));
    Status::Done
}
