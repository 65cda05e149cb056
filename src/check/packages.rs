//! Checks how mods are packed and enabled, and finds the mappings that Script Extender reads.

use std::collections::{BTreeSet, HashSet};

use super::FaultCode::{MappingsMisplaced, MetaMissing, ModNotEnabled, ModPackedTooHigh};
use super::Faults;
use crate::game::GameFiles;
use crate::game::layout::{self, MAPPINGS_FILE, MODS};
use crate::game::load_order::Standing;
use crate::game::mod_folder::has_folder;
use crate::game::module::{Module, rightful_module};
use crate::game::patch::PatchRecord;
use crate::names::folded;
use crate::source::SourceFiles;
use crate::storage::{Archive, Package, TreeFile};
use crate::words::{printable, quoted, shown};

/// A mappings file that Script Extender reads if its mod is enabled.
pub struct MappingsFile {
    pub file: TreeFile,
    /// Its module's folder under `Mods`.
    pub folder: String,
    pub standing: Standing,
}

impl MappingsFile {
    /// It is there only if the mod is a patch.
    pub fn patch_record(&self) -> Option<TreeFile> {
        self.file
            .lookup(&format!("{MODS}/{}/{}", self.folder, layout::PATCH_FILE))
    }

    /// The names that a patch maps only so that no other mod does.
    pub fn unfilled(&self) -> HashSet<String> {
        let record = self
            .patch_record()
            .and_then(|file| PatchRecord::read(&file.blob).ok());
        let shares = record.into_iter().flat_map(|record| record.shares);
        shares.flat_map(|share| share.unfilled).collect()
    }
}

#[derive(Default)]
pub struct Packages {
    pub mappings_files: Vec<MappingsFile>,
    /// Those that have mappings, be they of any use or not.
    pub with_mappings: HashSet<Package>,
    /// Those with a fault that explains why their textures are not mapped.
    pub explained: HashSet<Package>,
    /// Archives of which only some sets were asked for.
    pub partial: HashSet<Package>,
}

impl Packages {
    pub fn check(files: &SourceFiles, faults: &mut Faults) -> Self {
        let mut packages = Self::default();
        let too_high = packed_too_high(files, faults);
        let tree = &files.game.tree;
        let mut all = tree.visible(|name| layout::is_called(name, MAPPINGS_FILE));
        all.retain(|file| files.includes(file) && !too_high.contains(file.package()));
        // Whether a stray file matters depends on those that are in their place.
        all.sort_by_key(|file| layout::folder_of_mappings(file.name()).is_none());
        for file in all {
            packages.place(file, &files.game, faults);
        }
        packages.with_mappings.extend(too_high.iter().cloned());
        packages.explained.extend(too_high);
        let named_sets = files.sets.iter().filter(|set| !files.includes(set));
        packages.partial = named_sets.map(|set| set.package().clone()).collect();
        packages
    }

    fn place(&mut self, file: TreeFile, game: &GameFiles, faults: &mut Faults) {
        let package = file.package().clone();
        let modules: Vec<&Module> = game.modules_of(&package).iter().collect();
        let rightful = match layout::folder_of_mappings(file.name()) {
            Some(folder) => {
                let standing = game.standing_of_folder(folder);
                let is_data =
                    matches!(&package, Package::Folder(root) if layout::is_data_folder(root));
                let rightful = rightful_module(folder, &modules, is_data);
                if standing.is_some() || rightful.is_none() {
                    self.with_mappings.insert(package);
                    return self.mappings_files.push(MappingsFile {
                        folder: folder.to_owned(),
                        standing: game.standing_of_mappings(&file, folder),
                        file,
                    });
                }
                rightful
            }
            None if self.is_harmless_stray(&file) => return,
            None => modules.first().copied(),
        };
        let folder = rightful.map_or("FOLDER", |module| &module.folder);
        let right_name = layout::extender_file(folder, MAPPINGS_FILE);
        let message = format!("Script Extender reads only {}.", printable(&right_name));
        faults.add(MappingsMisplaced, file.path(), message);
        self.with_mappings.insert(package.clone());
        self.explained.insert(package);
    }

    /// Whether a loose file is in no mod at all, or is a spare copy outside what gets packed.
    fn is_harmless_stray(&self, file: &TreeFile) -> bool {
        let Package::Folder(root) = file.package() else {
            return false;
        };
        let name = folded(file.name());
        let gets_packed = name.starts_with("mods/") || name.starts_with("public/");
        !has_folder(root, MODS) || (!gets_packed && self.with_mappings.contains(file.package()))
    }

    /// Checks that each package with virtual textures is a mod that can be, and is, enabled.
    ///
    /// `unclaimed` are the mods' sets that no mappings name.
    pub fn check_modules(&self, game: &GameFiles, unclaimed: &[&TreeFile], faults: &mut Faults) {
        let mut packages = BTreeSet::from_iter(unclaimed.iter().map(|set| set.package()));
        for mappings in &self.mappings_files {
            // Mappings for a module elsewhere need no module beside them.
            let is_for_another = game.standing_of_folder(&mappings.folder).is_some()
                && game.modules_of(mappings.file.package()).is_empty();
            packages.extend((!is_for_another).then(|| mappings.file.package()));
        }
        for package in packages
            .into_iter()
            .filter(|package| !self.partial.contains(package))
        {
            let path = game.tree.path_of(package);
            let modules = game.modules_of(package);
            for problem in modules.iter().filter_map(|module| module.problem.as_ref()) {
                faults.add_error(MetaMissing, path, problem);
            }
            let is_archive = matches!(package, Package::Archive(_));
            if is_archive && modules.is_empty() && !self.explained.contains(package) {
                faults.add(MetaMissing, path, "It has no Mods/FOLDER/meta.lsx.");
            }
        }
    }
}

/// Names the mods that have virtual textures, and that the load order leaves out.
pub fn check_enabled(files: &SourceFiles, packages: &Packages, faults: &mut Faults) {
    let Some(order) = &files.game.load_order else {
        return;
    };
    let with_sets = files.game.all_sets();
    let with_sets = with_sets
        .iter()
        .filter(|set| files.includes(set))
        .map(TreeFile::package);
    for package in BTreeSet::from_iter(with_sets.chain(&packages.with_mappings)) {
        if files.game.standing(package) == Standing::Disabled {
            let message = format!("It is not in {}.", shown(&order.path));
            faults.add(ModNotEnabled, files.game.tree.path_of(package), message);
        }
    }
}

/// The archives whose virtual textures are all inside a folder that should not be there.
fn packed_too_high(files: &SourceFiles, faults: &mut Faults) -> Vec<Package> {
    let mut packages = Vec::new();
    for (index, archive) in files.game.tree.archives().iter().enumerate() {
        let package = Package::Archive(index);
        if let Some(folder) = surplus_folder(archive)
            && files.includes_archive(archive)
            && files.game.modules_of(&package).is_empty()
        {
            let message = format!("Its files are inside the folder {}.", quoted(folder));
            faults.add(ModPackedTooHigh, archive.path(), message);
            packages.push(package);
        }
    }
    packages
}

fn surplus_folder(archive: &Archive) -> Option<&str> {
    let names = archive.entries().iter().map(|entry| entry.name.as_str());
    let mut of_textures = names.filter(|name| !layout::is_called(name, layout::META_FILE));
    of_textures.find_map(layout::surplus_folders)
}
