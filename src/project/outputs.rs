//! Which sets a mod's configs build, and what becomes of its other sets.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::banks::OwnBanks;
use super::{ModTexture, Project, configs_under, textures_of};
use crate::config::{self, Config};
use crate::error::InFile;
use crate::game::layout::{self, GENERATED, MAPPINGS_FILE, MODS, PUBLIC, SCRIPT_EXTENDER};
use crate::game::mappings::{Mapping, MappingsDraft};
use crate::storage::{Backup, Blob, Change, Output, PathFinder, TreeFile, paths};
use crate::tileset::{Layer, list_textures, own_page_files};
use crate::warning::{ModStep, ModWarning, Warning};
use crate::words::MAX_LISTED;
use crate::{Error, Observer, Result, limits};

#[derive(Default)]
pub struct Outputs {
    /// All that could be read.
    pub configs: Vec<Arc<Config>>,
    /// Those whose sets are to be built and packed.
    pub to_build: Vec<Arc<Config>>,
    /// The plain parts of those that are the mod's.
    pub plain: Vec<Arc<Config>>,
    /// Those of all `configs`.
    pub textures: Vec<ModTexture>,
    /// Why the others could not be read.
    pub failures: Vec<Error>,
    /// The sets that no config builds, and that are packed as they are.
    pub unbuilt: Vec<PathBuf>,
    /// The sets that no config builds any more, and that have nothing left to give.
    pub superseded: Vec<PathBuf>,
    /// The sets that have some of the textures of `to_build`, which are to win.
    pub overlapping: Vec<PathBuf>,
}

impl Outputs {
    /// `given` are more configs, or folders of them.
    pub fn of(project: &Project, given: &[PathBuf], observer: &dyn Observer) -> Result<Self> {
        let given = given
            .iter()
            .map(|path| configs_at(path))
            .collect::<Result<Vec<_>>>()?
            .concat();
        let mut outputs = Self::default();
        let mut seen = HashSet::new();
        for path in project.config_paths()?.iter().chain(&given) {
            if !seen.insert(paths::real(path)) {
                continue;
            }
            match project.read_config(path, observer) {
                Ok(config) => outputs.add(config, project, given.contains(path), observer),
                Err(error) => outputs.failures.push(error),
            }
        }
        outputs.textures = textures_of(&outputs.configs);
        if outputs.failures.is_empty() {
            outputs.sort_other_sets(project)?;
        }
        Ok(outputs)
    }

    fn add(
        &mut self,
        config: Arc<Config>,
        project: &Project,
        is_given: bool,
        observer: &dyn Observer,
    ) {
        let is_sound = config.check().is_ok();
        let parts: Vec<_> = config.plain_parts().collect();
        if is_sound && (is_given || project.has_textures_of(&config)) {
            self.plain.extend_from_slice(&parts);
        }
        if project.packs_set_of(&config) || !is_sound && project.has_textures_of(&config) {
            if !config.textures.is_empty() || !is_sound {
                self.to_build.push(Arc::clone(&config));
            }
        } else if !config.is_only_plain() && (is_given || project.has_textures_of(&config)) {
            observer.tell(ModWarning::BuildsElsewhere {
                config: config.path.clone(),
                set: config.set_path(),
            });
        }
        self.configs.push(config);
        self.configs.extend(parts);
    }

