//! Which of a mod's files go into its archive.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::path::{Path, PathBuf};

use serde::Serialize;
use walkdir::WalkDir;

use super::configs::{is_config, is_misnamed_config};
use super::folders::{GUIDES, ORIGINALS};
use super::outputs::{Outputs, files_of};
use super::source_pictures::SourcePictures;
use super::{OwnBanks, Project, compiling, textures_of};
use crate::format::pak::write::{MAX_ENTRY_BYTES, MAX_NAME_BYTES};

use crate::game::layout::{OPTIONS, PACKED_FOLDERS};
use crate::names::{folded, has_extension};
use crate::storage::{Archive, Member, Output, paths};
use crate::warning::{ModStep, ModWarning, Warning};
use crate::words::shown;
use crate::{Error, Observer, Result};

const WORK_EXTENSIONS: [&str; 12] = [
    "afphoto",
    "bak",
    "blend",
    "blend1",
    "blend2",
    "clip",
    "ora",
    "pdn",
    "procreate",
    "sbs",
    "spp",
    "tmp",
];

/// Why a file is not in the archive.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
#[serde(rename_all = "snake_case")]
pub enum Omission {
    /// It is what tile sets are built from, and no bank names it.
    SourcePicture,
    /// It is a config.
    Config,
    /// Its name starts with a dot, or is one of those that Windows hides.
    Hidden,
    /// It is not under `Mods`, `Public`, `Generated` or `Localization`.
    Outside,
    /// It is a link that leads out of the mod's folder, or nowhere.
    Link,
    /// It is a program's own file, or the backup that an editor made.
    WorkFile,
}

impl fmt::Display for Omission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::SourcePicture => "source pictures",
            Self::Config => "configs",
            Self::Hidden => "hidden files",
            Self::Outside => "what is not under Mods, Public, Generated or Localization",
            Self::Link => "links",
            Self::WorkFile => "other programs' files",
        })
    }
}

/// A file or folder that is not in the archive.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct LeftOut {
    /// The file or folder.
    #[serde(serialize_with = "crate::serialized::path")]
    pub path: PathBuf,
    /// Why not.
    pub reason: Omission,
}

#[derive(Clone, Default)]
pub struct Contents {
    /// In the order of their names.
    pub members: Vec<Member>,
    pub left_out: Vec<LeftOut>,
}

impl Contents {
    pub fn of(
        project: &Project,
        outputs: &Outputs,
        banks: &OwnBanks,
        observer: &dyn Observer,
    ) -> Result<Self> {
        let mut contents = Self::default();
        let root = paths::or_here(&project.root);
        for entry in root.read_dir().map_err(|error| Error::read(root, error))? {
            let entry = entry.map_err(|error| Error::read(root, error))?;
            contents.add_top(root, &entry.path())?;
        }
        contents.members.sort_by(|a, b| a.name.cmp(&b.name));
        contents.leave_out_sources(project, outputs, banks, observer)?;
        contents
            .left_out
            .sort_by(|a, b| (a.reason, &a.path).cmp(&(b.reason, &b.path)));
        compiling::compile(&mut contents.members, observer)?;
        contents.members.sort_by(|a, b| a.name.cmp(&b.name));
        contents.check_members()?;
        contents.warn_of_links(observer);

        Ok(contents)
    }

    /// Whether `archive` has just these files, byte for byte, and any that are `excepted`.
    pub fn are_in(&self, archive: &Archive, is_excepted: impl Fn(&str) -> bool) -> Result<bool> {
        let entries = archive
            .entries()
            .iter()
            .filter(|entry| !is_excepted(&entry.name));
        let mut entries: HashMap<&str, _> = entries.map(|entry| (&*entry.name, entry)).collect();
        for member in self
            .members
            .iter()
            .filter(|member| !is_excepted(&member.name))
        {
            let Some(entry) = entries.remove(&*member.name) else {
                return Ok(false);
            };
            if !archive.blob(entry).has_bytes_of(&member.content)? {
                return Ok(false);
            }
        }
        Ok(entries.is_empty())
    }

    /// The member that is the mod's `file`.
    pub fn member_at(&self, file: &Path) -> Option<&Member> {
        let key = paths::key(file);
        self.members
            .iter()
            .find(|member| paths::key(&member.path) == key)
    }

