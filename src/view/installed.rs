//! What `verify` says of the player's install, mod by mod. It is asked again whenever that changes.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, Weak};

use super::collection::Collection;
use super::owner::Owner;
use crate::check::Depth;
use crate::game::GameFiles;
use crate::game::layout::{self, MAPPINGS_FILE};
use crate::game::load_order::Standing;
use crate::names::{folded, has_extension};
use crate::ops::{self, Fault};
use crate::parallel::lock;
use crate::source::winners;
use crate::{Observer, Result};

#[derive(Default)]
pub struct Checkup {
    latest: Mutex<Option<Checked>>,
}

struct Checked {
    install: Weak<Collection>,
    findings: Arc<Result<Findings>>,
}

pub struct Findings {
    pub depth: Depth,
    /// Those with virtual textures, in load order.
    pub mods: Vec<InstalledMod>,
    /// Those of the install as a whole, and of other mods.
    pub other_faults: Vec<Fault>,
    /// The sets that enabled mods map each GTex name to, if they are several. The last wins.
    pub rivals: BTreeMap<String, Vec<PathBuf>>,
}

pub struct InstalledMod {
    pub owner: Owner,
    pub is_patch: bool,
    pub faults: Vec<Fault>,
}

impl Checkup {
    pub fn latest(&self) -> Option<Arc<Result<Findings>>> {
        Some(Arc::clone(&lock(&self.latest).as_ref()?.findings))
    }

    fn keep(&self, install: &Arc<Collection>, findings: Result<Findings>) {
        *lock(&self.latest) = Some(Checked {
            install: Arc::downgrade(install),
            findings: Arc::new(findings),
        });
    }

    /// Checks `install` without its tiles, unless that has been done. Returns whether it had not.
    pub fn refresh(&self, install: &Arc<Collection>, observer: &dyn Observer) -> bool {
        let is_of_it = |checked: &Checked| checked.install.ptr_eq(&Arc::downgrade(install));
        let is_new = !lock(&self.latest).as_ref().is_some_and(is_of_it);
        if is_new {
            self.keep(install, Findings::of(install, Depth::Index, observer));
        }
        is_new
    }

    /// Checks every tile of the mods. Returns how many faults there are in all.
    pub fn deepen(&self, install: &Arc<Collection>, observer: &dyn Observer) -> Result<usize> {
        let findings = Findings::of(install, Depth::Tiles, observer)?;
        let count = findings.faults().count();
        // If the install has changed meanwhile, it is checked anew at the next look.
        self.keep(install, Ok(findings));
        Ok(count)
    }
}

impl Findings {
    fn of(install: &Collection, depth: Depth, observer: &dyn Observer) -> Result<Self> {
        let files = &install.source.files;
        let mut mods = mods_in(&files.game);
        let mut other_faults = Vec::new();
        for fault in ops::verify_install(&install.source, depth, observer)?.faults {
            match mods.iter_mut().find(|found| found.owner.has(&fault.path)) {
                Some(found) => found.faults.push(fault),
                None => other_faults.push(fault),
            }
        }
        let mut rivals = BTreeMap::<String, Vec<PathBuf>>::new();
        for mapped in winners::mapping_mods(files, &[])
            .iter()
            .flat_map(|found| found.sets.iter().flatten())
        {
            for gtex in mapped.textures() {
                rivals
                    .entry(gtex.to_owned())
                    .or_default()
                    .push(mapped.set.path().to_owned());
            }
        }
        rivals.retain(|_, sets| sets.len() > 1);
        Ok(Self {
            depth,
            mods,
            other_faults,
            rivals,
        })
    }

    pub fn faults(&self) -> impl Iterator<Item = &Fault> {
        self.other_faults
            .iter()
            .chain(self.mods.iter().flat_map(|found| &found.faults))
    }
}

/// An archive that cannot be read may have virtual textures too.
fn mods_in(game: &GameFiles) -> Vec<InstalledMod> {
    let files = game
        .tree
        .all(|name| has_extension(name, "gts") || layout::is_called(name, MAPPINGS_FILE));
    let files = files.iter().filter(|file| !game.is_the_games_own(file));
    let unreadable = game
        .unreadable
        .iter()
        .filter_map(|error| error.path())
        .filter(|path| path.is_file());
    let mut owners: Vec<Owner> = Vec::new();
    for owner in files
        .map(|file| Owner::of(file, game))
        .chain(unreadable.map(Owner::of_package))
    {
        if !owners.iter().any(|known| known.places == owner.places) {
            owners.push(owner);
        }
    }
    owners.sort_by_cached_key(|owner| match owner.standing {
        Standing::Enabled(place) => (0, place, String::new()),
        Standing::Unknown => (1, 0, folded(&owner.name)),
        Standing::Disabled => (2, 0, folded(&owner.name)),
    });
    let records = game
        .tree
        .all(|name| layout::folder_of_patch(name).is_some());
    let installed = |owner: Owner| InstalledMod {
        is_patch: records.iter().any(|record| owner.has(record.path())),
        owner,
        faults: Vec::new(),
    };
    owners.into_iter().map(installed).collect()
}
