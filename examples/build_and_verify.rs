//! Builds a config, showing any warnings, and checks the result.
//!
//!     cargo run --example build_and_verify -- samples/Heraldry/Mods/Heraldry/VTexConfig.xml

#![allow(clippy::print_stdout, clippy::print_stderr)]

use std::path::PathBuf;

use vtex::ops::{self, BuildOptions};

struct Warnings;

impl vtex::Observer for Warnings {
    fn warn(&self, message: &str) {
        eprintln!("warning: {message}");
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let config = PathBuf::from(std::env::args_os().nth(1).ok_or("give a config XML")?);
    let mut options = BuildOptions::default();
    options.fast = true;

    let set = ops::build(&config, &options, &Warnings)?;
    println!(
        "built {}: {} tiles in {} bytes",
        set.path.display(),
        set.tiles,
        set.bytes
    );

    let report = ops::verify(&[set.path], &Warnings)?;
    for fault in &report.faults {
        println!("[{}] {}; {}", fault.code, fault.message, fault.remedy);
    }
    if report.is_sound() {
        Ok(())
    } else {
        Err("the set has faults".into())
    }
}
