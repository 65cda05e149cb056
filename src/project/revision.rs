//! Changes to a mod's textures. Each is made whole or not at all, and what it destroys is kept.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::folders::ORIGINALS;
use super::strays::Strays;
use super::{ModPicture, ModTexture, OwnBanks, Project, Stems, textures_of};
use crate::config::{self, Assignment, Config};
use crate::error::InFile;
use crate::game::layout::{self, SCRIPT_EXTENDER};
use crate::storage::{
    Backup, Blob, Change, Draft, Output, PathFinder, check_replaceable, paths, read_text,
};
use crate::tileset::Layer;
use crate::warning::{ModWarning, Warning};
use crate::write::Settings;
use crate::{Error, Observer, Result};

/// Saving a config takes longer the more it has, so small textures share one save.
const SAVING_INTERVAL: Duration = Duration::from_millis(500);

/// A locked mod, as it was when the lock was taken.
pub struct Workshop {
    pub project: Project,
    pub output: Output,
    pub textures: Vec<ModTexture>,
    pub banks: OwnBanks,
    pub(super) strays: Strays,
    configs: Vec<Arc<Config>>,
    places: HashMap<String, usize>,
    /// How many layers of any config name each file, by its [key](paths::key).
    uses: HashMap<String, usize>,
}

impl Workshop {
    pub fn open(mut project: Project, observer: &dyn Observer) -> Result<Self> {
        let output = project.lock(observer)?;
        Self::read(project, output, observer)
    }

    /// As the mod is now, under the same lock.
    pub fn reopen(self) -> Result<Self> {
        Self::read(self.project, self.output, &())
    }

    fn read(project: Project, output: Output, observer: &dyn Observer) -> Result<Self> {
        let mut configs = project.configs(observer)?;
        let all_textures = textures_of(&configs);
        let mut uses = HashMap::new();
        for picture in all_textures.iter().flat_map(|texture| &texture.pictures) {
            for path in picture.files() {
                *uses.entry(paths::key(path)).or_default() += 1;
            }
        }
        configs.retain(|config| project.has_textures_of(config));
        let banks = OwnBanks::of(&project)?;
        let textures = project.textures_in(&configs, &banks);
        configs.retain(|config| config.plain.is_none());
        let gtex_names = textures.iter().map(|texture| texture.gtex.clone());
        Ok(Self {
            places: gtex_names.zip(0..).collect(),
            strays: Strays::among(&all_textures),
            project,
            output,
            textures,
            banks,
            configs,
            uses,
        })
    }

    pub fn texture(&self, gtex: &str) -> Option<&ModTexture> {
        self.places.get(gtex).map(|&place| &self.textures[place])
    }

    pub fn stems(&self) -> Stems {
        Stems::of(&self.textures)
    }

    /// The config that takes new textures with `layers`. It need not exist yet, or have those layers.
    pub fn config_for(&self, layers: &[Layer]) -> Result<Arc<Config>> {
        let usual = self.project.usual_config_path();
        let fitness = |config: &&Arc<Config>| {
            (
                Layer::agree(&config.layers, layers),
                self.project.packs_set_of(config),
                config.path == usual,
            )
        };
        if let Some(config) = self.configs.iter().rev().max_by_key(fitness) {
            return Ok(Arc::clone(config));
        }
        let mut config = Config::fresh(&usual, &self.new_config_text(layers), layers)?;
        config.root.clone_from(&self.project.root);
        Ok(Arc::new(config))
    }

    /// A mod gets the default settings, which the game loads.
    fn new_config_text(&self, layers: &[Layer]) -> String {
        let name = &self.project.folder;
        let pictures = layout::textures_folder(name);
        let sets = layout::virtual_textures_folder(name);
        config::new_text(name, &pictures, &sets, layers, Settings::default())
    }

    /// Where new pictures for `config` go. vtex writes nowhere outside the mod.
    pub(super) fn picture_folder(&self, config: &Config) -> PathBuf {
        let folder = config.picture_folder(&PathFinder::default());
        if paths::is_under(&folder, &self.project.root) {
            folder
        } else {
            self.project.usual_picture_folder()
        }
    }

