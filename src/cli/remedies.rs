//! Remedies, as flags and as commands to copy.

use std::path::{Path, PathBuf};

use vtex::{ModStep, Remedy};

use super::shell;

/// One or more sentences. A command is on a line of its own, with nothing after it.
pub fn advice(remedy: &Remedy) -> String {
    let sentence = match remedy {
        Remedy::Overwrite => "To replace it, add --force.",
        Remedy::Switch => "To point it at the new files, run this again with --switch.",
        Remedy::WriteMappings => "Build again with --mappings.",
        Remedy::GiveRoot => "If that folder is elsewhere, give the one that it is in with --root.",
        Remedy::Build(config) => return format!("To build it: vtex build {}", shell::path(config)),
        Remedy::Rewrite(sets) => return rewriting(sets),
        Remedy::MakePatch {
            sources, folder, ..
        } => return patching(sources, folder),
        Remedy::InMod { folder, step, .. } => return in_mod(folder, step),
        _ => "",
    };
    sentence.to_owned()
}

fn rewriting(sets: &[PathBuf]) -> String {
    let line = |set: &PathBuf| format!("To rewrite it: vtex merge {0} -o {0}", shell::path(set));
    sets.iter().map(line).collect::<Vec<_>>().join("\n  ")
}

fn patching(sources: &[PathBuf], folder: &Path) -> String {
    let sources: Vec<String> = sources.iter().map(|source| shell::path(source)).collect();
    format!(
        "To make the patch: vtex merge {} --mod {}\n  To install it: {}",
        sources.join(" "),
        shell::path(folder),
        command(folder, &ModStep::Install)
    )
}

fn in_mod(folder: &Path, step: &ModStep) -> String {
    let purpose = match step {
        ModStep::Add => "To add a texture",
        ModStep::AddOwn => "Name your pictures with _BM, _NM and _PM, and add them",
        ModStep::AddFlat(..) => "To add a flat, neutral picture",
        ModStep::UseNewer(_) => "To have vtex put that file in the picture's place",
        ModStep::Revert(..) => "To bring the original back",
        ModStep::FetchOriginals(_) => "To fetch the originals, and keep your paintings",
        ModStep::Remove(_) => "To take the texture out",
        ModStep::NewUuid => "To give the mod a new UUID",
        ModStep::SetVersion(_) => "To set the version",
        ModStep::Rename(_) => "To rename the mod everywhere",
        ModStep::Pack => "To pack the mod",
        ModStep::PackWithConfig => "If its config is kept outside the mod",
        ModStep::Install | ModStep::InstallOption(_) => "To pack and install the mod",
        _ => return String::new(),
    };
    format!("{purpose}: {}", command(folder, step))
}

pub fn command(folder: &Path, step: &ModStep) -> String {
    let folder = shell::path(folder);
    match step {
        ModStep::Add => format!("vtex add {folder} NAME"),
        ModStep::AddOwn => format!("vtex add {folder} --new PICTURES"),
        ModStep::UseNewer(name) => format!("vtex add {folder} {} --switch", shell::word(name)),
        ModStep::AddFlat(name, layers) => format!(
            "vtex add {folder} {}{}",
            shell::word(name),
            layer_flags(layers)
        ),
        ModStep::Revert(name, layers) => format!(
            "vtex revert {folder} {}{}",
            shell::word(name),
            layer_flags(layers)
        ),
        ModStep::InstallOption(name) => {
            format!("vtex pack {folder} {} --install", flag("option", name))
        }
        ModStep::FetchOriginals(names) => {
            let words: Vec<String> = names.iter().map(|name| shell::word(name)).collect();
            format!("vtex add {folder} {}", words.join(" "))
        }
        ModStep::Remove(name) => format!("vtex remove {folder} {}", shell::word(name)),
        ModStep::NewUuid => format!("vtex meta {folder} --new-uuid"),
        ModStep::SetVersion(version) => format!("vtex meta {folder} --mod-version {version}"),
        ModStep::Rename(name) => format!("vtex meta {folder} {}", flag("folder", name)),
        ModStep::Pack => format!("vtex pack {folder}"),
        ModStep::PackWithConfig => format!("vtex pack {folder} --config CONFIG.xml"),
        _ => format!("vtex pack {folder} --install"),
    }
}

/// A value that starts with a dash would be taken for the next flag.
fn flag(name: &str, value: &str) -> String {
    let joint = if value.starts_with('-') { '=' } else { ' ' };
    format!("--{name}{joint}{}", shell::word(value))
}

fn layer_flags(layers: &[String]) -> String {
    layers
        .iter()
        .map(|layer| format!(" {}", flag("layer", layer)))
        .collect()
}

/// `message`, and under it a line for each of `remedies`.
pub fn after<'a>(message: &str, remedies: impl IntoIterator<Item = &'a Remedy>) -> String {
    let mut lines = vec![message.to_owned()];
    for line in remedies.into_iter().map(advice) {
        if !lines.contains(&line) {
            lines.push(line);
        }
    }
    lines.join("\n  ")
}
