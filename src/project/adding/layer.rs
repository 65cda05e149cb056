//! Gives one layer its picture, and never at the cost of a painting.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::original::Original;
use super::plan::{Existing, Request, Taken, TextureJob};
use crate::geometry::{LayerIndex, Pixels, Size};
use crate::project::revision::{Edit, Line, Workshop};
use crate::project::strays::is_unpainted;
use crate::project::{ExtractedFile, FoundLayer, ModPicture, Outcome};
use crate::storage::{Draft, StagedFile, paths};
use crate::texture::{FileFormat, PictureFile, Reading, Recipe, Sink};
use crate::tileset::Layer;
use crate::warning::FileWarning;
use crate::{Error, Observer, Result};

/// Until it ends, its pictures name the original where that can be read now.
pub struct LayerJob<'a> {
    pub job: &'a TextureJob<'a>,
    pub shop: &'a Workshop,
    pub request: &'a Request,
    pub index: LayerIndex,
    pub layer: &'a Layer,
    pub known: Option<ModPicture>,
    pub original: Option<PathBuf>,
    pub edit: Edit,
    pub taken: Taken,
    observer: &'a dyn Observer,
}

impl<'a> LayerJob<'a> {
    /// `found` is the layer as the source has it.
    pub fn run(
        job: &'a TextureJob<'a>,
        index: LayerIndex,
        found: Option<FoundLayer<'_>>,
        observer: &'a dyn Observer,
    ) -> Result<(Edit, Taken)> {
        let mut edit = Edit::default();
        let kept = Original::provide(job, index, found, &mut edit, observer)?;
        let original = kept.as_ref().map(|kept| kept.present_path.clone());
        let written = job.picture(index);
        let known = written.map(|picture| ModPicture {
            original: original.clone(),
            ..picture.clone()
        });
        let mut this = Self {
            job,
            shop: job.shop,
            request: job.request,
            index,
            layer: &job.config.layers[index],
            known,
            original,
            edit,
            taken: Taken::default(),
            observer,
        };
        this.taken.has_other_original = kept.as_ref().is_some_and(|kept| kept.is_outdated);
        if let Some(mut picture) = this.provide()? {
            if found.is_none() {
                this.warn_of_surplus(&picture);
            }
            let named = || written?.original.clone();
            picture.original = kept.map(|kept| kept.path).or_else(named);
            if written != Some(&picture) {
                this.write_line(picture);
            }
        }
        Ok((this.edit, this.taken))
    }

    pub fn is_asked_for(&self) -> bool {
        self.job.asked_for.contains(&self.index)
    }

    /// Returns the picture that the config is to name.
    fn provide(&mut self) -> Result<Option<ModPicture>> {
        match self.known.clone() {
            Some(known) if self.is_asked_for() && !known.maps.is_empty() => {
                self.renew_maps(known).map(Some)
            }
            Some(known) if self.is_asked_for() => self.renew(known).map(Some),
            Some(known) => Ok(Some(known)),
            None if self.original.is_none() && !self.is_demanded() => Ok(None),
            None if self.is_lacking_in_own_texture() => self.start_flat().map(Some),
            None if self.request.existing == Existing::IsReplaced => self.restore().map(Some),
            None => self.start().map(Some),
        }
    }

    /// Whether it is an error if there is nothing to make its picture from.
    fn is_demanded(&self) -> bool {
        let is_named = self.is_asked_for() && !self.request.layers.is_empty();
        is_named
            && (self.job.wanted.found.is_none() || self.request.existing == Existing::IsReverted)
    }

    fn renew(&mut self, known: ModPicture) -> Result<ModPicture> {
        if let Some(stray) = self.stray_to_adopt(&known) {
            return self.adopt(&stray, &known);
        }
        let is_surplus = self.original.is_none() && self.job.wanted.found.is_some();
        if self.request.restores() && !is_surplus {
            return self.restore();
        }
        if !paths::is_there(&known.path)? {
            return self.start();
        }
        match self.wanted() {
            wanted if wanted == known => self.leave(known),
            wanted if wanted.path == known.path => self.convert_in_place(&known, wanted),
            wanted => self.carry_over(known, wanted),
        }
    }

    /// For a layer that has no picture yet. A painting that is in its place is taken as it is.
    fn start(&mut self) -> Result<ModPicture> {
        let wanted = self.wanted();
        let is_in_another_form =
            || !wanted.is_unpainted(self.layer) && is_unpainted(&wanted.path, &wanted, self.layer);
        if paths::is_there(&wanted.path)? && !is_in_another_form() {
            return self.leave(wanted);
        }
        self.put(self.draft_of_original(&wanted)?, wanted)
    }

