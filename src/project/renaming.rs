//! Gives a mod another Folder: its folders, and every path in its files that leads into them.

use std::path::{Path, PathBuf};

use super::Project;
use super::configs::{is_config, own_files};
use super::folders::objection_to;
use super::root::is_packed;
use crate::error::InFile;
use crate::format::lsf::Lsf;
use crate::format::xml::escaped;
use crate::format::{text, text_edit};
use crate::game::layout::{self, GENERATED, MODS, PUBLIC, SCRIPT_EXTENDER};
use crate::game::module::Details;
use crate::names::folded;
use crate::storage::{Backup, Blob, Change, Output, PathFinder, part_path, paths};
use crate::{Error, Result, codec, config, limits};

/// Files in which a path stands between quotes.
const QUOTING_EXTENSIONS: [&str; 4] = ["json", "lsj", "lua", "txt"];
const XML_EXTENSIONS: [&str; 3] = ["xml", "lsx", "xaml"];

/// A file or folder, by the parts of its name from the root, and the name that it gets.
struct Move {
    from: Vec<String>,
    to: Vec<String>,
}

struct Renaming<'a> {
    project: &'a Project,
    new: &'a str,
    /// Its folder's name, and the one that its `meta.lsx` gives.
    old: Vec<String>,
    /// Those of sets come first, which are in the folders.
    moves: Vec<Move>,
}

impl Project {
    /// Renames it to `new`, and sets `details` too. Banks are rewritten, so they go into `backup`.
    pub fn rename(
        &mut self,
        new: &str,
        mut details: Details,
        output: &Output,
        backup: &mut Backup,
    ) -> Result<()> {
        if let Some(reason) = objection_to(new) {
            return Err(Error::NotAMod {
                folder: new.into(),
                reason,
            });
        }
        let known = self.details()?.unwrap_or_default();
        let mut old = vec![self.folder.clone()];
        old.extend(known.folder.filter(|stated| {
            objection_to(stated).is_none() && folded(stated) != folded(&self.folder)
        }));
        if known.name.is_none_or(|name| old.contains(&name)) {
            details.name.get_or_insert_with(|| new.to_owned());
        }
        details.folder = Some(new.to_owned());

        let renaming = Renaming::plan(self, new, old)?;
        let mut change = Change::new(output);
        change.write(&self.meta_path(), &self.meta_with(&details)?)?;
        renaming.rewrite_files(&mut change, backup)?;
        renaming.move_archive(&mut change);
        renaming.move_all(&mut change)?;
        change.make()?;
        renaming.remove_emptied_folders();
        new.clone_into(&mut self.folder);
        Ok(())
    }
}

impl<'a> Renaming<'a> {
    fn plan(project: &'a Project, new: &'a str, old: Vec<String>) -> Result<Self> {
        let mut renaming = Self {
            project,
            new,
            old,
            moves: Vec::new(),
        };
        for config in project.configs(&())? {
            if renaming.is_old(&config.name) && project.packs_set_of(&config) {
                let name = paths::slashed(&paths::relative(&project.root, &config.set_path()));
                let parts: Vec<&str> = name.split('/').collect();
                renaming.add_move(
                    &parts[..parts.len() - 1],
                    &format!("{}.gts", config.name),
                    &format!("{new}.gts"),
                );
            }
        }
        for old in renaming.old.clone() {
            renaming.add_move(&[MODS], &old, new);
            // What is there overrides the game's own files, and must stay.
            if layout::game_module_rank(&old).is_none() {
                renaming.add_move(&[PUBLIC], &old, new);
                renaming.add_move(&[GENERATED, PUBLIC], &old, new);
            }
        }
        Ok(renaming)
    }

    fn is_old(&self, name: &str) -> bool {
        self.old.iter().any(|old| folded(old) == folded(name))
    }

    fn add_move(&mut self, folders: &[&str], from: &str, to: &str) {
        let parts = |last: &str| {
            folders
                .iter()
                .chain([&last])
                .map(|&part| part.to_owned())
                .collect()
        };
        if from != to {
            self.moves.push(Move {
                from: parts(from),
                to: parts(to),
            });
        }
    }

    /// `path` as it is to be, if it leads into what is moved. Its slashes stay as they are.
    fn moved(&self, path: &str) -> Option<String> {
        let is_slash = |c: char| c == '/' || c == '\\';
        let mut pieces: Vec<String> = path.split_inclusive(is_slash).map(str::to_owned).collect();
        let name_of = |piece: &String| folded(piece.trim_end_matches(is_slash).trim());
        let places: Vec<usize> = (0..pieces.len())
            .filter(|&place| !name_of(&pieces[place]).is_empty())
            .collect();
        let root = paths::real(&self.project.root);
        let starts_at_root = |start: usize| {
            let before = pieces[..places[start]].concat();
            before.chars().all(|c| c == '.' || is_slash(c))
                || Path::new(&before).has_root() && paths::real(Path::new(&before)) == root
        };
        let mut changes = Vec::new();
        for Move { from, to } in &self.moves {
            for (start, window) in places.windows(from.len()).enumerate() {
                let is_it = window
                    .iter()
                    .zip(from)
                    .all(|(&place, part)| name_of(&pieces[place]) == folded(part));
                if is_it && starts_at_root(start) {
                    changes.push((window[from.len() - 1], &to[from.len() - 1]));
                }
            }
        }
        for &(place, name) in &changes {
            let old_name = pieces[place].trim_end_matches(is_slash).trim();
            pieces[place] = pieces[place].replacen(old_name, name, 1);
        }
        (!changes.is_empty()).then(|| pieces.concat())
    }

