//! Keeps a layer as it was found, in `Originals`.

use std::path::{Path, PathBuf};

use super::plan::{Existing, TextureJob};
use crate::geometry::LayerIndex;
use crate::project::FoundLayer;
use crate::project::revision::Edit;
use crate::storage::{Draft, StagedFile, paths};
use crate::texture::{FileFormat, PictureFile, Reading, Recipe, Sink};
use crate::{Error, Observer, Result};

pub struct Original {
    /// Where the config is to find it.
    pub path: PathBuf,
    /// Where it can be read until then.
    pub present_path: PathBuf,
    /// Whether the source has something else by now.
    pub is_outdated: bool,
}

impl Original {
    fn at(path: PathBuf, is_outdated: bool) -> Self {
        Self {
            present_path: path.clone(),
            path,
            is_outdated,
        }
    }

    /// The one that the mod keeps for `layer`, or else the one that was `found` in the source.
    pub fn provide(
        job: &TextureJob<'_>,
        layer: LayerIndex,
        found: Option<FoundLayer<'_>>,
        edit: &mut Edit,
        observer: &dyn Observer,
    ) -> Result<Option<Self>> {
        let Some(found) = found else {
            return Ok(Self::in_the_mod(job, layer));
        };
        let recipe = Recipe {
            max_side: job.request.recipe.max_side,
            ..Recipe::whole(FileFormat::Dds, Reading::default())
        };
        let write = |file: &StagedFile| found.write(recipe, Sink::File(file), observer);
        let (mut draft, _) =
            Draft::write(&job.shop.output, &place_for(job, layer, |_| true), write)?;

        let named = job
            .picture(layer)
            .and_then(|picture| picture.original.clone());
        let existing = job.request.existing;
        let may_renew = existing == Existing::IsReplaced && job.asked_for.contains(&layer);
        if let Some(kept) = &named
            && paths::is_there(kept)?
        {
            match are_alike(kept, &draft.path) {
                Ok(true) => return Ok(Some(Self::at(kept.clone(), false))),
                Ok(false) if !may_renew => {
                    return Ok(Some(Self::at(
                        kept.clone(),
                        existing != Existing::IsReverted,
                    )));
                }
                Ok(false) | Err(Error::Format { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        let is_free = |path: &Path| !path.exists() || are_alike(path, &draft.path).unwrap_or(false);
        let own_place = named.filter(|named| job.shop.may_change(named));
        own_place.iter().for_each(|path| edit.keep_if_there(path));
        draft.target = own_place.unwrap_or_else(|| place_for(job, layer, is_free));
        let original = Self {
            present_path: draft.path.clone(),
            ..Self::at(draft.target.clone(), false)
        };
        edit.drafts.push(draft);
        Ok(Some(original))
    }

    fn in_the_mod(job: &TextureJob<'_>, layer: LayerIndex) -> Option<Self> {
        let path = match job.picture(layer) {
            Some(picture) => picture.original.clone()?,
            // A layer whose line was deleted still has its original beside those of the others.
            None if job.known?.names_an_original() => place_for(job, layer, |_| true),
            None => return None,
        };
        path.exists().then(|| Self::at(path, false))
    }
}

fn place_for(job: &TextureJob<'_>, layer: LayerIndex, is_free: impl Fn(&Path) -> bool) -> PathBuf {
    let is_unused = |path: &Path| job.shop.uses_of(path) == 0 && is_free(path);
    job.path_in(
        &job.shop.originals_folder(),
        layer,
        FileFormat::Dds,
        is_unused,
    )
}

/// Their smallest mips do not count, since those are computed.
fn are_alike(kept: &Path, fresh: &Path) -> Result<bool> {
    let kept = PictureFile::probe(kept, Reading::default())?.stored_mips()?;
    Ok(!PictureFile::probe(fresh, Reading::default())?.is_painted_over(&kept)?)
}