    pub fn restore(&mut self) -> Result<ModPicture> {
        let wanted = ModPicture {
            copy_of: None,
            ..self.wanted()
        };
        if self.request.is_tidy {
            let old = self.known.clone().unwrap_or_else(|| wanted.clone());
            self.clear_away(&old, &wanted);
            let can_go = |stray: &&PathBuf| **stray != wanted.path && self.shop.may_change(stray);
            for stray in self.shop.strays.of(&old).iter().filter(can_go) {
                self.edit.move_to_backup(stray);
            }
        }
        if wanted.is_unpainted(self.layer) {
            return self.leave(wanted);
        }
        self.edit.keep_if_there(&wanted.path);
        self.put(self.draft_of_original(&wanted)?, wanted)
    }

    pub fn stray_to_adopt(&self, known: &ModPicture) -> Option<PathBuf> {
        let asks_for_no_form =
            self.request.keeps_format && self.request.recipe.reading == Reading::default();
        if self.request.existing != Existing::Switches || !asks_for_no_form {
            return None;
        }
        let paintings = self.shop.strays.paintings_for(known, self.layer);
        paintings.into_iter().next()
    }

    /// It takes the picture's name, by which the next stray is known.
    pub fn adopt(&mut self, stray: &Path, known: &ModPicture) -> Result<ModPicture> {
        let mut adopted = ModPicture {
            path: stray.to_owned(),
            ..known.clone()
        };
        let size = adopted.open(self.layer)?.size();
        let namesake = known.path.with_extension(paths::extension(stray));
        let is_free = namesake == known.path || self.shop.uses_of(&namesake) == 0;
        let has_other_name = paths::key(&namesake) != paths::key(stray);
        if is_free && has_other_name && self.shop.may_change(&known.path) {
            let copy = Draft::copy(&self.shop.output, stray, &namesake)?;
            self.edit.keep_if_there(&namesake);
            self.edit.drafts.push(copy);
            self.edit.removed.push(stray.to_owned());
            adopted.path = namesake;
        }
        self.clear_away(known, &adopted);
        self.report(&adopted, size, Outcome::Kept);
        Ok(adopted)
    }

    /// A file that stayed would be painted on in vain.
    pub fn clear_away(&mut self, old: &ModPicture, new: &ModPicture) {
        if old.path == new.path || !old.path.exists() || !self.shop.may_change(&old.path) {
            return;
        }
        self.edit.removed.push(old.path.clone());
        if !old.is_unpainted(self.layer) {
            self.edit.kept.push(old.path.clone());
        }
    }

    pub fn recipe_for(&self, picture: &ModPicture) -> Recipe {
        let format = FileFormat::of(&picture.path).unwrap_or(FileFormat::Png);
        Recipe {
            with_mips: self.request.recipe.with_mips || !self.is_asked_for(),
            ..Recipe::whole(format, picture.reading)
        }
    }

    pub fn draft_of_original(&self, wanted: &ModPicture) -> Result<Draft> {
        let picture = wanted.path.clone();
        let original = wanted.open_original()?;
        let mips = original
            .ok_or(Error::NoOriginal { picture })?
            .stored_mips()?;
        let recipe = self.recipe_for(wanted);
        let light = self.layer.data_type.into();
        let write = |file: &StagedFile| recipe.write(&mips, light, Sink::File(file), self.observer);
        let (draft, _) = Draft::write(&self.shop.output, &wanted.path, write)?;
        Ok(draft)
    }

    pub fn put(&mut self, draft: Draft, picture: ModPicture) -> Result<ModPicture> {
        let size = PictureFile::probe(&draft.path, picture.reading)?.size();
        self.edit.drafts.push(draft);
        self.report(&picture, size, Outcome::Written);
        Ok(picture)
    }

    pub fn leave(&mut self, picture: ModPicture) -> Result<ModPicture> {
        // What is wrong with a painting is told when it is built.
        let original_or = |error| picture.open_original()?.ok_or(error);
        let size = picture.open(self.layer).or_else(original_or)?.size();
        let outcome = if picture.is_unpainted(self.layer) {
            Outcome::Unchanged
        } else {
            Outcome::Kept
        };
        self.report(&picture, size, outcome);
        Ok(picture)
    }

    pub fn report(&mut self, picture: &ModPicture, size: Size<Pixels>, outcome: Outcome) {
        self.taken.files.push(ExtractedFile {
            texture: self.job.wanted.gtex.clone(),
            layer: self.index,
            path: picture.path.clone(),
            size,
            outcome,
        });
    }

    fn write_line(&mut self, picture: ModPicture) {
        self.edit.lines.push(Line {
            config: Arc::clone(&self.job.config),
            gtex: self.job.wanted.gtex.clone(),
            picture: Some(picture),
        });
    }

    fn warn_of_surplus(&mut self, picture: &ModPicture) {
        if let Some(found) = &self.job.wanted.found
            && self.is_asked_for()
        {
            self.edit.tell(FileWarning::SurplusLayer {
                config: self.job.config.path.clone(),
                set: found.path().to_owned(),
                texture: self.job.wanted.gtex.clone(),
                layer: self.layer.name.clone(),
                picture: picture.path.clone(),
            });
        }
    }
}
