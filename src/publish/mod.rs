//! What `build` and `merge` share: writing a set, and putting it in the place of an earlier one.

mod mapping;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use crate::check;
use crate::error::refuse;
use crate::format::gts::records::Header;
use crate::format::{PageFileRecord, gtp};
use crate::game::rules;
use crate::geometry::{Size, Tiles};
use crate::names::{folded, has_extension, shown};
use crate::storage::{Blob, Output, StoredFile, check_replaceable, paths};
use crate::texture::PictureFile;
use crate::write::{self, Plan, TextureContent};
use crate::{Observer, Result};
pub use mapping::{MappingUpdate, MappingsTarget};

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
    /// How many source files of each kind, such as `PNG`, had to be converted.
    pub converted: BTreeMap<String, usize>,
    /// The mappings file that lists its textures, if that was asked for.
    pub mappings: Option<PathBuf>,
}

/// Writes the planned set to `gts`, in `output`. `inputs` are page files that must not change.
pub fn publish(
    plan: &Plan<'_>,
    output: Output,
    gts: &Path,
    inputs: &[PathBuf],
    mappings: Option<MappingUpdate>,
    observer: &dyn Observer,
) -> Result<SetReport> {
    let (settings, index_name) = (plan.settings, paths::file_name(gts));
    for (_, how) in rules::broken(
        settings.tile,
        settings.tile_border,
        settings.page_size,
        plan.layers,
    ) {
        observer.warn(&format!("this set is not for Baldur's Gate 3: {how}"));
    }
    // Better said now than after all the work.
    [gts, &gts.with_extension("gtp")]
        .into_iter()
        .try_for_each(check_replaceable)?;

    let staged = write::write_set(plan, &output, &index_name, observer)?;
    if settings.validate {
        check::validate(
            &StoredFile::alone(&output.staged_path(&index_name)),
            gts,
            observer,
        )?;
    }
    let names: Vec<String> = staged.page_files.iter().map(PageFileRecord::name).collect();
    let obsolete = obsolete_page_files(gts, &names, inputs, observer)?;
    observer.step(0)?;
    output.commit_set(&names, &index_name, obsolete)?;

    let textures: Vec<&str> = plan
        .textures
        .iter()
        .map(|texture| texture.name.as_str())
        .collect();
    let mappings = mappings
        .map(|update| update.apply(&textures, observer))
        .transpose()?;
    if mappings.is_none() {
        mapping::warn_of_unmapped(gts, &textures, observer);
    }

    let mut converted = BTreeMap::new();
    for kind in plan
        .textures
        .iter()
        .flat_map(TextureContent::files)
        .filter_map(PictureFile::conversion)
    {
        *converted.entry(kind.to_owned()).or_default() += 1;
    }
    let pages: u64 = staged
        .page_files
        .iter()
        .map(|file| u64::from(file.page_count))
        .sum();
    Ok(SetReport {
        path: gts.to_owned(),
        textures: textures.len(),
        atlas: plan.atlas,
        levels: plan.level_count(),
        tiles: staged.tiles,
        duplicates: staged.duplicates,
        moved: staged.moved,
        page_files: names.len(),
        pages,
        bytes: staged.index_bytes + pages * u64::from(settings.page_size),
        converted,
        mappings,
    })
}

/// The page files directly beside `gts` that it lists, and that really are its own.
fn own_page_files(gts: &Path) -> Vec<String> {
    let records = Blob::loose(gts)
        .parse(|file| Header::parse(file)?.read_page_files(file))
        .unwrap_or_default();
    let finder = paths::PathFinder::default();
    let own = |record: &PageFileRecord| {
        let name = Some(record.name())
            .filter(|name| paths::is_plain_name(name) && has_extension(name, "gtp"))?;
        let path = finder.beside(gts, &name);
        Blob::loose(&path)
            .parse(gtp::Header::parse)
            .is_ok_and(|found| found.guid == record.guid)
            .then(|| paths::file_name(&path))
    };
    records.iter().filter_map(own).collect()
}

/// The page files that only the set which is being replaced lists. Fails if a new one would destroy another's.
fn obsolete_page_files(
    gts: &Path,
    new: &[String],
    inputs: &[PathBuf],
    observer: &dyn Observer,
) -> Result<Vec<String>> {
    let inputs: HashSet<PathBuf> = inputs
        .iter()
        .filter_map(|path| path.canonicalize().ok())
        .collect();
    let is_input = |name: &String| {
        gts.with_file_name(name)
            .canonicalize()
            .is_ok_and(|path| inputs.contains(&path))
    };
    if let Some(name) = new.iter().find(|name| is_input(name)) {
        refuse!(
            "{} belongs to one of the inputs, and would be overwritten; choose another name for the output",
            shown(&gts.with_file_name(name))
        );
    }

    let (mut old, new): (_, HashSet<String>) = (
        own_page_files(gts),
        new.iter().map(|name| folded(name)).collect(),
    );
    let neighbours = paths::files_in(paths::parent(gts))
        .into_iter()
        .filter(|path| has_extension(&paths::file_name(path), "gts"));
    for other in neighbours.filter(|other| !paths::is_same_file(other, gts)) {
        let theirs: HashSet<String> = own_page_files(&other).into_iter().collect();
        for name in theirs.iter().filter(|name| new.contains(&folded(name))) {
            let (file, other) = (shown(&gts.with_file_name(name)), shown(&other));
            if !old.contains(name) {
                refuse!(
                    "{file} belongs to {other}, and would be overwritten; give the new set another name, or move that one"
                );
            }
            observer.warn(&format!("{other} also lists {file}, which is being replaced; a copy of a set needs copies of its page files, in another folder"));
        }
        old.retain(|name| !theirs.contains(name));
    }
    old.retain(|name| !new.contains(&folded(name)) && !is_input(name));
    Ok(old)
}
