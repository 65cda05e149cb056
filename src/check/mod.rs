//! The checks that `verify` and the `Validate` setting make.

pub mod across;
mod codes;
mod fault;
mod game;
pub mod installed;
mod join;
pub mod links;
pub mod mappings;
mod naming;
pub mod packages;
mod page_hashes;
mod pages;
pub mod patches;
pub mod plain;
mod tables;
pub mod telling;
mod textures;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

pub use codes::{FaultCode, Severity};
pub use fault::{Fault, Faults};
pub use naming::is_usual_gtex;
pub use page_hashes::{is_as_written, require_whole};

use crate::error::refuse;
use crate::format::Gts;
use crate::format::pak::Packing;
use crate::format::parameters::Parameters;
use crate::game::rules;
use crate::geometry::{Size, Tiles};
use crate::storage::{Blob, TreeFile};
use crate::tileset::{TileSet, list_textures};
use crate::warning::FileWarning;
use crate::words::{listed, shown};
use crate::{Observer, Result};

/// What is kept of a set for comparing, since the game's are too large to keep whole.
pub struct CheckedSet {
    pub file: TreeFile,
    pub textures: BTreeSet<String>,
    pub atlas: Size<Tiles>,
    /// By id.
    pub parameters: BTreeMap<u32, Parameters>,
    /// Whether it keeps the rules without which Script Extender leaves it out of a join.
    pub can_be_joined: bool,
    pub demand: Demand,
}

/// How far the game's rules matter to a set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    /// Later mods take over all its textures.
    None,
    /// It may be for another game, if its version says so.
    IfOfTheGame,
    /// Script Extender loads it.
    All,
}

/// How much of a set is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Its index, and the sizes and headers of its page files.
    Index,
    Tiles,
}

impl CheckedSet {
    /// One that is taken on trust, and is there only for the names of its textures.
    pub fn unchecked(file: &TreeFile, faults: &mut Faults) -> Option<Self> {
        let textures = list_textures(file)
            .inspect_err(|error| faults.add_error(FaultCode::UnreadableIndex, file.path(), error));
        Some(Self {
            file: file.clone(),
            textures: textures
                .ok()?
                .into_iter()
                .map(|texture| texture.name)
                .collect(),
            atlas: Size::new(0, 0),
            parameters: BTreeMap::new(),
            can_be_joined: false,
            demand: Demand::IfOfTheGame,
        })
    }
}

impl Demand {
    fn applies_to(self, set: &TileSet) -> bool {
        self == Self::All || self == Self::IfOfTheGame && set.header.version == rules::VERSION
    }
}

/// Checks a set by itself and against the game's rules. `None` if it does not even open.
pub fn check_set(
    file: &TreeFile,
    demand: Demand,
    depth: Depth,
    faults: &mut Faults,
    observer: &dyn Observer,
) -> Result<Option<CheckedSet>> {
    let first = faults.count();
    let Some((set, gts)) = check_structure(file, demand, depth, faults, observer)? else {
        return Ok(None);
    };
    let can_be_joined = game::check(&set, &gts, demand, faults);
    if demand != Demand::All {
        faults.put_beyond_a_patch(first);
    }
    let parsed = gts
        .parameter_blocks
        .iter()
        .filter_map(|block| Some((block.id, Parameters::parse(block).ok()?)));
    Ok(Some(CheckedSet {
        file: file.clone(),
        textures: set
            .textures()
            .iter()
            .map(|texture| texture.name.clone())
            .collect(),
        atlas: set.index.atlas(),
        parameters: parsed.collect(),
        can_be_joined,
        demand,
    }))
}

fn check_structure(
    file: &TreeFile,
    demand: Demand,
    depth: Depth,
    faults: &mut Faults,
    observer: &dyn Observer,
) -> Result<Option<(TileSet, Gts)>> {
    if !check_packing(&file.blob, demand, faults) {
        return Ok(None);
    }
    let (set, gts) = match TileSet::open_whole(file) {
        Ok(opened) => opened,
        Err(error) => {
            faults.add_error(FaultCode::UnreadableIndex, file.path(), &error);
            return Ok(None);
        }
    };
    let chunks = tables::check(&set, &gts, faults);
    let chunks = pages::check_files(&set, chunks, demand, faults);
    if depth == Depth::Tiles {
        pages::check_chunks(&set, &gts, &chunks, demand, faults, observer)?;
        page_hashes::check(&set, faults, observer)?;
    }
    textures::check(&set, faults);
    Ok(Some((set, gts)))
}

/// Checks how a `.gts` or `.gtp` lies in its archive, and returns whether it can be read.
fn check_packing(file: &Blob, demand: Demand, faults: &mut Faults) -> bool {
    match file.packing() {
        Packing::None => {}
        Packing::Solid => faults.add(
            FaultCode::UnreadableArchive,
            file.path(),
            Packing::SOLID_ADVICE,
        ),
        _ if demand == Demand::None => {}
        _ => faults.add(
            FaultCode::CompressedInArchive,
            file.path(),
            "It is compressed.",
        ),
    }
    file.packing() != Packing::Solid
}

/// The `Validate` setting: checks a set that is yet to become `target`.
///
/// Only a fault of structure stops that, since sizes which the game does not load are allowed.
pub fn validate(staged: &TreeFile, target: &Path, observer: &dyn Observer) -> Result<()> {
    let mut of_structure = Faults::default();
    let mut of_rules = Faults::default();
    if let Some((set, gts)) = check_structure(
        staged,
        Demand::IfOfTheGame,
        Depth::Tiles,
        &mut of_structure,
        observer,
    )? {
        game::check(&set, &gts, Demand::IfOfTheGame, &mut of_rules);
    }
    let describe = |fault: Fault| format!("[{}] {}", fault.code, fault.message);
    for fault in of_rules.finish() {
        observer.tell(FileWarning::Fault {
            code: fault.code.name(),
            message: fault.message,
        });
    }
    let faults = listed(of_structure.finish().into_iter().map(describe));
    if !faults.is_empty() {
        refuse!(
            "The new {} does not verify, and was not put in place: {faults}",
            shown(target)
        );
    }
    Ok(())
}