    pub(super) fn originals_folder(&self) -> PathBuf {
        self.project.path_of(ORIGINALS)
    }

    pub(super) fn uses_of(&self, file: &Path) -> usize {
        self.uses.get(&paths::key(file)).copied().unwrap_or(0)
    }

    /// Whether the file of one layer can be replaced or taken away, with no harm to anything else.
    pub(super) fn may_change(&self, file: &Path) -> bool {
        self.uses_of(file) <= 1 && paths::is_under(paths::parent(file), &self.project.root)
    }
}

/// Fails, before any work is done for it, if `config` could not be changed safely.
pub fn check_editable(config: &Config) -> Result<()> {
    check_replaceable(&config.path)?;
    config.check()
}

/// What is to happen to some files, and to the lines that name them.
#[derive(Default)]
pub struct Edit {
    pub drafts: Vec<Draft>,
    /// Those of the files to be replaced or removed that could not be made again.
    pub kept: Vec<PathBuf>,
    pub removed: Vec<PathBuf>,
    pub lines: Vec<Line>,
    /// Told once it has happened.
    pub warnings: Vec<Warning>,
}

pub struct Line {
    pub config: Arc<Config>,
    pub gtex: String,
    /// `None` takes the whole texture out.
    pub picture: Option<ModPicture>,
}

impl Edit {
    pub fn append(&mut self, other: Self) {
        self.drafts.extend(other.drafts);
        self.kept.extend(other.kept);
        self.removed.extend(other.removed);
        self.lines.extend(other.lines);
        self.warnings.extend(other.warnings);
    }

    pub(super) fn tell(&mut self, warning: impl Into<Warning>) {
        self.warnings.push(warning.into());
    }

    pub(super) fn keep_if_there(&mut self, file: &Path) {
        if file.exists() {
            self.kept.push(file.to_owned());
        }
    }

    pub(super) fn move_to_backup(&mut self, file: &Path) {
        self.kept.push(file.to_owned());
        self.removed.push(file.to_owned());
    }

    pub(super) fn write(&mut self, output: &Output, target: &Path, bytes: &[u8]) -> Result<()> {
        let (draft, ()) = Draft::write(output, target, |file| file.write_at(0, bytes))?;
        self.drafts.push(draft);
        Ok(())
    }

    /// The last rename decides, so the configs go last.
    fn make(self, shop: &Workshop, backup: &mut Backup) -> Result<Vec<Warning>> {
        let mut change = Change::new(&shop.output);
        let mut seen = HashSet::new();
        for file in self
            .removed
            .iter()
            .filter(|file| seen.insert(paths::key(file)))
        {
            change.remove(file)?;
        }
        for draft in self.drafts {
            change.put(draft)?;
        }
        let mut by_config = BTreeMap::<&Path, Vec<&Line>>::new();
        for line in &self.lines {
            by_config.entry(&line.config.path).or_default().push(line);
        }
        for (path, lines) in by_config {
            change.write(path, edited_config(shop, &lines)?.as_bytes())?;
        }
        self.kept.iter().try_for_each(|file| backup.keep(file))?;
        change.make()?;
        Ok(self.warnings)
    }
}

/// The config of `lines` is read anew, since the user may have saved it meanwhile.
fn edited_config(shop: &Workshop, lines: &[&Line]) -> Result<String> {
    let config = &lines[0].config;
    let mut text = if paths::is_there(&config.path)? {
        read_text(&Blob::loose(&config.path))?
    } else {
        let with_a_set = lines.iter().find(|line| line.config.plain.is_none());
        with_a_set.map_or(Ok(()), |line| create_folders_for(&line.config))?;
        shop.new_config_text(
            &with_a_set.map_or_else(Layer::of_the_game, |line| line.config.layers.clone()),
        )
    };
    let folder = config.picture_folder(&PathFinder::default());
    let mut assignments = Vec::new();
    let mut removed = HashSet::new();
    for of_one_texture in lines.chunk_by(|a, b| a.gtex == b.gtex) {
        let Line { gtex, config, .. } = of_one_texture[0];
        let pictures = of_one_texture
            .iter()
            .filter_map(|line| line.picture.as_ref());
        let layers: Vec<_> = pictures
            .map(|picture| picture.assigned(config, &folder))
            .collect();
        if layers.is_empty() {
            removed.insert(gtex.as_str());
        }
        assignments.push(Assignment {
            texture: gtex.clone(),
            layers,
            plain: config.plain.clone(),
        });
    }
    if !removed.is_empty() {
        text = config::remove_textures(&text, &removed).in_file(&config.path)?;
    }
    config::assign(&text, &assignments).in_file(&config.path)
}

