//! Takes a painting along into another format, or another kind of normal map.

use super::layer::LayerJob;
use super::plan::Existing;
use crate::Result;
use crate::config::grouping::is_ordinary_normal_map;
use crate::project::ModPicture;
use crate::project::strays::{have_equal_pixels, is_unpainted};
use crate::storage::{Draft, StagedFile, paths};
use crate::texture::{Reading, Sink};
use crate::warning::ModWarning;

impl LayerJob<'_> {
    pub fn convert_in_place(
        &mut self,
        known: &ModPicture,
        wanted: ModPicture,
    ) -> Result<ModPicture> {
        if known.is_unpainted(self.layer) {
            return self.put(self.draft_of_original(&wanted)?, wanted);
        }
        let without_normals = Reading {
            normals: None,
            ..wanted.reading
        };
        // A map that the user baked needs only to be called what it is.
        if known.reading == without_normals && is_ordinary_normal_map(&known.path)? {
            return self.leave(wanted);
        }
        self.edit.kept.push(known.path.clone());
        self.put(self.draft_of_painting(known, &wanted)?, wanted)
    }

    /// Returns the one of the two that the config is to name.
    pub fn carry_over(&mut self, known: ModPicture, wanted: ModPicture) -> Result<ModPicture> {
        let may_switch = self.request.keeps_format || self.request.existing != Existing::Stays;
        let wanted = self.copy(&known, wanted, may_switch)?;
        if !may_switch {
            self.taken.still_used.push(known.path.clone());
            return Ok(known);
        }
        if self.request.is_tidy {
            self.clear_away(&known, &wanted);
        }
        Ok(wanted)
    }

    /// Makes `wanted` show what `known` does, unless it has a newer painting.
    fn copy(
        &mut self,
        known: &ModPicture,
        wanted: ModPicture,
        may_replace_painting: bool,
    ) -> Result<ModPicture> {
        let is_painted = !known.is_unpainted(self.layer);
        let draft = if is_painted {
            self.draft_of_painting(known, &wanted)?
        } else {
            self.draft_of_original(&wanted)?
        };
        if have_equal_pixels(&draft.path, &wanted.path) {
            return self.leave(wanted);
        }
        if !paths::is_there(&wanted.path)? || is_unpainted(&wanted.path, &wanted, self.layer) {
            return self.put(draft, wanted);
        }
        if !is_painted || !may_replace_painting {
            return self.leave(wanted);
        }
        if paths::modified(&wanted.path) > paths::modified(&known.path) {
            self.tell_of_two(&wanted, known);
            return self.leave(wanted);
        }
        self.tell_of_two(known, &wanted);
        self.edit.kept.push(wanted.path.clone());
        self.put(draft, wanted)
    }

    fn tell_of_two(&mut self, used: &ModPicture, other: &ModPicture) {
        self.edit.tell(ModWarning::TwoPaintings {
            used: used.path.clone(),
            other: other.path.clone(),
        });
    }

    /// It keeps the painting's date, so that what was saved later is still known to be newer.
    fn draft_of_painting(&self, known: &ModPicture, wanted: &ModPicture) -> Result<Draft> {
        let mut painting = known.open(self.layer)?;
        if let Some(original) = &known.original {
            painting.set_original_at(original)?;
        }
        let recipe = self.recipe_for(wanted);
        let write = |file: &StagedFile| {
            recipe.rewrite(&painting, self.layer.data_type.into(), Sink::File(file))?;
            file.date_like(&known.path);
            Ok(())
        };
        let (draft, ()) = Draft::write(&self.shop.output, &wanted.path, write)?;
        Ok(draft)
    }
}
