//! Gives one layer its picture, and never at the cost of a painting.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::form::Form;
use super::original::Original;
use super::plan::{Existing, Taken, TextureJob};
use crate::config::grouping::is_ordinary_normal_map;
use crate::geometry::{LayerIndex, Pixels, Size};
use crate::observer::Share;
use crate::project::revision::Line;
use crate::project::strays::{have_equal_pixels, is_unpainted};
use crate::project::{ExtractedFile, ModPicture, Outcome};
use crate::storage::{Draft, StagedFile, paths};
use crate::texture::{FileFormat, PictureFile, Reading, Recipe, Sink};
use crate::tileset::{Extent, Layer};
use crate::warning::{FileWarning, ModWarning};
use crate::{Error, Observer, Result};

/// Counts the texture's steps, whether or not it succeeds.
pub fn run_all(job: &TextureJob<'_>, observer: &dyn Observer) -> Result<Taken> {
    let mut share = Share::of(observer, job.steps(), 0);
    let mut extents = vec![None; job.config.layers.len()];
    if let Some(found) = &job.wanted.found {
        Extent::check_any(&found.set, &found.texture)?;
        for (layer, extent) in extents.iter_mut().enumerate() {
            *extent = found.extent(layer)?;
        }
    }
    let is_at_hand = |&layer: &LayerIndex| extents[layer].is_some() || job.known.is_some();
    if !job.asked_for.iter().any(is_at_hand) {
        return Ok(Taken::default());
    }
    share.expect_steps(
        extents
            .iter()
            .flatten()
            .map(|extent| 2 * extent.size().area())
            .sum(),
    );

    let run =
        |(layer, &extent): (LayerIndex, &Option<Extent>)| LayerJob::run(job, layer, extent, &share);
    // In two steps, so that the error is always that of the first layer to have one.
    let layers: Vec<Result<Taken>> = extents.par_iter().enumerate().map(run).collect();
    let mut all = Taken::default();
    for taken in layers {
        let taken = taken?;
        all.edit.append(taken.edit);
        all.files.extend(taken.files);
        all.still_used.extend(taken.still_used);
        all.has_other_original |= taken.has_other_original;
    }
    Ok(all)
}

/// Its pictures name the original where that can be read now.
struct LayerJob<'a> {
    job: &'a TextureJob<'a>,
    index: LayerIndex,
    layer: &'a Layer,
    known: Option<ModPicture>,
    original: Option<PathBuf>,
    taken: Taken,
    observer: &'a dyn Observer,
}

impl<'a> LayerJob<'a> {
    fn run(
        job: &'a TextureJob<'a>,
        index: LayerIndex,
        extent: Option<Extent>,
        observer: &'a dyn Observer,
    ) -> Result<Taken> {
        let mut taken = Taken::default();
        let kept = Original::provide(job, index, extent, &mut taken, observer)?;
        let original = kept.as_ref().map(|kept| kept.present_path.clone());
        let written = job.known.and_then(|known| known.picture(index));
        let known = written.map(|picture| ModPicture {
            original: original.clone(),
            ..picture.clone()
        });
        let mut this = Self {
            job,
            index,
            layer: &job.config.layers[index],
            known,
            original,
            taken,
            observer,
        };
        let Some(mut picture) = this.provide()? else {
            return Ok(this.taken);
        };
        if extent.is_none() {
            this.warn_of_surplus(&picture);
        }
        picture.original = kept
            .map(|kept| kept.path)
            .or_else(|| written?.original.clone());
        if written != Some(&picture) {
            this.taken.edit.lines.push(Line {
                config: Arc::clone(&job.config),
                gtex: job.wanted.gtex.clone(),
                picture: Some(picture),
            });
        }
        Ok(this.taken)
    }

    fn is_asked_for(&self) -> bool {
        self.job.asked_for.contains(&self.index)
    }

