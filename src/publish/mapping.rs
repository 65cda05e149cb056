//! Keeps `VirtualTextures.json` in step with a set that is being written.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::error::{InFile, refuse};
use crate::game::layout;
use crate::game::mappings::{LoadedMappings, Mapping, MappingsDraft};
use crate::game::mod_folder::ModPlace;
use crate::project;
use crate::storage::{Backup, Blob, Output, PathFinder, check_replaceable, paths};
use crate::tileset::is_tile_set;
use crate::warning::{FileWarning, Remedy, Warning};
use crate::words::{listed, quoted, shown};
use crate::{Observer, Result, limits};

/// Which of Script Extender's `VirtualTextures.json` files is to list a new set's textures.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MappingsTarget {
    /// None. In a mod folder, textures that are not mapped get a warning.
    #[default]
    Leave,
    /// That of the mod which the set is written into.
    OfTheMod,
    /// This one.
    File(PathBuf),
}

/// A change to a mappings file that is known to be possible.
pub struct MappingUpdate {
    file: PathBuf,
    set: ModPlace,
    /// The sets that the new one is merged from. It takes over their entries.
    pub merged_sets: Vec<PathBuf>,
    /// The sets that this run has yet to build. Their entries stay.
    pub coming_sets: Vec<PathBuf>,
}

impl MappingUpdate {
    /// Fails, before the set is built, if the file cannot be found, parsed or replaced.
    pub fn prepare(
        target: &MappingsTarget,
        gts: &Path,
        config: Option<&Path>,
    ) -> Result<Option<Self>> {
        if *target == MappingsTarget::Leave {
            return Ok(None);
        }
        let Some(set) = ModPlace::of(gts) else {
            refuse!(
                "{} cannot be mapped, because it is not under a mod's Public folder. Write it to \
                Public/MOD/Assets/VirtualTextures.",
                shown(gts)
            );
        };
        let file = match target {
            MappingsTarget::File(file) => file.clone(),
            _ => set.mappings_file(config)?,
        };
        let update = Self {
            file,
            set,
            merged_sets: Vec::new(),
            coming_sets: Vec::new(),
        };
        check_replaceable(&update.file)?;
        update.read()?;
        Ok(Some(update))
    }

    fn read(&self) -> Result<MappingsDraft> {
        if !self.file.exists() {
            return Ok(MappingsDraft::default());
        }
        let bytes = Blob::loose(&self.file).read_all(limits::TEXT_BYTES)?;
        MappingsDraft::parse(&bytes).in_file(&self.file)
    }

    /// Returns the file's path.
    pub fn apply(self, textures: &[&str], observer: &dyn Observer) -> Result<PathBuf> {
        let ours: HashSet<&str> = textures.iter().copied().collect();
        let mut draft = self.updated(textures, &ours)?;
        if draft.is_changed() {
            // Read again under the lock, since another set's build may be adding to it.
            let output = Output::open(paths::parent(&self.file), observer)?;
            draft = self.updated(textures, &ours)?;
            self.save(&draft, &output, observer)?;
        }
        self.warn_of_rivals(&draft, &ours, observer);
        Ok(self.file)
    }

    fn updated(&self, textures: &[&str], ours: &HashSet<&str>) -> Result<MappingsDraft> {
        let mut draft = self.read()?;
        draft.map_set(&self.set.name, textures);
        self.drop_dead_entries(&mut draft, ours);
        Ok(draft)
    }

    fn save(&self, draft: &MappingsDraft, output: &Output, observer: &dyn Observer) -> Result<()> {
        let mut backup = Backup::default();
        if !draft.losses.is_empty() {
            backup.keep(&self.file)?;
        }
        output.write(&self.file, draft.to_text().as_bytes())?;
        let losses = listed(draft.losses.iter().cloned());
        let reason = format!("{} was rewritten without {losses}.", shown(&self.file));
        backup.warn(&reason, observer);
        Ok(())
    }

    fn drop_dead_entries(&self, draft: &mut MappingsDraft, ours: &HashSet<&str>) {
        let finder = PathFinder::default();
        let is_gone = |mapping: &Mapping| {
            !self.may_have_set(&mapping.gts, &finder) && !self.is_among(&self.coming_sets, mapping)
        };
        draft.remove(|mapping| {
            self.is_rival(mapping, ours)
                && (self.is_among(&self.merged_sets, mapping) || is_gone(mapping))
        });
        let gone = draft.remove(is_gone);
        let mut sets: Vec<String> = gone.iter().map(|mapping| quoted(&mapping.gts)).collect();
        sets.dedup();
        if !sets.is_empty() {
            let loss = format!("its entries for tile sets that are gone ({})", listed(sets));
            draft.losses.push(loss);
        }
    }

    /// Loose files in the game's `Data` may name a set in a packed mod, which is not in sight.
    fn may_have_set(&self, name: &str, finder: &PathFinder) -> bool {
        let Some(name) = paths::confined("", name) else {
            return false;
        };
        let own_root = project::root_of(paths::parent(&self.file));
        let mut roots = std::iter::once(&self.set.root).chain(&own_root);
        roots.any(|root| match finder.file_under(root, &name) {
            Some(file) => paths::extension(&file) == "gts" || is_tile_set(&Blob::loose(&file)),
            None => layout::is_data_folder(root),
        })
    }

    /// That two sets of one run have a texture is told of their configs.
    fn warn_of_rivals(&self, draft: &MappingsDraft, ours: &HashSet<&str>, observer: &dyn Observer) {
        let is_rival = |mapping: &&Mapping| {
            self.is_rival(mapping, ours) && !self.is_among(&self.coming_sets, mapping)
        };
        let rivals = draft.mappings().filter(is_rival);
        let entries = rivals.map(|rival| (rival.gtex.clone(), rival.gts.clone()));
        let mappings = self.file.clone();
        observer.tell_of(entries, |entries| FileWarning::RivalMappings {
            mappings,
            entries,
        });
    }

    fn is_rival(&self, mapping: &Mapping, ours: &HashSet<&str>) -> bool {
        ours.contains(mapping.gtex.as_str()) && !mapping.is_for(&self.set.name)
    }

    fn is_among(&self, sets: &[PathBuf], mapping: &Mapping) -> bool {
        let set = paths::real(&PathFinder::default().nearest(&self.set.root, &mapping.gts));
        sets.iter().any(|other| paths::real(other) == set)
    }
}

pub fn warn_of_unmapped(gts: &Path, textures: &[&str], observer: &dyn Observer) {
    let Some(set) = ModPlace::of(gts) else {
        return;
    };
    let folders = set.module_folders();
    let mut mapped = HashSet::new();
    for folder in &folders {
        let loaded = LoadedMappings::parse(&set.mappings_bytes(folder)).unwrap_or_default();
        let of_this_set = loaded
            .mappings
            .into_iter()
            .filter(|mapping| mapping.is_for(&set.name));
        mapped.extend(of_this_set.map(|mapping| mapping.gtex));
    }
    let unmapped = textures.iter().filter(|name| !mapped.contains(**name));
    if !folders.is_empty() {
        observer.tell_of(unmapped.map(|&name| name.to_owned()), |names| {
            Warning::new(FileWarning::Unmapped(names), [Remedy::WriteMappings])
        });
    }
}
