//! Keeps a layer as it was found, in `Originals`.

use std::path::{Path, PathBuf};

use super::plan::{Existing, Taken, TextureJob};
use crate::geometry::LayerIndex;
use crate::storage::{Draft, paths};
use crate::texture::{FileFormat, PictureFile, Reading, Recipe, Sink};
use crate::tileset::{Extent, StoredLayer};
use crate::{Error, Observer, Result};

pub struct Original {
    /// Where the config is to find it.
    pub path: PathBuf,
    /// Where it can be read until then.
    pub present_path: PathBuf,
}

impl Original {
    fn at(path: PathBuf) -> Self {
        Self {
            present_path: path.clone(),
            path,
        }
    }

    /// The one that the mod keeps for `layer`, or else the one at `extent` in the source, if any.
    pub fn provide(
        job: &TextureJob<'_>,
        layer: LayerIndex,
        extent: Option<Extent>,
        taken: &mut Taken,
        observer: &dyn Observer,
    ) -> Result<Option<Self>> {
        let shop = job.shop;
        let known = job.known.and_then(|known| known.picture(layer));
        let named = known.and_then(|picture| picture.original.clone());
        let usual = |is_free: &dyn Fn(&Path) -> bool| {
            let is_unused = |path: &Path| shop.uses_of(path) == 0 && is_free(path);
            job.path_in(&shop.originals_folder(), layer, FileFormat::Dds, is_unused)
        };
        let Some((found, extent)) = job.wanted.found.as_ref().zip(extent) else {
            // A layer whose line was deleted still has its original beside those of the others.
            let is_from_elsewhere = job.known.is_some_and(|known| known.names_an_original());
            let unnamed = || (known.is_none() && is_from_elsewhere).then(|| usual(&|_| true));
            return Ok(named
                .or_else(unnamed)
                .filter(|path| path.exists())
                .map(Self::at));
        };

        let recipe = Recipe {
            max_side: job.request.recipe.max_side,
            ..Recipe::whole(FileFormat::Dds, Reading::default())
        };
        let write =
            |file: &_| StoredLayer::write(&found.set, extent, recipe, Sink::File(file), observer);
        let (mut draft, _) = Draft::write(&shop.output, &usual(&|_| true), write)?;
        let is_alike = |path: &Path| are_alike(path, &draft.path);
        let mut target = None;
        if let Some(named) = named {
            let may_renew =
                job.request.existing == Existing::IsReplaced && job.asked_for.contains(&layer);
            if paths::is_there(&named)? {
                match is_alike(&named) {
                    Ok(false) if may_renew => {}
                    Ok(is_alike) => {
                        taken.has_other_original =
                            !is_alike && job.request.existing != Existing::IsReverted;
                        return Ok(Some(Self::at(named)));
                    }
                    Err(Error::Format { .. }) => {}
                    Err(error) => return Err(error),
                }
            }
            target = Some(named).filter(|named| shop.may_change(named));
            taken
                .edit
                .kept
                .extend(target.clone().filter(|named| named.exists()));
        }
        let is_free = |path: &Path| !path.exists() || is_alike(path).unwrap_or(false);
        draft.target = target.unwrap_or_else(|| usual(&is_free));
        let original = Self {
            path: draft.target.clone(),
            present_path: draft.path.clone(),
        };
        taken.edit.drafts.push(draft);
        Ok(Some(original))
    }
}

/// Their smallest mips do not count, since those are computed.
fn are_alike(kept: &Path, fresh: &Path) -> Result<bool> {
    let kept = PictureFile::probe(kept, Reading::default())?.stored_mips()?;
    Ok(!PictureFile::probe(fresh, Reading::default())?.is_painted_over(&kept)?)
}
