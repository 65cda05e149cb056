//! Answers "why is my texture black?".

mod across;
mod fault;
mod game;
mod mods;
mod pages;
mod tables;
mod textures;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use across::Summary;
use fault::Faults;
pub use fault::{Fault, FaultCode, Severity};
use serde::Serialize;

use crate::error::refuse;
use crate::format::Gts;
use crate::names::{listed, shown};
use crate::source::{Files, no_sets};
use crate::storage::StoredFile;
use crate::tileset::TileSet;
use crate::{Error, Observer, Result};

/// What [`verify`] found.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct VerifyReport {
    /// How many tile sets were checked.
    pub tile_sets: usize,
    /// Each set's faults, then those between sets, then those of mappings.
    pub faults: Vec<Fault>,
}

impl VerifyReport {
    /// Whether there are no errors. There may be warnings.
    pub fn is_sound(&self) -> bool {
        self.faults
            .iter()
            .all(|fault| fault.severity != Severity::Error)
    }
}

/// Checks every tile set in `sources`: by itself, against the game's rules, against the others, and against the
/// mappings of its mod.
pub fn verify(sources: &[PathBuf], observer: &dyn Observer) -> Result<VerifyReport> {
    let mut faults = Faults::default();
    let mut found = Vec::new();
    for source in sources {
        match Files::find(source) {
            Err(error @ Error::Format { .. }) => {
                faults.add_error(FaultCode::UnreadableArchive, source, &error)
            }
            Ok(files)
                if files.sets.is_empty()
                    && files.unreadable.is_empty()
                    && files.mappings.iter().all(Vec::is_empty) =>
            {
                return Err(no_sets(source));
            }
            files => found.push((source, files?)),
        }
    }

    let (mut seen, mut summaries) = (HashSet::new(), Vec::new());
    for (source, files) in &found {
        files
            .unreadable
            .iter()
            .for_each(|error| faults.add_error(FaultCode::UnreadableArchive, source, error));
        for file in files
            .sets
            .iter()
            .filter(|file| seen.insert(file.identity()))
        {
            if let Some((set, gts)) = check_structure(file, &mut faults, observer)? {
                game::check(&set, &gts, &mut faults);
                summaries.push(Summary::new(&set, &gts));
            }
        }
    }
    across::check(&summaries, &mut faults);
    found
        .iter()
        .for_each(|(_, files)| mods::check(files, &mut faults));
    Ok(VerifyReport {
        tile_sets: seen.len(),
        faults: faults.finish(),
    })
}

/// Returns the set, if it opens at all.
fn check_structure(
    file: &StoredFile,
    faults: &mut Faults,
    observer: &dyn Observer,
) -> Result<Option<(TileSet, Gts)>> {
    if file.blob.is_compressed() {
        faults.add(
            FaultCode::CompressedInArchive,
            file.path(),
            "it is compressed, which the game is reported to fail on",
        );
    }
    let opened = TileSet::open_stored(file).and_then(|set| Ok((set, file.blob.parse(Gts::read)?)));
    let Ok((set, gts)) =
        opened.map_err(|error| faults.add_error(FaultCode::UnreadableIndex, file.path(), &error))
    else {
        return Ok(None);
    };
    let chunks = tables::check(&set, &gts, faults);
    pages::check(&set, &gts, chunks, faults, observer)?;
    textures::check(&set, faults);
    Ok(Some((set, gts)))
}

/// The `Validate` key: checks a set that is yet to become `target`. Only a fault of structure stops that, as
/// sizes which the game does not load are allowed.
pub(super) fn validate(staged: &StoredFile, target: &Path, observer: &dyn Observer) -> Result<()> {
    let (mut structure, mut rules) = (Faults::default(), Faults::default());
    if let Some((set, gts)) = check_structure(staged, &mut structure, observer)? {
        game::check(&set, &gts, &mut rules);
    }
    let described = |faults: Faults| {
        faults
            .finish()
            .into_iter()
            .map(|fault| format!("[{}] {}", fault.code, fault.message))
    };
    described(rules).for_each(|fault| observer.warn(&format!("verify: {fault}")));
    match listed(described(structure)) {
        faults if faults.is_empty() => Ok(()),
        faults => refuse!(
            "the new {} does not verify, and was not put in place: {faults}",
            shown(target)
        ),
    }
}
