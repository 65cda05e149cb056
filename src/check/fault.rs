//! Faults, and collecting them.

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{FaultCode, Severity};
use crate::error::ended;
use crate::{Error, Remedy};

/// One cause can spoil a million tiles, so only this many of one kind in one file are kept.
const MOST_OF_A_KIND: u64 = 10;

/// One thing that is wrong.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Fault {
    /// How bad it is.
    pub severity: Severity,
    /// Its kind.
    pub code: FaultCode,
    /// The file that it is in.
    #[serde(serialize_with = "crate::serialized::path")]
    pub path: PathBuf,
    /// Where in the file, and what is wrong there.
    pub message: String,
    /// What to do.
    pub remedy: String,
    /// What vtex can do towards that.
    #[serde(skip)]
    pub action: Option<Remedy>,
    /// What mod managers call the mod that it is in.
    pub mod_name: Option<String>,
    /// The GTex names of the textures that `message` calls by their readable names.
    pub gtex_names: Vec<String>,
    /// Whether a set is involved that no mapping loads, which a patch leaves as it is.
    #[serde(skip)]
    pub(super) is_beyond_a_patch: bool,
}

#[derive(Debug, Default)]
pub struct Faults {
    kept: Vec<Fault>,
    tallies: HashMap<(FaultCode, PathBuf), Tally>,
}

/// The faults of one kind in one file.
#[derive(Debug, Default)]
struct Tally {
    count: u64,
    /// Where the last one that was kept is in [`Faults::kept`].
    last_kept: usize,
}

impl Faults {
    /// `message` is made a sentence, and is not even formatted if there are enough like it.
    pub fn add(&mut self, code: FaultCode, path: &Path, message: impl fmt::Display) {
        let tally = self.tallies.entry((code, path.to_owned())).or_default();
        if tally.count < MOST_OF_A_KIND {
            let message = sentence(message);
            if tally.count > 0 && self.kept[tally.last_kept].message == message {
                return;
            }
            tally.last_kept = self.kept.len();
            self.kept.push(Fault {
                severity: code.severity(),
                code,
                path: path.to_owned(),
                message,
                remedy: code.remedy().to_owned(),
                action: None,
                mod_name: None,
                gtex_names: Vec::new(),
                is_beyond_a_patch: false,
            });
        }
        tally.count += 1;
    }

    /// As [`add`](Self::add), with a way to change what to do about it.
    pub fn add_with(
        &mut self,
        code: FaultCode,
        path: &Path,
        message: impl fmt::Display,
        amend: impl FnOnce(&mut Fault),
    ) {
        let place = self.kept.len();
        self.add(code, path, message);
        if let Some(fault) = self.kept.get_mut(place) {
            amend(fault);
        }
    }

    /// Adds `error` under the file that it names, or else under `path`.
    pub fn add_error(&mut self, code: FaultCode, path: &Path, error: &Error) {
        match error {
            Error::Format { path, cause } => self.add(code, path, cause),
            other => self.add(code, path, other),
        }
    }

    pub fn count(&self) -> usize {
        self.kept.len()
    }

    /// For all from the one with the index `first` on.
    pub fn put_beyond_a_patch(&mut self, first: usize) {
        for fault in self.kept.iter_mut().skip(first) {
            fault.is_beyond_a_patch = true;
        }
    }

    pub fn has_error_under(&self, folder: &Path) -> bool {
        self.kept
            .iter()
            .any(|fault| fault.severity == Severity::Error && fault.path.starts_with(folder))
    }

    pub fn has(&self, code: FaultCode, path: &Path) -> bool {
        self.tallies.contains_key(&(code, path.to_owned()))
    }

    pub fn finish(mut self) -> Vec<Fault> {
        for Tally { count, last_kept } in self.tallies.into_values() {
            if count > MOST_OF_A_KIND {
                let more = count - MOST_OF_A_KIND;
                self.kept[last_kept].message += &format!(" (And {more} more like it.)");
            }
        }
        self.kept
    }
}

fn sentence(clause: impl fmt::Display) -> String {
    let mut text = ended(clause);
    if !text.starts_with("vtex")
        && let Some(first) = text.get_mut(..1)
    {
        first.make_ascii_uppercase();
    }
    text
}
