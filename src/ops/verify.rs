//! Answers "why is my texture black?".

use std::collections::HashSet;
use std::path::PathBuf;

use serde::Serialize;

use crate::check::across::{self, Summary};
use crate::check::{Fault, FaultCode, Faults, Severity, check_structure, game, mods};
use crate::source::{Files, no_sets};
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
