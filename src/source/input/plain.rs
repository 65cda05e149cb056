//! The plain textures of what `diff` takes.

use std::collections::{BTreeMap, HashSet};

use super::{Input, Part};
use crate::Observer;
use crate::catalog::NameFiles;
use crate::catalog::banks::Banks;
use crate::format::plain::PlainResource;
use crate::names::{folded, folded_path};
use crate::observer::WithoutWarnings;
use crate::project::{self, FoundPlain};
use crate::source::Source;
use crate::source::assets::file_in;

impl Input {
    /// Adds those that its mod's banks name. `around` is the mod of its configs.
    pub fn add_plain_of_banks(&mut self, around: Option<&Source>, observer: &dyn Observer) {
        let Some(source) = self
            .source
            .as_ref()
            .or(around)
            .filter(|source| source.is_a_mod())
        else {
            return;
        };
        let game = &source.files.game;
        let mut banks = NameFiles::of(game).banks;
        // The archives in a mod's own folder are only its last builds.
        let is_folder = project::root_of(&source.path).is_some();
        banks.retain(|bank| !is_folder || bank.archive().is_none());
        let banks = Banks::read(&banks, observer);
        let resources: BTreeMap<_, _> = banks
            .looks
            .plain_textures
            .iter()
            .map(|resource| (&resource.id, resource))
            .collect();
        let files = game.tree.fetch(
            &resources
                .values()
                .map(|resource| folded_path(&resource.path))
                .collect(),
        );
        let files = files
            .into_iter()
            .map(|file| (folded(file.name()), file))
            .collect();
        let open = |resource: &&PlainResource| {
            FoundPlain::open(resource, "", file_in(&files, &resource.path)?.blob.clone()).ok()
        };
        self.parts
            .splice(..0, resources.values().filter_map(open).map(Part::of_plain));
    }

    /// Gives a source that is no mod, such as the game, those that `other` replaces.
    pub fn match_plain_ones_of(&mut self, other: &Self, observer: &dyn Observer) {
        let Some(source) = self
            .source
            .as_ref()
            .filter(|source| !source.is_a_mod() && source.path.is_dir())
        else {
            return;
        };
        let textures: Vec<_> = other
            .plain_ids()
            .into_iter()
            .filter_map(|id| {
                source
                    .catalog(&WithoutWarnings(observer))
                    .plain_texture(&id)
            })
            .collect();
        self.parts.extend(
            source
                .open_plain(&textures)
                .into_iter()
                .flatten()
                .map(Part::of_plain),
        );
    }

    /// Takes out those that `other` lacks, and returns their resources. A tile set lacks them all.
    pub fn take_plain_not_in(&mut self, other: &Self) -> Vec<PlainResource> {
        let theirs = other.plain_ids();
        let is_alone = |part: &mut Part| {
            part.plain
                .as_ref()
                .is_some_and(|plain| !theirs.contains(&plain.resource.id))
        };
        self.parts
            .extract_if(.., is_alone)
            .filter_map(|part| Some(part.plain?.resource))
            .collect()
    }

    fn plain_ids(&self) -> HashSet<String> {
        self.parts
            .iter()
            .filter_map(|part| Some(part.plain.as_ref()?.resource.id.clone()))
            .collect()
    }
}
