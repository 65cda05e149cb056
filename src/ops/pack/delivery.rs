//! Writes one archive, checks it, and puts it where it belongs.

use std::path::Path;

use super::report::PackReport;
use crate::check::{Depth, Fault, Severity};
use crate::game::layout::{self, MAPPINGS_FILE};
use crate::names::has_extension;
use crate::ops::verify::{Audience, verify_for};
use crate::project::place::Place;
use crate::storage::{MAX_PART_BYTES, Member, Output, Transfer, are_written, paths, write_archive};
use crate::words::shown;
use crate::{Observer, Result};

pub struct Places<'a> {
    pub output: Place<'a>,
    pub installed: Option<Place<'a>>,
}

/// It is the archive that is verified, since that is all that the game will see.
///
/// One that is there already is not touched. Returns whether it was sound.
/// The first that is delivered is the one that `report` describes.
pub fn deliver(
    members: &[Member],
    depth: Depth,
    places: &Places<'_>,
    output: &Output,
    report: &mut PackReport,
    observer: &dyn Observer,
) -> Result<bool> {
    let target = &places.output.path;
    let is_elsewhere = |place: &&Place<'_>| paths::real(&place.path) != paths::real(target);
    let installed = places.installed.as_ref().filter(is_elsewhere);
    let all: Vec<&Path> = [&places.output]
        .into_iter()
        .chain(installed)
        .map(|place| &*place.path)
        .collect();
    let mut written = are_written(members, &all, MAX_PART_BYTES, observer)?.into_iter();
    let old = written.next().flatten();
    let is_installed_already = written.next().flatten().is_some();
    let is_new = old.is_none();
    let staged = old.map_or_else(
        || write_archive(members, target, MAX_PART_BYTES, output, observer),
        Ok,
    )?;

    let has_textures = |member: &Member| {
        has_extension(&member.name, "gts") || layout::is_called(&member.name, MAPPINGS_FILE)
    };
    let mut faults = Vec::new();
    if members.iter().any(has_textures) {
        let found = verify_for(Audience::Author, depth, &staged.parts[..1], observer)?.faults;
        let in_folder = |fault| relocated(fault, &staged.parts[0], paths::or_here(output.folder()));
        faults.extend(found.into_iter().map(in_folder));
    }
    let is_first = report.archive.is_none();
    let is_sound = faults.iter().all(|fault| fault.severity != Severity::Error);
    if is_first || !is_sound {
        report.faults.extend(faults);
    }
    if !is_sound {
        return Ok(false);
    }

    match installed {
        Some(place) if is_installed_already => place.oust(observer)?,
        Some(place) => place.fill(&staged.parts, Transfer::Copy, output, observer)?,
        None => {}
    }
    if is_new {
        places
            .output
            .fill(&staged.parts, Transfer::Move, output, observer)?;
    }
    if is_first {
        report.archive = Some(target.clone());
        report.installed = places.installed.as_ref().map(|place| place.path.clone());
        report.files = members.len();
        report.parts = staged.parts.len();
        report.bytes = staged.bytes;
    }
    Ok(true)
}

/// `fault` in `archive`, told of the files in `root` that it was packed from.
fn relocated(mut fault: Fault, archive: &Path, root: &Path) -> Fault {
    if let Ok(inside) = fault.path.strip_prefix(archive) {
        fault.path = root.join(inside).components().collect();
    }
    fault.message = fault.message.replace(&shown(archive), &shown(root));
    fault
}
