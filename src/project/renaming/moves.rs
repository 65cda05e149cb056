//! The folders and sets that get another name, on the disk and in a path that leads into them.

use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::game::layout::{self, GENERATED, MODS, PUBLIC};
use crate::names::folded;
use crate::project::Project;
use crate::storage::{Change, PathFinder, paths};
use crate::{Error, Result};

const SLASHES: [char; 2] = ['/', '\\'];

struct Move {
    /// The parts of its name from the root.
    parts: Vec<String>,
    /// What the last of them becomes.
    new_name: String,
}

pub struct Moves<'a> {
    pub project: &'a Project,
    pub new: &'a str,
    /// The name of the mod's folder, and the one that its `meta.lsx` gives.
    old: Vec<String>,
    /// Those of sets come first, which are in the folders.
    moves: Vec<Move>,
}

impl<'a> Moves<'a> {
    pub fn plan(project: &'a Project, old: Vec<String>, new: &'a str) -> Result<Self> {
        let mut moves = Self {
            project,
            new,
            old: old.clone(),
            moves: Vec::new(),
        };
        for config in project.configs(&())? {
            if config.plain.is_none() && moves.is_old(&config.name) && project.packs_set_of(&config)
            {
                moves.add(&project.name_of(&config.set_path()), format!("{new}.gts"));
            }
        }
        for old in old {
            moves.add(&format!("{MODS}/{old}"), new.to_owned());
            // What is there overrides the game's own files, and must stay.
            if layout::game_module_rank(&old).is_none() {
                moves.add(&format!("{PUBLIC}/{old}"), new.to_owned());
                moves.add(&format!("{GENERATED}/{PUBLIC}/{old}"), new.to_owned());
            }
        }
        Ok(moves)
    }

    fn add(&mut self, name: &str, new_name: String) {
        let parts: Vec<String> = name.split('/').map(str::to_owned).collect();
        if parts.last() != Some(&new_name) {
            self.moves.push(Move { parts, new_name });
        }
    }

    pub fn is_old(&self, name: &str) -> bool {
        self.old.iter().any(|old| folded(old) == folded(name))
    }

    /// `path` as it is to be, if it leads into what is moved. Its slashes stay as they are.
    pub fn applied_to(&self, path: &str) -> Option<String> {
        if !path.contains(SLASHES) {
            return None;
        }
        let pieces: Vec<&str> = path.split_inclusive(SLASHES).collect();
        let name_at = |place: usize| pieces[place].trim_end_matches(SLASHES).trim();
        let places: Vec<usize> = (0..pieces.len())
            .filter(|&place| !name_at(place).is_empty())
            .collect();
        let mut moved: Vec<String> = pieces.iter().map(|&piece| piece.to_owned()).collect();
        for Move { parts, new_name } in &self.moves {
            let is_it = |window: &&[usize]| {
                let mut pairs = window.iter().zip(parts);
                pairs.all(|(&place, part)| folded(name_at(place)) == folded(part))
                    && self.is_root(&pieces[..window[0]].concat())
            };
            if let Some(&[.., last]) = places.windows(parts.len()).find(is_it) {
                moved[last] = pieces[last].replacen(name_at(last), new_name, 1);
            }
        }
        Some(moved.concat()).filter(|moved| moved != path)
    }

    /// Whether a path that starts with `start` goes on from the mod's root.
    fn is_root(&self, start: &str) -> bool {
        let is_absolute = Path::new(start).has_root();
        start.chars().all(|c| c == '.' || SLASHES.contains(&c))
            || is_absolute && paths::is_same_file(Path::new(start), &self.project.root)
    }

    /// From where to where, for those that are on the disk.
    fn ends(&self) -> impl Iterator<Item = (PathBuf, PathBuf)> {
        self.moves.iter().filter_map(|step| {
            let from = self.project.path_of(&step.parts.join("/"));
            let to = from.with_file_name(&step.new_name);
            (from.exists() && from != to).then_some((from, to))
        })
    }

    pub fn add_to(&self, change: &mut Change<'_>) -> Result<()> {
        let mut taken = Vec::new();
        for (from, to) in self.ends() {
            if taken.contains(&to) {
                return Err(Error::InTheWay { path: from, of: to });
            }
            move_into(&from, &to, change)?;
            taken.push(to);
        }
        Ok(())
    }

    pub fn remove_emptied_folders(&self) {
        for (from, _) in self
            .ends()
            .filter(|(from, to)| paths::key(from) != paths::key(to))
        {
            for entry in WalkDir::new(from)
                .contents_first(true)
                .into_iter()
                .flatten()
            {
                let _ = fs::remove_dir(entry.path());
            }
        }
    }
}

/// A folder that is there already, as after half a renaming by hand, takes in the other's files.
pub fn move_into(from: &Path, to: &Path, change: &mut Change<'_>) -> Result<()> {
    if paths::key(from) == paths::key(to) {
        // Windows and macOS take the two for one name.
        let between = to.with_file_name(format!("{}~", paths::file_name(to)));
        change.rename(from, &between);
        change.rename(&between, to);
        return Ok(());
    }
    let other = PathFinder::default().beside(to, &paths::file_name(to));
    if !paths::is_there(&other)? {
        change.rename(from, to);
        return Ok(());
    }
    if !from.is_dir() || !other.is_dir() {
        return Err(Error::InTheWay {
            path: other,
            of: from.to_owned(),
        });
    }
    for entry in from.read_dir().map_err(|error| Error::read(from, error))? {
        let name = entry.map_err(|error| Error::read(from, error))?.file_name();
        move_into(&from.join(&name), &other.join(&name), change)?;
    }
    Ok(())
}
