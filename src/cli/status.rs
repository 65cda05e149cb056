use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use vtex::ops::{
    self, Freshness, NextStep, OptionStatus, PictureState, StatusOptions, StatusReport,
    TextureStatus,
};
use vtex::{ModStep, Result};

use super::writing::fact_line;
use super::{Console, Status, help, remedies, text};
use crate::words::{counted, listed, printable, shown};

/// With more textures than this, those that have nothing painted share one paragraph.
const MAX_ROWS: usize = 20;

/// Show what is painted in your mod, what is wrong, and what to do next
#[derive(clap::Args)]
#[command(after_help = help(&["vtex status MyMod"]))]
pub struct Args {
    /// The mod's folder
    #[arg(value_name = "MOD_DIR")]
    folder: PathBuf,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let mut options = StatusOptions::default();
    options.cache = ops::cache_folder();
    let report = ops::status(&args.folder, &options, console)?;
    if args.json {
        console.json(&report);
    } else {
        let mut paragraphs = textures(&report);
        paragraphs.extend(option_table(&report));
        paragraphs.extend(problems(&report));
        paragraphs.extend([archives(&report), next_step(&report)]);
        console.print(&paragraphs.join("\n\n"));
    }
    Ok(Status::Done)
}

fn name_of(texture: &TextureStatus) -> &str {
    texture.readable_name.as_ref().unwrap_or(&texture.name)
}

fn textures(report: &StatusReport) -> Vec<String> {
    let pictures = || report.textures.iter().flat_map(|texture| &texture.pictures);
    let mut heading = format!(
        "The mod {} has {}.",
        own_name(&report.folder),
        counted(report.textures.len(), "texture")
    );
    let folders: BTreeSet<&Path> = pictures()
        .filter_map(|picture| picture.path.parent())
        .collect();
    if !folders.is_empty() {
        heading += &format!(
            " The pictures are in {}.",
            listed(folders.into_iter().map(shown))
        );
    }

    let is_untouched = |texture: &&TextureStatus| {
        texture
            .pictures
            .iter()
            .all(|picture| picture.state == PictureState::Original)
    };
    let is_long = report.textures.len() > MAX_ROWS;
    let (untouched, others): (Vec<_>, Vec<_>) = report
        .textures
        .iter()
        .partition(|texture| is_long && is_untouched(texture));
    let (plain, others): (Vec<&TextureStatus>, Vec<_>) =
        others.into_iter().partition(|texture| texture.is_plain);
    let of_sets = report.textures.iter().filter(|texture| !texture.is_plain);
    let layers: BTreeSet<_> = of_sets
        .flat_map(|texture| &texture.pictures)
        .map(|picture| (picture.layer, &*picture.layer_name))
        .collect();
    let row = |texture: &&TextureStatus| {
        let cell = |&(layer, name): &(usize, &str)| {
            let picture = texture
                .pictures
                .iter()
                .find(|picture| picture.layer == layer && picture.layer_name == name);
            picture
                .map_or("none", |picture| word_for(picture.state))
                .to_owned()
        };
        [name_of(texture).to_owned()]
            .into_iter()
            .chain(layers.iter().map(cell))
            .collect()
    };
    let header: Vec<&str> = ["Texture"]
        .into_iter()
        .chain(layers.iter().map(|&(_, name)| name))
        .collect();
    let mut paragraphs = vec![heading];
    if !others.is_empty() {
        paragraphs.push(text::table(&header, others.iter().map(row)));
    }
    if !plain.is_empty() {
        let row = |texture: &&TextureStatus| {
            let cells = texture
                .pictures
                .iter()
                .flat_map(|picture| [&*picture.layer_name, word_for(picture.state)]);
            [name_of(texture)]
                .into_iter()
                .chain(cells)
                .map(str::to_owned)
                .collect()
        };
        paragraphs.push(text::table(
            &["Plain texture", "Layer", "Picture"],
            plain.iter().map(row),
        ));
    }
    if !untouched.is_empty() {
        let names: Vec<&str> = untouched.into_iter().map(name_of).collect();
        paragraphs.push(format!(
            "Nothing is painted in {}.",
            printable(&names.join(", "))
        ));
    }
    if pictures().any(|picture| picture.state == PictureState::Unknown) {
        paragraphs.push(
            "\"unknown\" means that vtex has no original to compare with, or cannot read the \
             picture."
                .to_owned(),
        );
    }
    paragraphs
}

/// Even where it was given as `.`.
fn own_name(folder: &Path) -> String {
    let whole = folder.canonicalize().unwrap_or_default();
    shown(whole.file_name().map_or(folder, Path::new))
}

fn word_for(state: PictureState) -> &'static str {
    match state {
        PictureState::Painted => "painted",
        PictureState::Original => "original",
        PictureState::Missing => "MISSING",
        PictureState::Own => "your own",
        _ => "unknown",
    }
}

fn problems(report: &StatusReport) -> impl Iterator<Item = String> {
    let errors = report
        .errors
        .iter()
        .map(|error| remedies::after(&format!("error: {error}"), error.remedies()));
    let warnings = report.warnings.iter().map(|warning| {
        remedies::after(
            &format!("warning: {}", printable(&warning.to_string())),
            warning.remedies(),
        )
    });
    errors.chain(warnings)
}

fn words_for(freshness: Freshness) -> &'static str {
    match freshness {
        Freshness::Current => "up to date",
        Freshness::Stale => "out of date",
        _ => "not yet",
    }
}

fn option_table(report: &StatusReport) -> Option<String> {
    let row = |option: &OptionStatus| {
        let names = option.pictures.iter().filter_map(|path| path.file_name());
        vec![
            option.name.clone(),
            words_for(option.archive).to_owned(),
            listed(names.map(|name| shown(name.as_ref()))),
        ]
    };
    (!report.options.is_empty()).then(|| {
        text::table(
            &["Option", "Packed", "Pictures"],
            report.options.iter().map(row),
        )
    })
}

fn archives(report: &StatusReport) -> String {
    let mut text = "The archive:".to_owned()
        + &fact_line("packed", words_for(report.archive))
        + &fact_line("installed", words_for(report.installed));
    if let Some(option) = &report.installed_option {
        text += &format!(", as the option {}", printable(option));
    }
    for set in &report.unbuilt_sets {
        text += &fact_line(
            "not built",
            &format!("{} has no config in the mod", shown(set)),
        );
    }
    text
}

fn next_step(report: &StatusReport) -> String {
    let command = |step| remedies::command(&report.folder, &step);
    let install = report
        .installed_option
        .clone()
        .map_or(ModStep::Install, ModStep::InstallOption);
    let has_warnings = !report.warnings.is_empty();
    let first = if has_warnings {
        "Next, see to the warnings above, and then"
    } else {
        "Next,"
    };
    match report.next {
        NextStep::Mend => "Next, mend the errors above.".to_owned(),
        NextStep::Add => format!("{first} add a texture: {}", command(ModStep::Add)),
        NextStep::Paint => format!(
            "{first} paint a picture, save it in its place, and run: {}",
            command(install)
        ),
        NextStep::Pack => format!("{first} run: {}", command(ModStep::Pack)),
        NextStep::Install => format!("{first} run: {}", command(install)),
        _ if has_warnings => "Next, see to the warnings above.".to_owned(),
        _ if report.installed == Freshness::Current => {
            "Next, enable the mod in your mod manager, if you have not yet, and play.".to_owned()
        }
        _ => {
            "Next, give the archive to your mod manager. vtex has found no Mods folder.".to_owned()
        }
    }
}