/// LSLib makes no folders.
fn create_folders_for(config: &Config) -> Result<()> {
    let extender = config.path.with_file_name(SCRIPT_EXTENDER);
    for folder in [paths::parent(&config.set_path()), &extender] {
        fs::create_dir_all(folder).map_err(|error| Error::write(folder, error))?;
    }
    Ok(())
}

/// The edits of one run, which are saved as it goes.
pub struct Revision<'a> {
    shop: &'a Workshop,
    pub backup: Backup,
    /// The names of the textures whose edits have been saved.
    saved: Vec<String>,
    /// It goes with the first edit, and is dropped if there is none.
    groundwork: Edit,
    waiting: Edit,
    waiting_names: Vec<String>,
    last_save: Instant,
    observer: &'a dyn Observer,
}

impl<'a> Revision<'a> {
    pub fn new(shop: &'a Workshop, backup: Backup, observer: &'a dyn Observer) -> Self {
        Self {
            shop,
            backup,
            saved: Vec::new(),
            groundwork: Edit::default(),
            waiting: Edit::default(),
            waiting_names: Vec::new(),
            last_save: Instant::now(),
            observer,
        }
    }

    /// Has the first texture come with what else a mod needs, where that is missing.
    pub fn complete_the_mod(&mut self, needs_extender: bool) -> Result<()> {
        let Workshop {
            project,
            output,
            textures,
            ..
        } = self.shop;
        let needed_no_extender =
            textures.iter().all(ModTexture::is_plain) && !project.extender_config_path().exists();
        if needs_extender && needed_no_extender && project.meta_path().exists() {
            self.groundwork.tell(ModWarning::NowNeedsExtender);
        }
        let mut files = vec![(project.meta_path(), project.new_meta_text())];
        files.extend(needs_extender.then(|| {
            (
                project.extender_config_path(),
                project.new_extender_config_text(),
            )
        }));
        for (path, text) in files {
            if !paths::is_there(&path)? {
                self.groundwork.write(output, &path, text.as_bytes())?;
            }
        }
        Ok(())
    }

    /// Fails, and takes nothing, if one of its files cannot be replaced.
    pub fn take(&mut self, texture: &str, edit: Edit) -> Result<()> {
        let targets = edit.drafts.iter().map(|draft| &draft.target);
        targets
            .chain(&edit.removed)
            .try_for_each(|file| check_replaceable(file))?;
        self.waiting.append(std::mem::take(&mut self.groundwork));
        self.waiting.append(edit);
        self.waiting_names.push(texture.to_owned());
        Ok(())
    }

    /// Saves one edit that is all there is to do.
    pub fn make(&mut self, edit: Edit) -> Result<()> {
        self.waiting.append(edit);
        self.save()
    }

    pub fn save_if_due(&mut self) -> Result<()> {
        if self.last_save.elapsed() < SAVING_INTERVAL {
            return Ok(());
        }
        self.save()
    }

    /// Saves what is ready even if the work was stopped, and then tells how far it came.
    pub fn finish(&mut self, work: Result<()>) -> Result<()> {
        let saved = self.save();
        let outcome = work.and(saved);
        if outcome.is_err() {
            self.observer
                .tell_of(self.saved.clone(), ModWarning::DoneSoFar);
        }
        outcome
    }

    fn save(&mut self) -> Result<()> {
        let names = std::mem::take(&mut self.waiting_names);
        let warnings = std::mem::take(&mut self.waiting).make(self.shop, &mut self.backup)?;
        warnings
            .into_iter()
            .for_each(|warning| self.observer.tell(warning));
        self.saved.extend(names);
        self.last_save = Instant::now();
        Ok(())
    }
}
