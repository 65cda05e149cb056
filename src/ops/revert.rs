//! Brings the originals of a mod's pictures back.

use std::path::{Path, PathBuf};

use super::{ExtractedFile, FileFormat};
use crate::project::adding::{self, Existing, Request, Wanted};
use crate::project::revision::{Revision, Workshop};
use crate::project::{ModTexture, Project};
use crate::source::Game;
use crate::storage::Backup;
use crate::texture::{Reading, Recipe};
use crate::{Error, Observer, Result};

/// Which pictures [`revert`] is to bring back.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct RevertOptions {
    /// Those of the textures that these names stand for.
    pub names: Vec<String>,
    /// The layers, by index or by name, or none for all.
    pub layers: Vec<String>,
}

/// What [`revert`] did.
#[derive(Debug)]
#[non_exhaustive]
pub struct RevertReport {
    /// The mod's folder.
    pub folder: PathBuf,
    /// The pictures that now show their originals.
    pub files: Vec<ExtractedFile>,
    /// The folder that has the paintings which they replace.
    pub backup: Option<PathBuf>,
    /// Why some textures were left as they are.
    pub failures: Vec<Error>,
}

/// Makes pictures of the mod in `folder` anew, in the form that they have, even if they or their
/// lines were deleted. Originals that the mod lacks are fetched from the game.
pub fn revert(
    folder: &Path,
    options: &RevertOptions,
    observer: &dyn Observer,
) -> Result<RevertReport> {
    let shop = Workshop::open(Project::at(folder)?, observer)?;
    let game = Game::new(observer);

    let with_source = |texture: &ModTexture| {
        let is_whole =
            texture.has_its_originals() && texture.pictures.len() == texture.config.layers.len();
        let found = (!is_whole && !shop.banks.introduce(texture)).then(|| game.find(texture));
        Wanted::known(texture, found.flatten())
    };
    let textures = game.choose(&options.names, &shop.textures, &shop.project)?;
    let wanted: Vec<Wanted> = textures.into_iter().map(with_source).collect();
    let request = Request {
        layers: options.layers.clone(),
        recipe: Recipe::whole(FileFormat::Png, Reading::default()),
        keeps_format: true,
        existing: Existing::IsReverted,
        has_readable_names: true,
        is_tidy: true,
    };
    let mut revision = Revision::new(&shop, Backup::in_folder(&shop.project.root), observer);
    let addition = adding::add(&shop, &wanted, &request, &mut revision, observer);
    let mut addition =
        addition.inspect_err(|_| revision.backup.warn("Some were painted.", observer))?;
    if !addition.failures.is_empty() {
        addition.failures.extend(game.into_problem());
    }
    Ok(RevertReport {
        folder: shop.project.root.clone(),
        files: addition.files,
        backup: revision.backup.folder().map(Path::to_owned),
        failures: addition.failures,
    })
}
