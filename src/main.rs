//! The `vtex` program: a thin layer over the library.

mod cli;
// The library has this file too. Sharing it so keeps it out of the public API.
#[allow(dead_code, reason = "the program needs only some of it")]
mod words;

fn main() -> std::process::ExitCode {
    cli::run()
}
