//! The checks that `verify` and the `Validate` setting make.

pub mod across;
mod fault;
pub mod game;
pub mod mods;
mod pages;
mod tables;
mod textures;

use std::path::Path;

pub use fault::{Fault, FaultCode, Faults, Severity};

use crate::error::refuse;
use crate::format::Gts;
use crate::names::{listed, shown};
use crate::storage::StoredFile;
use crate::tileset::TileSet;
use crate::{Observer, Result};

/// Returns the set, if it opens at all.
pub fn check_structure(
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
pub fn validate(staged: &StoredFile, target: &Path, observer: &dyn Observer) -> Result<()> {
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
