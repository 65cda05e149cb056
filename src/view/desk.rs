//! What `status` says of each of the user's mods. It is asked again whenever their files change.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::id::Id;
use super::watch::{Sighting, Watch, stamp_of};
use super::work::OwnMod;
use crate::game::install;
use crate::ops::{self, MetaOptions, MetaReport, StatusOptions, StatusReport};
use crate::parallel::lock;
use crate::{Observer, Result};

#[derive(Default)]
pub struct Desk {
    /// By the mods' roots.
    sheets: Mutex<HashMap<PathBuf, Sheet>>,
}

#[derive(Default)]
struct Sheet {
    watch: Watch,
    latest: Latest,
}

#[derive(Clone, Default)]
pub struct Latest {
    pub findings: Option<Arc<Findings>>,
    /// Whether the files are still as they were found.
    pub is_current: bool,
}

pub struct Findings {
    pub status: Result<StatusReport>,
    pub details: Option<MetaReport>,
}

impl Desk {
    pub fn latest(&self, root: &Path) -> Latest {
        let sheets = lock(&self.sheets);
        sheets
            .get(root)
            .map(|sheet| sheet.latest.clone())
            .unwrap_or_default()
    }

    /// `on_change` is called as soon as a mod is seen to differ, and again when it is known how.
    pub fn refresh(&self, mods: &[OwnMod], observer: &dyn Observer, on_change: impl Fn()) {
        let mods_folder = Vec::from_iter(install::mods_folder().ok());
        let of_install = (
            stamp_of(&mods_folder, |_| true),
            install::data_folder().ok(),
        );
        let mut changed = Vec::new();
        for own in mods {
            let stamp = Id::of((
                stamp_of(std::slice::from_ref(&own.root), |_| true),
                &of_install,
            ));
            let mut sheets = lock(&self.sheets);
            let sheet = sheets.entry(own.root.clone()).or_default();
            let sighting = sheet.watch.see(stamp);
            let is_current = sighting == Sighting::Same;
            if std::mem::replace(&mut sheet.latest.is_current, is_current) != is_current {
                on_change();
            }
            changed.extend((sighting == Sighting::Changed).then_some(own));
        }
        for own in changed {
            let findings = Some(Arc::new(Findings::of(own, observer)));
            lock(&self.sheets)
                .entry(own.root.clone())
                .or_default()
                .latest
                .findings = findings;
            on_change();
        }
    }
}

impl Findings {
    fn of(own: &OwnMod, observer: &dyn Observer) -> Self {
        let options = StatusOptions {
            cache: own.cache.clone(),
        };
        Self {
            status: ops::status(&own.root, &options, observer),
            details: ops::meta(&own.root, &MetaOptions::default(), &()).ok(),
        }
    }
}
