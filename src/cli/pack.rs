use std::path::{Path, PathBuf};

use vtex::Result;
use vtex::ops::{self, Editions, PackOptions, PackReport};

use super::writing::{self, fact_line};
use super::{Console, Status, help, text, verify};
use crate::words::{counted, listed, printable, shown};

/// Build your mod, check it, and pack it into the .pak that players install
#[derive(clap::Args)]
#[command(after_help = help(&[
    "vtex pack MyMod --install",
    "vtex pack MyMod -o release/MyMod.pak",
    "vtex pack MyMod --option Blue --install",
    "vtex pack MyMod --all-options -o release",
]))]
pub struct Args {
    /// The mod's folder
    #[arg(value_name = "MOD_DIR")]
    folder: PathBuf,
    /// The archive to write [default: in the mod's folder]
    #[arg(short, long, value_name = "OUT.pak")]
    output: Option<PathBuf>,
    /// Also put it into your Mods folder
    #[arg(long)]
    install: bool,
    /// Pack the mod with the pictures in its folder Options/NAME
    #[arg(long, value_name = "NAME")]
    option: Option<String>,

    /// Write the mod's own archive, and one for each of its options
    #[arg(long, conflicts_with = "option")]
    all_options: bool,

    /// Also build this config, which is kept outside the mod, or all in this folder; repeat for more
    #[arg(long = "config", value_name = "CONFIG_OR_FOLDER")]
    configs: Vec<PathBuf>,
    /// Build everything anew, and take nothing from the last build
    #[arg(long)]
    clean: bool,
    /// Print the report as JSON, for scripts
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = PackOptions::default();
    options.output = args.output;
    options.install = args.install;
    options.editions = match args.option {
        Some(name) => Editions::Option(name),
        None if args.all_options => Editions::All,
        None => Editions::Own,
    };
    options.configs = args.configs;
    options.cache = ops::cache_folder();
    options.clean = args.clean;
    let report = ops::pack(&args.folder, &options, console)?;

    if args.json {
        console.json_with_warnings(&report);
    } else {
        verify::print_faults(&report.faults, "", console);
    }
    let Some(archive) = &report.archive else {
        console.failures(&report.failures);
        console.error("The mod was not packed. Mend its errors, and run this again.");
        return Ok(Status::Failed);
    };
    if !args.json {
        console.summary(&summary(archive, &report, console));
    }
    let has_errors = report
        .faults
        .iter()
        .any(|fault| fault.severity == ops::Severity::Error);
    if has_errors || !report.failures.is_empty() {
        console.failures(&report.failures);
        console.error("Some options were not packed. Mend their errors, and run this again.");
        return Ok(Status::Failed);
    }
    Ok(Status::Done)
}

fn summary(archive: &Path, report: &PackReport, console: &Console) -> String {
    let mut text = format!("Packed {} in {}", shown(archive), console.elapsed_text());
    if !report.sets.is_empty() {
        let textures: usize = report.sets.iter().map(|set| set.textures).sum();
        let sets = counted(report.sets.len(), "tile set");
        text += &fact_line(
            "built",
            &format!("{} in {sets}", counted(textures, "texture")),
        );
        let own_option = report
            .options
            .iter()
            .find(|option| option.archive == archive);
        text += &writing::reuse_line(own_option.map_or(&report.sets, |option| &option.sets));
    }
    for option in report
        .options
        .iter()
        .filter(|option| option.archive != archive)
    {
        text += &fact_line(
            "option",
            &format!("{} is {}", printable(&option.name), shown(&option.archive)),
        );
    }
    if report.plain_textures > 0 {
        text += &fact_line("plain", &counted(report.plain_textures, "texture"));
    }
    for set in &report.unbuilt_sets {
        text += &fact_line("not built", &format!("{} is packed as it was", shown(set)));
    }
    let mut size = format!(
        "{}, {}",
        counted(report.files, "file"),
        text::bytes(report.bytes)
    );
    if report.parts > 1 {
        size += &format!(", in {} parts that belong together", report.parts);
    }
    text += &fact_line("packed", &size);
    if let Some(meta) = &report.new_meta {
        text += &fact_line("wrote", &shown(meta));
    }
    for of_one_kind in report.left_out.chunk_by(|a, b| a.reason == b.reason) {
        let names = of_one_kind.iter().filter_map(|file| file.path.file_name());
        let names = listed(names.map(|name| shown(name.as_ref())));
        text += &fact_line("left out", &format!("{}: {names}", of_one_kind[0].reason));
    }
    if let Some(installed) = &report.installed {
        text += &format!(
            "\nInstalled it as {}.\nEnable it in your mod manager, if you have not yet.",
            shown(installed)
        );
    }
    text
}
