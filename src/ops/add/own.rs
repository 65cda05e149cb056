//! Adds the user's own pictures.

use std::path::{Path, PathBuf};

use super::options::AddOptions;
use super::report::{AddReport, AddedTexture};
use crate::config::grouping::{GroupedTexture, Grouping};
use crate::project::Project;
use crate::project::own_pictures::OwnPictures;
use crate::project::revision::{Revision, Workshop};
use crate::storage::Backup;
use crate::texture::Reading;
use crate::{Error, Observer, Result};

/// Adds `pictures`, which are files or folders, to the mod in `folder`, grouped as
/// [`init`](crate::ops::init) does. Each texture gets a GTex name and a resource, which then stay.
pub fn add_new(
    folder: &Path,
    pictures: &[PathBuf],
    options: &AddOptions,
    observer: &dyn Observer,
) -> Result<AddReport> {
    let shop = Workshop::open(Project::to_add_to(folder, observer)?, observer)?;
    let mut own = OwnPictures::of(&shop)?;
    let mut grouping = shop.group(pictures)?;
    judge(
        &mut grouping,
        options,
        |texture| own.normal_reading_of(texture),
        observer,
    );

    let mut report = AddReport::default();
    let mut revision = Revision::new(&shop, Backup::default(), observer);
    revision.complete_the_mod(true)?;
    let introduce = |_, texture: &GroupedTexture, revision: &mut Revision<'_>| {
        let (resource, laid) = own.introduce(texture)?;
        revision.take(&texture.name, laid.edit)?;
        report.textures.push(AddedTexture {
            name: resource.gtex,
            readable_name: Some(resource.name),
            id: resource.id,
            files: laid.files,
            placements: laid.placements,
            ..AddedTexture::default()
        });
        Ok(())
    };
    report.failures = take_each(&grouping, revision, introduce, observer)?;
    shop.project.warn_if_name_is_taken(observer);
    report.folder.clone_from(&shop.project.root);
    report.unplaced = grouping.unplaced;
    Ok(report)
}

/// Lays each group over the texture of its GTex name, which is in the mod and in `report` by now.
pub(super) fn lay_over(
    shop: &Workshop,
    mut grouping: Grouping,
    gtex_names: &[String],
    options: &AddOptions,
    report: &mut AddReport,
    observer: &dyn Observer,
) -> Result<()> {
    let mut own = OwnPictures::of(shop)?;
    judge(&mut grouping, options, |_| None, observer);
    let lay = |place: usize, texture: &GroupedTexture, revision: &mut Revision<'_>| {
        let added = report
            .textures
            .iter_mut()
            .find(|added| added.name == gtex_names[place]);
        // Why one is not there has been told.
        let Some((known, added)) = shop.texture(&gtex_names[place]).zip(added) else {
            return Ok(());
        };
        let laid = own.lay_over(known, texture)?;
        revision.take(&known.name, laid.edit)?;
        added
            .files
            .retain(|old| laid.files.iter().all(|new| new.layer != old.layer));
        added.files.extend(laid.files);
        added.files.sort_by_key(|file| file.layer);
        added.placements = laid.placements;
        Ok(())
    };
    let failures = take_each(
        &grouping,
        Revision::new(shop, Backup::default(), observer),
        lay,
        observer,
    )?;
    report.failures.extend(failures);
    report.unplaced = grouping.unplaced;
    Ok(())
}

/// Settles what the pictures' names leave open. `earlier` is as for [`Grouping::guess_normals`].
fn judge(
    grouping: &mut Grouping,
    options: &AddOptions,
    earlier: impl Fn(&str) -> Option<Reading>,
    observer: &dyn Observer,
) {
    match options.normals {
        Some(normals) => grouping.set_normals(normals),
        None => grouping.guess_normals(earlier, observer),
    }
    grouping.warn_of_packed_maps(observer);
}

/// Calls `take` with each group and its place. Returns the failures that did not stop the rest.
fn take_each(
    grouping: &Grouping,
    mut revision: Revision<'_>,
    mut take: impl FnMut(usize, &GroupedTexture, &mut Revision<'_>) -> Result<()>,
    observer: &dyn Observer,
) -> Result<Vec<Error>> {
    let mut failures = Vec::new();
    observer.start("Copying", grouping.textures.len() as u64);
    let finished = grouping
        .textures
        .iter()
        .enumerate()
        .try_for_each(|(place, texture)| {
            match take(place, texture, &mut revision) {
                Err(error) if error.spoils_the_rest() => return Err(error),
                taken => failures.extend(taken.err()),
            }
            revision.save_if_due()?;
            observer.step(1)
        });
    let finished = revision.finish(finished);
    revision
        .backup
        .warn("The mod had other pictures in their place.", observer);
    finished.map(|()| failures)
}