    fn rewrite_files(&self, change: &mut Change<'_>, backup: &mut Backup) -> Result<()> {
        let meta = self.project.meta_path();
        for path in own_files(&self.project.root)? {
            let is_config = is_config(&path)?;
            let is_the_mods = is_config
                || is_packed(&path, &self.project.root)
                    && paths::is_under(&path, &self.project.root);
            if !is_the_mods || path == meta {
                continue;
            }
            let Some(bytes) = self.rewritten(&path, is_config)? else {
                continue;
            };
            if paths::extension(&path) == "lsf" {
                backup.keep(&path)?;
            }
            change.write(&path, &bytes)?;
        }
        Ok(())
    }

    fn rewritten(&self, path: &Path, is_config: bool) -> Result<Option<Vec<u8>>> {
        let extension = paths::extension(path);
        if extension == "lsf" {
            let mut lsf = Lsf::parse(
                &Blob::loose(path).read_all(limits::BANK_BYTES)?,
                codec::unpack,
            )
            .in_file(path)?;
            let has_changed = lsf.replace_texts(|text| self.moved(text));
            return has_changed
                .then(|| lsf.to_bytes())
                .transpose()
                .in_file(path);
        }
        let is_xml = XML_EXTENSIONS.contains(&&*extension);
        if !is_xml && !QUOTING_EXTENSIONS.contains(&&*extension) {
            return Ok(None);
        }
        let bytes = Blob::loose(path).read_all(limits::TEXT_BYTES)?;
        let old = text::decode(&bytes);
        let in_xml = is_xml
            .then(|| self.rewritten_xml(&old, is_config))
            .flatten();
        let new = in_xml.unwrap_or_else(|| self.rewritten_quotes(&old, path));
        Ok((new.trim() != old.trim()).then(|| text::encode_like(&bytes, &new)))
    }

    fn rewritten_xml(&self, text: &str, is_config: bool) -> Option<String> {
        let edited = text_edit::edited(text, |editor, root| {
            for node in root.descendants() {
                for attribute in node.attributes() {
                    if let Some(new) = self.moved(attribute.value()) {
                        editor.set_attribute(node, attribute.name(), Some(&new));
                    }
                }
                if let Some(new) = node
                    .text()
                    .filter(|_| node.is_text())
                    .and_then(|text| self.moved(text))
                {
                    editor.replace(node.range(), escaped(&new));
                }
            }
            if is_config {
                config::rename_set(editor, root, |name| self.is_old(name).then_some(self.new));
            }
        });
        edited.ok()
    }

    fn rewritten_quotes(&self, text: &str, path: &Path) -> String {
        // Scripts reach each other through the mod's table, so its name is theirs to change.
        let has_scripts = || {
            self.project
                .module_path(&format!("{SCRIPT_EXTENDER}/Lua"))
                .exists()
        };
        let names_table = path == self.project.extender_config_path() && !has_scripts();
        let rewritten = |(index, piece): (usize, &str)| {
            let is_table = names_table && index % 2 == 1 && self.is_old(piece);
            if is_table {
                self.new.to_owned()
            } else {
                self.moved(piece).unwrap_or_else(|| piece.to_owned())
            }
        };
        text.split('"')
            .enumerate()
            .map(rewritten)
            .collect::<Vec<_>>()
            .join("\"")
    }

    fn move_archive(&self, change: &mut Change<'_>) {
        let old = self.project.archive_path();
        let new = old.with_file_name(format!("{}.pak", self.new));
        let parts = (0..).map(|number| (part_path(&old, number), part_path(&new, number)));
        for (from, to) in parts.take_while(|(from, to)| from.is_file() && !to.exists()) {
            change.rename(&from, &to);
        }
    }

    fn ends_of(&self, step: &Move) -> Option<(PathBuf, PathBuf)> {
        let from = self.project.path_of(&step.from.join("/"));
        let to = from.with_file_name(step.to.last()?);
        (from.exists() && from != to).then_some((from, to))
    }

    fn move_all(&self, change: &mut Change<'_>) -> Result<()> {
        let mut taken = Vec::new();
        for (from, to) in self.moves.iter().filter_map(|step| self.ends_of(step)) {
            if taken.contains(&to) {
                return Err(Error::InTheWay { path: from, of: to });
            }
            move_into(&from, &to, change)?;
            taken.push(to);
        }
        Ok(())
    }

    fn remove_emptied_folders(&self) {
        for (from, _) in self.moves.iter().filter_map(|step| self.ends_of(step)) {
            let inner = walkdir::WalkDir::new(from)
                .contents_first(true)
                .into_iter()
                .flatten();
            inner.for_each(|entry| drop(std::fs::remove_dir(entry.path())));
        }
    }
}

/// A folder that is there already, as after half a renaming by hand, takes in the other's files.
fn move_into(from: &Path, to: &Path, change: &mut Change<'_>) -> Result<()> {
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