    /// Has `bytes` packed in place of the mod's `file`.
    pub fn replace_file(&mut self, file: &Path, bytes: &[u8]) {
        let key = paths::key(file);
        for member in self
            .members
            .iter_mut()
            .filter(|member| paths::key(&member.path) == key)
        {
            *member = Member::made(member.name.clone(), file, bytes.to_vec());
        }
    }

    /// The names of the members that are the mod's set `gts`.
    pub fn names_of_set(&self, gts: &Path) -> Vec<String> {
        let files: HashSet<String> = files_of(gts).iter().map(|file| paths::key(file)).collect();
        let members = self
            .members
            .iter()
            .filter(|member| files.contains(&paths::key(&member.path)));
        members.map(|member| member.name.clone()).collect()
    }

    /// Has the set at `other` packed in place of the mod's own, `gts`.
    pub fn replace_set(&mut self, gts: &Path, other: &Path) -> Result<()> {
        let Some((folder, _)) = self
            .member_at(gts)
            .and_then(|member| member.name.rsplit_once('/'))
        else {
            return Ok(());
        };
        let member =
            |file: &PathBuf| Member::of_file(format!("{folder}/{}", paths::file_name(file)), file);
        let new = files_of(other)
            .iter()
            .map(member)
            .collect::<Result<Vec<_>>>()?;
        let old = self.names_of_set(gts);
        self.members.retain(|member| !old.contains(&member.name));
        self.members.extend(new);
        self.members.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(())
    }

    fn leave_out(&mut self, path: &Path, reason: Omission) {
        let path = path.to_owned();
        self.left_out.push(LeftOut { path, reason });
    }

    fn add_top(&mut self, root: &Path, path: &Path) -> Result<()> {
        let name = paths::file_name(path);
        let top = PACKED_FOLDERS
            .iter()
            .find(|top| top.eq_ignore_ascii_case(&name));
        match top {
            Some(top) if !path.is_file() => return self.add_tree(&paths::real(root), path, top),
            _ if name.eq_ignore_ascii_case("Scripts") && path.join("thoth").is_dir() => {
                return self.add_scripts(root, path);
            }
            _ if Output::is_own_file(&name) || has_extension(&name, "pak") => {}
            _ if [ORIGINALS, OPTIONS, GUIDES]
                .iter()
                .any(|own| own.eq_ignore_ascii_case(&name)) => {}
            _ if paths::is_hidden_name(&name) => self.leave_out(path, Omission::Hidden),
            _ if path.is_file() && (is_config(path)? || is_misnamed_config(path)) => {
                self.leave_out(path, Omission::Config)
            }
            _ => self.leave_out(path, Omission::Outside),
        }
        Ok(())
    }

    /// Published mods have their conditions in `Scripts/thoth`. Other scripts are the author's.
    fn add_scripts(&mut self, root: &Path, scripts: &Path) -> Result<()> {
        let conditions = scripts.join("thoth");
        for path in [paths::files_in(scripts), paths::folders_in(scripts)].concat() {
            if path != conditions {
                self.leave_out(&path, Omission::Outside);
            }
        }
        if !paths::real(&conditions).starts_with(paths::real(root)) {
            self.leave_out(&conditions, Omission::Link);
            return Ok(());
        }
        self.add_tree(&paths::real(root), &conditions, "Scripts/thoth")
    }