    fn form(&self) -> Form<'_> {
        Form {
            job: self.job,
            index: self.index,
            layer: self.layer,
            known: self.known.as_ref(),
            original: self.original.as_deref(),
        }
    }

    /// Returns the picture that the config is to name.
    fn provide(&mut self) -> Result<Option<ModPicture>> {
        let request = self.job.request;
        let Some(known) = self.known.clone() else {
            let wanted = self.form().picture();
            return match self.original {
                None if request.layers.is_empty() || !self.is_asked_for() => Ok(None),
                None if self.job.wanted.found.is_some()
                    && request.existing != Existing::IsReverted =>
                {
                    Ok(None)
                }
                _ if request.existing == Existing::IsReplaced => self.restore(wanted).map(Some),
                _ => self.start(wanted).map(Some),
            };
        };
        if !self.is_asked_for() {
            return Ok(Some(known));
        }
        let wanted = self.form().picture();
        let is_surplus = self.original.is_none() && self.job.wanted.found.is_some();
        let picture = if let Some(stray) = self.stray_to_adopt(&known) {
            self.adopt(&stray, known)?
        } else if request.restores() && !is_surplus {
            self.restore(wanted)?
        } else if !paths::is_there(&known.path)? {
            self.start(wanted)?
        } else if wanted == known {
            self.leave(known)?
        } else {
            self.carry_over(known, wanted)?
        };
        Ok(Some(picture))
    }

    /// For a layer that has no picture yet. A painting that is in its place is taken as it is.
    fn start(&mut self, wanted: ModPicture) -> Result<ModPicture> {
        let is_blank = |path: &Path| {
            !wanted.is_unpainted(self.layer) && is_unpainted(path, &wanted, self.layer)
        };
        if paths::is_there(&wanted.path)? && !is_blank(&wanted.path) {
            return self.leave(wanted);
        }
        let draft = self.draft_of_original(&wanted)?;
        self.put(draft, wanted)
    }

    fn restore(&mut self, wanted: ModPicture) -> Result<ModPicture> {
        if self.job.request.is_tidy {
            let old = self.known.clone().unwrap_or_else(|| wanted.clone());
            self.clear_away(&old, &wanted);
            let strays = self.job.shop.strays.of(&old).iter();
            for stray in
                strays.filter(|stray| **stray != wanted.path && self.job.shop.may_change(stray))
            {
                self.taken.edit.move_to_backup(stray);
            }
        }
        if wanted.is_unpainted(self.layer) {
            return self.leave(wanted);
        }
        let draft = self.draft_of_original(&wanted)?;
        if paths::is_there(&wanted.path)? {
            self.taken.edit.kept.push(wanted.path.clone());
        }
        self.put(draft, wanted)
    }

    fn stray_to_adopt(&self, known: &ModPicture) -> Option<PathBuf> {
        let request = self.job.request;
        let asks_for_no_form = request.keeps_format && request.recipe.reading == Reading::default();
        if request.existing != Existing::Switches || !asks_for_no_form {
            return None;
        }
        self.job
            .shop
            .strays
            .paintings_for(known, self.layer)
            .into_iter()
            .next()
    }

    /// It takes the picture's name, by which the next stray is known.
    fn adopt(&mut self, stray: &Path, known: ModPicture) -> Result<ModPicture> {
        let shop = self.job.shop;
        let mut adopted = ModPicture {
            path: stray.to_owned(),
            ..known.clone()
        };
        let size = adopted.open(self.layer)?.size();
        let namesake = known.path.with_extension(paths::extension(stray));
        let is_free = namesake == known.path || shop.uses_of(&namesake) == 0;
        if shop.may_change(&known.path) && is_free && paths::key(&namesake) != paths::key(stray) {
            self.taken
                .edit
                .kept
                .extend(Some(namesake.clone()).filter(|path| path.exists()));
            self.taken
                .edit
                .drafts
                .push(Draft::copy(&shop.output, stray, &namesake)?);
            self.taken.edit.removed.push(stray.to_owned());
            adopted.path = namesake;
        }
        self.clear_away(&known, &adopted);
        self.report(&adopted, size, Outcome::Kept);
        Ok(adopted)
    }

    /// Makes `wanted` show what `known` does, unless it has a newer painting.
    fn carry_over(&mut self, known: ModPicture, wanted: ModPicture) -> Result<ModPicture> {
        let request = self.job.request;
        let is_in_place = wanted.path == known.path;
        let is_painted = !known.is_unpainted(self.layer);
        let is_declared = known.reading
            == Reading {
                normals: None,
                ..wanted.reading
            };
        if is_in_place && is_painted && is_declared && is_ordinary_normal_map(&known.path)? {
            return self.leave(wanted);
        }

        let may_switch = is_in_place || request.keeps_format || request.existing != Existing::Stays;
        let draft = if is_painted {
            self.draft_of_painting(&known, &wanted)?
        } else {
            self.draft_of_original(&wanted)?
        };
        let is_taken = paths::is_there(&wanted.path)?;
        let is_done = is_taken && have_equal_pixels(&draft.path, &wanted.path);
        let has_painting = is_taken
            && !is_done
            && if is_in_place {
                is_painted
            } else {
                !is_unpainted(&wanted.path, &wanted, self.layer)
            };
        let is_newer = paths::modified(&wanted.path) > paths::modified(&known.path);
        let prevails = has_painting && !is_in_place && (is_newer || !is_painted || !may_switch);
        if has_painting && is_painted && may_switch && !is_in_place {
            let [used, other] = if prevails {
                [&wanted, &known]
            } else {
                [&known, &wanted]
            }
            .map(|picture| picture.path.clone());
            self.taken
                .edit
                .warnings
                .push(ModWarning::TwoPaintings { used, other }.into());
        }
        let wanted = if is_done || prevails {
            self.leave(wanted)?
        } else {
            self.taken
                .edit
                .kept
                .extend(has_painting.then(|| wanted.path.clone()));
            self.put(draft, wanted)?
        };
        if !may_switch {
            self.taken.still_used.push(known.path.clone());
            return Ok(known);
        }
        if request.is_tidy {
            self.clear_away(&known, &wanted);
        }
        Ok(wanted)
    }

    /// A file that stayed would be painted on in vain.
    fn clear_away(&mut self, old: &ModPicture, new: &ModPicture) {
        if old.path == new.path || !old.path.exists() || !self.job.shop.may_change(&old.path) {
            return;
        }
        self.taken.edit.removed.push(old.path.clone());
        if !old.is_unpainted(self.layer) {
            self.taken.edit.kept.push(old.path.clone());
        }
    }

    fn recipe_for(&self, picture: &ModPicture) -> Recipe {
        let format = FileFormat::of(&picture.path).unwrap_or(FileFormat::Png);
        Recipe {
            with_mips: self.job.request.recipe.with_mips || !self.is_asked_for(),
            ..Recipe::whole(format, picture.reading)
        }
    }

    fn draft_of_original(&self, wanted: &ModPicture) -> Result<Draft> {
        let Some(original) = wanted.open_original()? else {
            return Err(Error::NoOriginal {
                picture: wanted.path.clone(),
            });
        };
        let mips = original.stored_mips()?;
        let light = self.layer.data_type.into();
        let write = |file: &StagedFile| {
            self.recipe_for(wanted)
                .write(&mips, light, Sink::File(file), self.observer)
        };
        let (draft, _) = Draft::write(&self.job.shop.output, &wanted.path, write)?;
        Ok(draft)
    }

    /// It keeps the painting's date, so that what was saved later is still known to be newer.
    fn draft_of_painting(&self, known: &ModPicture, wanted: &ModPicture) -> Result<Draft> {
        let mut painting = known.open(self.layer)?;
        if let Some(original) = known.open_original()? {
            painting.set_original(original)?;
        }
        let write = |file: &StagedFile| {
            self.recipe_for(wanted).rewrite(
                &painting,
                self.layer.data_type.into(),
                Sink::File(file),
            )?;
            file.date_like(&known.path);
            Ok(())
        };
        let (draft, ()) = Draft::write(&self.job.shop.output, &wanted.path, write)?;
        Ok(draft)
    }

    fn put(&mut self, draft: Draft, picture: ModPicture) -> Result<ModPicture> {
        let size = PictureFile::probe(&draft.path, picture.reading)?.size();
        self.taken.edit.drafts.push(draft);
        self.report(&picture, size, Outcome::Written);
        Ok(picture)
    }

    fn leave(&mut self, picture: ModPicture) -> Result<ModPicture> {
        // What is wrong with a painting is told when it is built.
        let file = picture
            .open(self.layer)
            .or_else(|error| picture.open_original()?.ok_or(error))?;
        let outcome = if picture.is_unpainted(self.layer) {
            Outcome::Unchanged
        } else {
            Outcome::Kept
        };
        self.report(&picture, file.size(), outcome);
        Ok(picture)
    }

    fn report(&mut self, picture: &ModPicture, size: Size<Pixels>, outcome: Outcome) {
        self.taken.files.push(ExtractedFile {
            texture: self.job.wanted.gtex.clone(),
            layer: self.index,
            path: picture.path.clone(),
            size,
            outcome,
        });
    }

    fn warn_of_surplus(&mut self, picture: &ModPicture) {
        let Some(found) = self
            .job
            .wanted
            .found
            .as_ref()
            .filter(|_| self.is_asked_for())
        else {
            return;
        };
        let warning = FileWarning::SurplusLayer {
            config: self.job.config.path.clone(),
            set: found.set.path().to_owned(),
            texture: self.job.wanted.gtex.clone(),
            layer: self.layer.name.clone(),
            picture: picture.path.clone(),
        };
        self.taken.edit.warnings.push(warning.into());
    }
}
