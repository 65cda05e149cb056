//! What vtex remembers of a build: one small memo for each set, whose basis is the set's `.gts`.

use std::collections::HashMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

use super::keys::{Key, Keys};
use crate::storage::{Memo, Shelf, paths};
use crate::texture::Findings;
use crate::write::{Plan, Tally};

const BUILDS: Shelf = Shelf {
    name: "builds",
    room: 500,
};

#[derive(Serialize, Deserialize)]
pub struct Record {
    pub tiles: u64,
    pub duplicates: u64,
    pub keys: Keys,
    /// So that pictures are told of again without being decoded again.
    findings: HashMap<Key, Findings>,
}

impl Record {
    pub fn memo_of(gts: &Path, cache: &Path) -> Memo {
        let name = XxHash3_128::oneshot(paths::absolute(gts).as_os_str().as_encoded_bytes());
        Memo::at(cache, BUILDS, name)
    }

    pub fn of(plan: &Plan<'_>, keys: Keys, tally: &Tally) -> Self {
        let findings = plan.placed_layers().filter_map(|placed| {
            Some((
                keys.of_layer(placed.place()),
                placed.content.picture()?.findings.get(),
            ))
        });
        Self {
            tiles: tally.tiles,
            duplicates: tally.duplicates,
            findings: findings.collect(),
            keys,
        }
    }

    /// Tells the pictures of `plan`, which has `keys`, what was found in those of the same keys.
    pub fn remind(&self, plan: &Plan<'_>, keys: &Keys) {
        for placed in plan.placed_layers() {
            let findings = self.findings.get(&keys.of_layer(placed.place()));
            if let Some((file, &findings)) = placed.content.picture().zip(findings) {
                file.findings.recall(findings);
            }
        }
    }
}
