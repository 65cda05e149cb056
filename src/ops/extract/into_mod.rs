//! What `extract --mod` and `add` share.

use std::path::Path;
use std::sync::Arc;

use super::{
    ExtractOptions, ExtractReport, ExtractedFile, Naming, Outcome, open_set, warn_of_unbuildable,
};
use crate::project::adding::{self, Addition, Existing, Request, Wanted};
use crate::project::revision::{Revision, Workshop};
use crate::project::{Found, Project};
use crate::source::{Choice, Source};
use crate::storage::Backup;
use crate::tileset::Layer;
use crate::warning::{FileWarning, Remedy, SourceWarning, Warning};
use crate::{Error, Observer, Result};

pub fn extract(
    source: &Source,
    chosen: &Choice<'_>,
    name: &str,
    root: &Path,
    options: &ExtractOptions,
    observer: &dyn Observer,
) -> Result<ExtractReport> {
    let mut failures = Vec::new();
    let wanted = wanted_of(
        source,
        chosen,
        options.normals.is_some(),
        &mut failures,
        observer,
    )?;
    let request = Request {
        layers: options.layers.clone(),
        recipe: options.recipe(),
        keeps_format: false,
        existing: Existing::of(options.switch, options.force),
        has_readable_names: options.naming == Naming::Readable,
        is_tidy: false,
    };
    let shop = Workshop::open(Project::called(name, root)?, observer)?;
    let mut revision = Revision::new(&shop, Backup::default(), observer);
    let addition = take_into_mod(
        &shop,
        Some(source),
        &wanted,
        &request,
        &mut revision,
        observer,
    )?;
    for file in addition
        .files
        .iter()
        .filter(|file| file.outcome == Outcome::Kept)
    {
        observer.tell(Warning::new(
            FileWarning::Kept(file.path.clone()),
            [Remedy::Overwrite],
        ));
    }
    failures.extend(addition.failures);
    Ok(ExtractReport {
        files: addition.files,
        config: addition.config,
        failures,
    })
}

/// Opens the sets of `chosen`. One that fails, where there are others, goes into `failures`.
pub fn wanted_of(
    source: &Source,
    chosen: &Choice<'_>,
    converts_normals: bool,
    failures: &mut Vec<Error>,
    observer: &dyn Observer,
) -> Result<Vec<Wanted>> {
    let mut wanted = Vec::new();
    for of_one_set in chosen.of_sets.chunk_by(|a, b| a.set == b.set) {
        let set = match open_set(source, of_one_set, observer) {
            Ok(set) => Arc::new(set),
            Err(error) if source.sets.len() == 1 => return Err(error),
            Err(error) => {
                failures.push(error);
                continue;
            }
        };
        if converts_normals && !set.layers().iter().any(Layer::has_x_in_alpha) {
            observer.tell(SourceWarning::NoNormalMap(set.path().to_owned()));
        }
        wanted.extend(of_one_set.iter().map(|chosen| Wanted {
            gtex: chosen.texture.name.clone(),
            readable_name: source.readable_name(chosen).map(str::to_owned),
            purpose: None,
            found: Some(Found::Virtual {
                set: Arc::clone(&set),
                texture: chosen.texture.clone(),
            }),
        }));
    }
    for found in source.open_plain(&chosen.plain) {
        match found {
            Ok(found) => wanted.push(Wanted::plain(found)),
            Err(error) => failures.push(error),
        }
    }
    Ok(wanted)
}

pub fn take_into_mod(
    shop: &Workshop,
    source: Option<&Source>,
    wanted: &[Wanted],
    request: &Request,
    revision: &mut Revision<'_>,
    observer: &dyn Observer,
) -> Result<Addition> {
    let addition = adding::add(shop, wanted, request, revision, observer);
    let reason = if request.restores() {
        "Files that had other content were replaced."
    } else {
        "What you painted is in the mod's new files."
    };
    revision.backup.warn(reason, observer);
    let addition = addition?;
    warn_of_unbuildable(&addition.files, observer);
    if let Some(source) = source {
        warn_of_shared_gtex(source, &addition.files, observer);
    }
    if addition.files.is_empty() && addition.failures.is_empty() && !request.layers.is_empty() {
        observer.tell(SourceWarning::NoSuchLayers);
    }
    Ok(addition)
}

/// Script Extender applies a mapping only to the first resource that has its GTex name.
fn warn_of_shared_gtex(source: &Source, files: &[ExtractedFile], observer: &dyn Observer) {
    let mut shared = Vec::new();
    for of_one_texture in files.chunk_by(|a, b| a.texture == b.texture) {
        let gtex = &of_one_texture[0].texture;
        let resources = source.banks(observer).distinct_resources(gtex);
        if resources.len() > 1 {
            let names = resources.iter().map(|resource| resource.name.clone());
            shared.push((gtex.clone(), names.collect()));
        }
    }
    observer.tell_of(shared, SourceWarning::SharedGtex);
}
