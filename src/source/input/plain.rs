//! The plain textures of what `diff` takes.

use std::collections::{BTreeMap, BTreeSet};

use super::{Input, Part};
use crate::catalog::NameFiles;
use crate::catalog::banks::Banks;
use crate::format::plain::PlainResource;
use crate::names::{folded, folded_path};
use crate::observer::WithoutWarnings;
use crate::project::{self, FoundPlain};
use crate::source::assets::file_in;
use crate::source::{Source, warn_of_skipped};
use crate::{Observer, Result};

impl Input {
    /// Adds those that its mod's banks name. `around` is the mod of its configs.
    pub fn add_plain_of_banks(&mut self, around: Option<&Source>, observer: &dyn Observer) {
        let source = self.source.as_ref().or(around);
        let Some(source) = source.filter(|source| source.is_a_mod()) else {
            return;
        };
        let resources = resources_of(source, observer);
        let names = resources.iter().map(|resource| folded_path(&resource.path));
        let files = source.files.game.tree.fetch(&names.collect()).into_iter();
        let files = files.map(|file| (folded(file.name()), file)).collect();
        // A resource may well name one of the game's files.
        let opened = resources.iter().filter_map(|resource| {
            let file = file_in(&files, &resource.path)?;
            Some(FoundPlain::open(resource, "", file.blob.clone()))
        });
        self.parts.splice(..0, parts_of(opened, observer));
    }

    /// Gives a source that is no mod, such as the game, those that `other` replaces.
    pub fn match_plain_ones_of(&mut self, other: &Self, observer: &dyn Observer) {
        let is_an_install = |source: &&Source| !source.is_a_mod() && source.path.is_dir();
        let Some(source) = self.source.as_ref().filter(is_an_install) else {
            return;
        };
        // The names are read only if there is something to look up.
        let known = |id: String| {
            source
                .catalog(&WithoutWarnings(observer))
                .plain_texture(&id)
        };
        let textures: Vec<_> = other.plain_ids().into_iter().filter_map(known).collect();
        let opened = source.open_plain(&textures).into_iter();
        self.parts.extend(parts_of(opened, observer));
    }

    /// Takes out those that `other` lacks, and returns their resources. A tile set lacks them all.
    pub fn take_plain_not_in(&mut self, other: &Self) -> Vec<PlainResource> {
        let theirs = other.plain_ids();
        let is_alone = |part: &mut Part| id_of(part).is_some_and(|id| !theirs.contains(id));
        let taken = self.parts.extract_if(.., is_alone);
        taken
            .filter_map(|part| Some(part.plain?.resource))
            .collect()
    }

    fn plain_ids(&self) -> BTreeSet<String> {
        self.parts.iter().filter_map(id_of).cloned().collect()
    }
}

fn id_of(part: &Part) -> Option<&String> {
    Some(&part.plain.as_ref()?.resource.id)
}

/// The last of each ID in the banks of a mod.
fn resources_of(source: &Source, observer: &dyn Observer) -> Vec<PlainResource> {
    let mut banks = NameFiles::of(&source.files.game).banks;
    // The archives in a mod's own folder are only its last builds.
    if project::root_of(&source.path).is_some() {
        banks.retain(|bank| bank.archive().is_none());
    }
    let resources = Banks::read(&banks, observer).looks.plain_textures;
    let with_id = |resource: PlainResource| (resource.id.clone(), resource);
    let by_id: BTreeMap<_, _> = resources.into_iter().map(with_id).collect();
    by_id.into_values().collect()
}

/// One that cannot be read is left out with a warning.
fn parts_of(
    opened: impl Iterator<Item = Result<FoundPlain>>,
    observer: &dyn Observer,
) -> Vec<Part> {
    let readable = opened.filter_map(|found| {
        found
            .inspect_err(|error| warn_of_skipped(error, observer))
            .ok()
    });
    readable.map(Part::of_plain).collect()
}
