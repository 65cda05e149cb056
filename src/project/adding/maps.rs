//! A layer that has separate maps. They stay as they are, until its original is to come back.

use super::layer::LayerJob;
use crate::Result;
use crate::project::{ModPicture, Outcome, name_in};
use crate::texture::{PictureFile, Reading};

impl LayerJob<'_> {
    pub fn renew_maps(&mut self, mut known: ModPicture) -> Result<ModPicture> {
        if self.request.restores() && self.original.is_some() {
            return self.restore_in_place_of(&known);
        }
        for part in known.parts() {
            if let Some(stray) = self.stray_to_adopt(&part) {
                let adopted = self.adopt(&stray, &part)?;
                known.replace_path(&part.path, &adopted.path);
            } else if let Ok(file) = PictureFile::probe(&part.path, Reading::default()) {
                // What is wrong with one is told when it is built.
                self.report(&part, file.size(), Outcome::Kept);
            }
        }
        Ok(known)
    }

    fn restore_in_place_of(&mut self, known: &ModPicture) -> Result<ModPicture> {
        let parts = known.parts();
        let whole = known.source().or_else(|| {
            parts
                .iter()
                .find(|part| name_in(&part.path).is_some())
                .cloned()
        });
        self.known = whole.map(|whole| ModPicture {
            original: self.original.clone(),
            ..whole
        });

        let is_a_map = |part: &&ModPicture| {
            self.known
                .as_ref()
                .is_none_or(|whole| whole.path != part.path)
        };
        for map in parts.iter().filter(is_a_map) {
            let files = self.shop.strays.of(map).iter().chain([&map.path]);
            for file in files.filter(|file| file.exists() && self.shop.may_change(file)) {
                self.edit.move_to_backup(file);
            }
        }
        self.restore()
    }
}
