//! What `build` and `merge` share: writing a set, and putting it in the place of an earlier one.

mod keys;
mod losses;
mod mapping;
mod neighbours;
mod rebuild;
mod record;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub use mapping::{MappingUpdate, MappingsTarget};
pub use rebuild::Cache;

use serde::Serialize;

use crate::format::PageFileRecord;
use crate::game::rules;
use crate::geometry::{Size, Tiles};
use crate::storage::{Durability, Output, TreeFile, check_replaceable, paths};
use crate::warning::{FileWarning, PictureWarning};
use crate::write::{self, Plan, Reuse, StagedSet, Tally};
use crate::{Observer, Result, check};

/// A tile set that was written.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct SetReport {
    /// Where the `.gts` is.
    #[serde(serialize_with = "crate::serialized::path")]
    pub path: PathBuf,
    /// How many textures it has.
    pub textures: usize,
    /// How many layers those have in all.
    pub layers: usize,
    /// How many of those were taken from the last build, since nothing about them had changed.
    pub reused_layers: usize,
    /// Whether nothing at all had changed, so that the set's files were left as they were.
    pub was_up_to_date: bool,
    /// The size of level 0.
    pub atlas: Size<Tiles>,
    /// How many levels it has.
    pub levels: u32,
    /// How many tiles it stores, on all levels and layers.
    pub tiles: u64,
    /// How many of those share the chunk of an equal tile.
    pub duplicates: u64,
    /// How many chunks came from another set without being compressed again.
    pub moved: u64,
    /// How many page files it has.
    pub page_files: usize,
    /// How many pages those have.
    pub pages: u64,
    /// The size of all its files.
    pub bytes: u64,
    /// How many pictures of each kind, such as `PNG`, had to be converted.
    pub converted: BTreeMap<String, usize>,
    /// The mappings file that lists its textures, if that was asked for.
    #[serde(serialize_with = "crate::serialized::path_if_any")]
    pub mappings: Option<PathBuf>,
}

/// A set that is to be written.
pub struct Publication<'a> {
    pub plan: &'a Plan<'a>,
    /// Where its `.gts` goes.
    pub path: &'a Path,
    /// Page files that must not change, since other inputs have them.
    pub protected: &'a [PathBuf],
    pub mappings: Option<MappingUpdate>,
    pub durability: Durability,
}

/// What becomes of an old set that has something which the new one lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Losses {
    BackedUp,
    Ignored,
}

impl Publication<'_> {
    /// `output` is the folder of the `.gts`.
    pub fn publish(self, output: Output, observer: &dyn Observer) -> Result<SetReport> {
        let staged = self.stage(None, &output, observer)?;
        self.commit(&staged, output, Losses::BackedUp, observer)?;
        self.conclude(staged.tally, observer)
    }

    /// As [`publish`](Self::publish), for a set of copies: the old one is not worth a backup, and the
    /// caller sees to the mappings.
    pub fn replace_copies(self, output: Output, observer: &dyn Observer) -> Result<SetReport> {
        let staged = self.stage(None, &output, observer)?;
        self.commit(&staged, output, Losses::Ignored, observer)?;
        Ok(self.report(staged.tally))
    }

    /// `reuse` is closed before this returns, so that its files can be replaced.
    fn stage(
        &self,
        reuse: Option<Reuse>,
        output: &Output,
        observer: &dyn Observer,
    ) -> Result<StagedSet> {
        self.warn_of_game_rules(observer);
        // Better said now than after all the work.
        check_replaceable(self.path)?;
        check_replaceable(&self.path.with_extension("gtp"))?;

        let index_name = paths::file_name(self.path);
        let staged = write::write_set(self.plan, reuse.as_ref(), output, &index_name, observer)?;
        if self.plan.settings.validate {
            let staged_index = TreeFile::alone(&output.staged_path(&index_name));
            check::validate(&staged_index, self.path, observer)?;
        }
        Ok(staged)
    }

    fn commit(
        &self,
        staged: &StagedSet,
        output: Output,
        losses: Losses,
        observer: &dyn Observer,
    ) -> Result<()> {
        let page_files: Vec<String> = staged.page_files.iter().map(PageFileRecord::name).collect();
        let obsolete = neighbours::obsolete(self.path, &page_files, self.protected, observer)?;
        observer.step(0)?;
        if losses == Losses::BackedUp {
            losses::back_up_if_any(self.path, self.plan, &page_files, observer)?;
        }
        let index_name = paths::file_name(self.path);
        output.commit_set(&page_files, &index_name, obsolete, self.durability)
    }

    /// Sees to the mappings of the set, which is in place.
    fn conclude(self, tally: Tally, observer: &dyn Observer) -> Result<SetReport> {
        self.warn_of_normal_maps(observer);
        let mut report = self.report(tally);
        let textures = self.plan.textures.iter();
        let names: Vec<&str> = textures.map(|texture| texture.name.as_str()).collect();
        match self.mappings {
            Some(update) => report.mappings = Some(update.apply(&names, observer)?),
            None => mapping::warn_of_unmapped(self.path, &names, observer),
        }
        Ok(report)
    }

    fn warn_of_normal_maps(&self, observer: &dyn Observer) {
        let pictures = self
            .plan
            .placed_layers()
            .filter_map(|placed| placed.content.picture());
        let flawed = pictures
            .filter_map(|file| Some((file.findings.get().normal_flaw??, file.path().to_owned())));
        PictureWarning::of_normal_maps(flawed).for_each(|warning| observer.tell(warning));
    }

    fn warn_of_game_rules(&self, observer: &dyn Observer) {
        let Plan {
            settings, layers, ..
        } = *self.plan;
        for breach in rules::breaches(
            settings.tile,
            settings.tile_border,
            settings.page_size,
            layers,
        ) {
            observer.tell(FileWarning::NotForTheGame {
                breach: breach.message,
            });
        }
        if let Some(problem) = rules::layer_order_problem(layers) {
            observer.tell(FileWarning::LayerOrder { problem });
        }
    }

    fn report(&self, tally: Tally) -> SetReport {
        let layers = self.plan.placed_layers().count();
        SetReport {
            path: self.path.to_owned(),
            textures: self.plan.textures.len(),
            layers,
            reused_layers: layers - tally.new_layers,
            was_up_to_date: false,
            atlas: self.plan.atlas,
            levels: self.plan.level_count(),
            tiles: tally.tiles,
            duplicates: tally.duplicates,
            moved: tally.moved,
            page_files: tally.page_files,
            pages: tally.pages,
            bytes: tally.index_bytes + tally.pages * u64::from(self.plan.settings.page_size),
            converted: tally.converted,
            mappings: None,
        }
    }
}
