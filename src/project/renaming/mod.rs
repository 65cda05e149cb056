//! Gives a mod another Folder: its folders, and every path in its files that leads into them.

mod moves;
mod texts;

use std::path::Path;

use moves::{Moves, move_into};

use super::Project;
use super::folders::objection_to;
use crate::game::module::Details;
use crate::names::folded;
use crate::storage::{Backup, Change, Output, part_path, paths};
use crate::{Error, Result};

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
            return Err(Error::NotAFolderName {
                name: new.to_owned(),
                reason,
            });
        }
        let known = self.details()?.unwrap_or_default();
        let is_another = |stated: &String| {
            objection_to(stated).is_none() && folded(stated) != folded(&self.folder)
        };
        let mut old = vec![self.folder.clone()];
        old.extend(known.folder.filter(is_another));
        if known.name.is_none_or(|name| old.contains(&name)) {
            details.name.get_or_insert_with(|| new.to_owned());
        }
        details.folder = Some(new.to_owned());

        let moves = Moves::plan(self, old, new)?;
        let mut change = Change::new(output);
        change.write(&self.meta_path(), &self.meta_with(&details)?)?;
        texts::rewrite_all(&moves, &mut change, backup)?;
        let renamed = Self {
            folder: new.to_owned(),
            ..self.clone()
        };
        for (old, new) in self.archive_paths().iter().zip(renamed.archive_paths()) {
            rename_archive(old, &new, &mut change)?;
        }
        moves.add_to(&mut change)?;
        change.make()?;
        moves.remove_emptied_folders();
        new.clone_into(&mut self.folder);
        Ok(())
    }
}

fn rename_archive(old: &Path, new: &Path, change: &mut Change<'_>) -> Result<()> {
    let parts = (0..).map(|number| (part_path(old, number), part_path(new, number)));
    let is_free =
        |from: &Path, to: &Path| !to.exists() || from != to && paths::is_same_file(from, to);
    for (from, to) in parts.take_while(|(from, to)| from.is_file() && is_free(from, to)) {
        move_into(&from, &to, change)?;
    }
    Ok(())
}