    /// The game may mind the letter case of `top`, so that is given, not taken from `folder`.
    fn add_tree(&mut self, real_root: &Path, folder: &Path, top: &str) -> Result<()> {
        let mut walk = WalkDir::new(folder).follow_links(true).into_iter();
        while let Some(entry) = walk.next() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    let path = error.path().unwrap_or(folder).to_owned();
                    if !path.is_symlink() {
                        return Err(paths::walk_error(folder, error));
                    }
                    self.leave_out(&path, Omission::Link);
                    continue;
                }
            };
            let path = entry.path();
            let name = paths::file_name(path);
            let leads_out = || path.is_symlink() && !paths::real(path).starts_with(real_root);
            if paths::is_hidden_name(&name) || leads_out() {
                if !Output::is_own_file(&name) {
                    let reason = if paths::is_hidden_name(&name) {
                        Omission::Hidden
                    } else {
                        Omission::Link
                    };
                    self.leave_out(path, reason);
                }
                if entry.file_type().is_dir() {
                    walk.skip_current_dir();
                }
            } else if !entry.file_type().is_dir() {
                self.add_file(path, path.strip_prefix(folder).unwrap_or(path), top)?;
            }
        }
        Ok(())
    }

    fn add_file(&mut self, path: &Path, under_top: &Path, top: &str) -> Result<()> {
        if under_top.to_str().is_none() {
            return unpackable(path, "its name is not Unicode. Rename it.");
        }
        let name = format!("{top}/{}", paths::slashed(under_top));
        self.members.push(Member::of_file(name, path)?);
        Ok(())
    }

    fn leave_out_sources(
        &mut self,
        project: &Project,
        outputs: &Outputs,
        banks: &OwnBanks,
        observer: &dyn Observer,
    ) -> Result<()> {
        let files = self
            .members
            .iter()
            .map(|member| &member.path)
            .chain(self.left_out.iter().map(|file| &file.path));
        let misnamed: Vec<PathBuf> = files
            .filter(|path| is_misnamed_config(path))
            .cloned()
            .collect();
        let idle: Vec<_> = misnamed
            .iter()
            .filter_map(|path| project.read_config(path, &()).ok())
            .collect();
        let has_sets = self
            .members
            .iter()
            .any(|member| has_extension(&member.name, "gts"));
        let mut sources = SourcePictures::of(
            project,
            &outputs.textures,
            has_sets || !outputs.configs.is_empty() || !idle.is_empty(),
        );
        sources.add_idle(&textures_of(&idle));
        // A bank that cannot be read may name any of them.
        let may_be_any_dds = banks.are_whole();
        let mut orphans = Vec::new();
        for member in std::mem::take(&mut self.members) {
            let path = &member.path;
            if is_config(path)? || misnamed.contains(path) {
                self.leave_out(path, Omission::Config);
            } else if is_work_file(&member.name) {
                self.leave_out(path, Omission::WorkFile);
            } else if sources.has(path, may_be_any_dds) && !banks.name_as_texture(&member.name) {
                self.leave_out(path, Omission::SourcePicture);
                if sources.is_orphan(path) {
                    orphans.push(member.path);
                }
            } else {
                self.members.push(member);
            }
        }
        observer.tell_of(orphans, |pictures| {
            let misnamed_config = misnamed
                .into_iter()
                .find(|path| !is_work_file(&paths::file_name(path)));
            let may_be_outside = outputs.configs.is_empty() && misnamed_config.is_none();
            let remedy = may_be_outside.then(|| project.remedy(ModStep::PackWithConfig));
            Warning::new(
                ModWarning::NothingBuilds {
                    pictures,
                    misnamed_config,
                },
                remedy,
            )
        });
        Ok(())
    }

    pub(super) fn check_members(&self) -> Result<()> {
        let mut by_folded_name = HashMap::new();
        for Member {
            name, path, size, ..
        } in &self.members
        {
            if name.len() > MAX_NAME_BYTES {
                let reason =
                    format!("its path in the mod is over {MAX_NAME_BYTES} bytes. Shorten it.");
                return unpackable(path, reason);
            }
            if name.contains('\\') {
                return unpackable(path, "its name has a backslash. Rename it.");
            }
            if *size > MAX_ENTRY_BYTES {
                return unpackable(path, "an archive cannot hold a file of 2 GiB or more.");
            }
            if let Some(other) = by_folded_name.insert(folded(name), path) {
                let reason = format!(
                    "it differs from {} only in letter case. Rename one.",
                    shown(other)
                );
                return unpackable(path, reason);
            }
        }
        Ok(())
    }

    fn warn_of_links(&self, observer: &dyn Observer) {
        let links = self
            .left_out
            .iter()
            .filter(|file| file.reason == Omission::Link);
        observer.tell_of(
            links.map(|link| link.path.clone()),
            ModWarning::LinksLeftOut,
        );
    }
}

fn is_work_file(name: &str) -> bool {
    name.ends_with('~')
        || WORK_EXTENSIONS
            .iter()
            .any(|extension| has_extension(name, extension))
}

fn unpackable(path: &Path, reason: impl Into<String>) -> Result<()> {
    Err(Error::Unpackable {
        path: path.to_owned(),
        reason: reason.into(),
    })
}
