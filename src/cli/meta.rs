use std::path::PathBuf;

use vtex::ops::{self, MetaOptions, MetaReport};
use vtex::{ModStep, Result};

use super::{Console, Status, help, remedies};
use crate::words::{printable, shown};

/// Show or set your mod's name, author, description, version, folder and UUID
#[derive(clap::Args)]
#[command(after_help = help(&[
    "vtex meta MyMod",
    "vtex meta MyMod --name \"Blue Robes\" --mod-version 1.2",
    "vtex meta MyMod --folder BlueRobes",
]))]
pub struct Args {
    /// The mod's folder
    #[arg(value_name = "MOD_DIR")]
    root: PathBuf,
    /// The name that mod managers show
    #[arg(long, value_name = "TEXT")]
    name: Option<String>,
    /// Who made the mod
    #[arg(long, value_name = "TEXT")]
    author: Option<String>,
    /// What the mod does
    #[arg(long, value_name = "TEXT")]
    description: Option<String>,
    /// Up to four numbers
    #[arg(long, value_name = "1.2[.0.0]")]
    mod_version: Option<String>,
    /// Rename its folders under Mods and Public, its archive, and the paths that lead to them
    #[arg(long, value_name = "NAME")]
    folder: Option<String>,
    /// Give it a new UUID, which makes it another mod to the game
    #[arg(long)]
    new_uuid: bool,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = MetaOptions::default();
    options.name = args.name;
    options.author = args.author;
    options.description = args.description;
    options.version = args.mod_version;
    options.folder = args.folder;
    options.new_uuid = args.new_uuid;
    let report = ops::meta(&args.root, &options, console)?;
    if report.was_written {
        let next = remedies::command(&report.root, &ModStep::Install);
        console.summary(&format!(
            "{}\nTo update the game, run: {next}",
            details(&report)
        ));
    } else {
        console.print(&details(&report));
    }
    Ok(Status::Done)
}

fn details(report: &MetaReport) -> String {
    let Some(path) = &report.path else {
        return "The mod has no meta.lsx yet. It gets one when you set a detail, or pack it."
            .to_owned();
    };
    let mut text = shown(path);
    for (label, value) in [
        ("name", &report.name),
        ("author", &report.author),
        ("description", &report.description),
        ("version", &report.version),
        ("folder", &report.folder),
        ("UUID", &report.uuid),
    ] {
        let value = value.as_deref().filter(|value| !value.is_empty());
        text += &format!("\n  {label:<13}{}", printable(value.unwrap_or("(none)")));
    }
    text
}