    fn sort_other_sets(&mut self, project: &Project) -> Result<()> {
        let set_key = |config: &Arc<Config>| paths::key(&paths::real(&config.set_path()));
        let built_sets: HashSet<String> = self.to_build.iter().map(set_key).collect();
        let own_sets: HashSet<String> = self.configs.iter().map(set_key).collect();
        let textures = self.to_build.iter().flat_map(|config| &config.textures);
        let built: HashSet<&str> = textures.map(|texture| &*texture.name).collect();
        // What is wrong with the mappings is told when they are written or checked.
        let mappings = project.mappings().unwrap_or_default();
        for set in project.sets()? {
            let key = paths::key(&paths::real(&set));
            if built_sets.contains(&key) {
                continue;
            }
            let name = project.name_of(&set);
            let textures = list_textures(&TreeFile::alone(&set)).unwrap_or_default();
            let overlaps = textures
                .iter()
                .any(|texture| built.contains(&*texture.name));
            let mut entries = mappings.iter().flat_map(|(_, draft)| draft.mappings());
            let is_needed = layout::is_generated(&name)
                || entries.any(|entry| entry.is_for(&name) && !built.contains(&*entry.gtex));
            let is_emptied = own_sets.contains(&key);
            if overlaps {
                self.overlapping.push(set.clone());
            }
            if is_emptied || !is_needed && (overlaps || Backup::has(&project.root, &set)) {
                self.superseded.push(set);
            } else {
                self.unbuilt.push(set);
            }
        }
        Ok(())
    }

    /// Fails if any config could not be read.
    pub fn into_sound(mut self) -> Result<Self> {
        self.failures.pop().map_or(Ok(self), Err)
    }

    /// All whose pictures go into the archive.
    pub fn packed(&self) -> Vec<Arc<Config>> {
        [&self.to_build[..], &self.plain].concat()
    }

    pub fn built_textures(&self) -> impl Iterator<Item = &ModTexture> {
        let is_built = |texture: &&ModTexture| {
            self.to_build
                .iter()
                .chain(&self.plain)
                .any(|config| Arc::ptr_eq(config, &texture.config))
        };
        self.textures.iter().filter(is_built)
    }

    /// Tells of what will not show in the game as it was painted.
    pub fn warn(&self, project: &Project, banks: &OwnBanks, observer: &dyn Observer) {
        let textures: Vec<&ModTexture> = self.built_textures().collect();
        warn_of_lacking_layers(&textures, project, banks, observer);
        warn_of_twins(&textures, observer);
        for set in self
            .overlapping
            .iter()
            .filter(|set| self.unbuilt.contains(set))
        {
            observer.tell(ModWarning::OldSetOverlaps(set.clone()));
        }
    }

    /// Moves the superseded sets into a backup, and drops their mappings.
    pub fn retire(
        &self,
        project: &Project,
        output: &Output,
        observer: &dyn Observer,
    ) -> Result<()> {
        if self.superseded.is_empty() {
            return Ok(());
        }
        let mut backup = Backup::in_folder(&project.root);
        let mut change = Change::new(output);
        let names: Vec<String> = self
            .superseded
            .iter()
            .map(|set| project.name_of(set))
            .collect();
        for (path, mut draft) in project.mappings()? {
            if !draft
                .remove(|entry| names.iter().any(|name| entry.is_for(name)))
                .is_empty()
            {
                backup.keep(&path)?;
                change.write(&path, draft.to_text().as_bytes())?;
            }
        }
        let staying = self
            .to_build
            .iter()
            .map(|config| config.set_path())
            .chain(self.unbuilt.clone());
        let mut needed: HashSet<PathBuf> = staying.flat_map(|set| files_of(&set)).collect();
        for set in &self.superseded {
            let is_kept = Backup::has(&project.root, set);
            for file in files_of(set)
                .into_iter()
                .filter(|file| needed.insert(file.clone()))
            {
                if !is_kept {
                    backup.keep(&file)?;
                }
                change.remove(&file)?;
            }
        }
        change.make()?;
        backup.warn(
            "The mod had a tile set that no config builds any more.",
            observer,
        );
        Ok(())
    }
}

pub(super) fn files_of(set: &Path) -> Vec<PathBuf> {
    let page_files = own_page_files(set)
        .into_iter()
        .map(|name| set.with_file_name(name));
    page_files.chain([set.to_owned()]).collect()
}

