//! What `build` and `merge` share: writing a set, and putting it in the place of an earlier one.

mod losses;
mod mapping;
mod neighbours;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub use mapping::{MappingUpdate, MappingsTarget};

use crate::format::PageFileRecord;
use crate::game::rules;
use crate::geometry::{Size, Tiles};
use crate::storage::{Durability, Output, TreeFile, check_replaceable, paths};
use crate::texture::PictureFile;
use crate::write::{self, Plan, StagedSet, TextureContent};
use crate::{Observer, Result, check};

/// A tile set that was written.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SetReport {
    /// Where the `.gts` is.
    pub path: PathBuf,
    /// How many textures it has.
    pub textures: usize,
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

impl Publication<'_> {
    /// `output` is the folder of the `.gts`.
    pub fn publish(self, output: Output, observer: &dyn Observer) -> Result<SetReport> {
        self.warn_of_game_rules(observer);
        // Better said now than after all the work.
        check_replaceable(self.path)?;
        check_replaceable(&self.path.with_extension("gtp"))?;

        let index_name = paths::file_name(self.path);
        let staged = write::write_set(self.plan, &output, &index_name, observer)?;
        if self.plan.settings.validate {
            let staged_index = TreeFile::alone(&output.staged_path(&index_name));
            check::validate(&staged_index, self.path, observer)?;
        }
        let page_files: Vec<String> = staged.page_files.iter().map(PageFileRecord::name).collect();
        let obsolete = neighbours::obsolete(self.path, &page_files, self.protected, observer)?;
        observer.step(0)?;
        losses::back_up_if_any(self.path, self.plan, &page_files, observer)?;
        output.commit_set(&page_files, &index_name, obsolete, self.durability)?;

        let mut report = self.report(&staged);
        let textures = self.plan.textures.iter();
        let names: Vec<&str> = textures.map(|texture| texture.name.as_str()).collect();
        match self.mappings {
            Some(update) => report.mappings = Some(update.apply(&names, observer)?),
            None => mapping::warn_of_unmapped(self.path, &names, observer),
        }
        Ok(report)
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
            observer.warn(&format!(
                "This set is not for Baldur's Gate 3. {}",
                breach.message
            ));
        }
        if let Some(problem) = rules::layer_order_problem(layers) {
            observer.warn(&format!("This set will look wrong in the game. {problem}"));
        }
    }

    fn report(&self, staged: &StagedSet) -> SetReport {
        let mut converted = BTreeMap::new();
        let pictures = self.plan.textures.iter().flat_map(TextureContent::pictures);
        for kind in pictures.filter_map(PictureFile::conversion) {
            *converted.entry(kind.to_owned()).or_default() += 1;
        }
        let page_counts = staged
            .page_files
            .iter()
            .map(|file| u64::from(file.page_count));
        let pages: u64 = page_counts.sum();
        SetReport {
            path: self.path.to_owned(),
            textures: self.plan.textures.len(),
            atlas: self.plan.atlas,
            levels: self.plan.level_count(),
            tiles: staged.tiles,
            duplicates: staged.duplicates,
            moved: staged.moved,
            page_files: staged.page_files.len(),
            pages,
            bytes: staged.index_bytes + pages * u64::from(self.plan.settings.page_size),
            converted,
            mappings: None,
        }
    }
}