fn configs_at(path: &Path) -> Result<Vec<PathBuf>> {
    let found = if path.is_dir() {
        configs_under(path)?
    } else {
        vec![path.to_owned()]
    };
    // So that the failure names the file that is missing.
    Ok(if found.is_empty() {
        vec![path.join(config::FILE_NAME)]
    } else {
        found
    })
}

/// A mod's texture replaces all of the game's, so a layer that it leaves out is black.
fn warn_of_lacking_layers(
    textures: &[&ModTexture],
    project: &Project,
    banks: &OwnBanks,
    observer: &dyn Observer,
) {
    let mut lacking = Vec::new();
    let mut steps = Vec::new();
    for texture in textures
        .iter()
        .filter(|texture| texture.config.layers.len() == Layer::GAME_NAMES.len())
    {
        let absent = texture
            .config
            .layers
            .iter()
            .enumerate()
            .filter(|(index, _)| texture.picture(*index).is_none());
        let layers: Vec<String> = absent.map(|(_, layer)| layer.name.clone()).collect();
        if layers.is_empty() {
            continue;
        }
        let step = if banks.introduce(texture) {
            ModStep::AddFlat
        } else {
            ModStep::Revert
        };
        steps.push(step(texture.name.clone(), layers.clone()));
        lacking.push((texture.name.clone(), layers));
    }
    let remedies = steps
        .into_iter()
        .take(MAX_LISTED)
        .map(|step| project.remedy(step));
    observer.tell_of(lacking, |lacking| {
        Warning::new(ModWarning::LayersLacking(lacking), remedies)
    });
}

fn warn_of_twins(textures: &[&ModTexture], observer: &dyn Observer) {
    let mut by_gtex = BTreeMap::<&str, Vec<&ModTexture>>::new();
    for texture in textures {
        by_gtex.entry(&texture.gtex).or_default().push(texture);
    }
    let mut names = Vec::new();
    let mut configs = BTreeSet::new();
    for twins in by_gtex.values().filter(|twins| {
        twins
            .iter()
            .any(|twin| twin.config.path != twins[0].config.path)
    }) {
        names.push(
            twins[0]
                .readable_name
                .as_ref()
                .unwrap_or(&twins[0].gtex)
                .clone(),
        );
        configs.extend(twins.iter().map(|twin| twin.config.path.clone()));
    }
    observer.tell_of(names, |textures| ModWarning::InSeveralConfigs {
        textures,
        configs: Vec::from_iter(configs),
    });
}

impl Project {
    /// The path of one of its files, as mappings have it.
    pub(super) fn name_of(&self, file: &Path) -> String {
        paths::slashed(&paths::relative(&self.root, file))
    }

    fn sets(&self) -> Result<Vec<PathBuf>> {
        let mut sets = Vec::new();
        for top in [PUBLIC, GENERATED].map(|top| self.path_of(top)) {
            if top.is_dir() && paths::is_under(&top, &self.root) {
                sets.extend(paths::files_under(&top, |_| false)?);
            }
        }
        sets.retain(|path| paths::extension(path) == "gts");
        Ok(sets)
    }

    /// The set that `mapping` names, if it is in the mod.
    pub(super) fn mapped_set(&self, mapping: &Mapping) -> Option<PathBuf> {
        PathFinder::default().file_under(&self.root, &paths::confined("", &mapping.gts)?)
    }

    /// Each of its mappings files.
    pub(super) fn mappings(&self) -> Result<Vec<(PathBuf, MappingsDraft)>> {
        let mut found = Vec::new();
        for module in paths::folders_in(&self.path_of(MODS)) {
            let path = PathFinder::default()
                .nearest(&module, &format!("{SCRIPT_EXTENDER}/{MAPPINGS_FILE}"));
            if paths::is_there(&path)? {
                let draft = MappingsDraft::parse(&Blob::loose(&path).read_all(limits::TEXT_BYTES)?)
                    .in_file(&path)?;
                found.push((path, draft));
            }
        }
        Ok(found)
    }
}
