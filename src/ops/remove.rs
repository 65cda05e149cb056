//! Takes textures out of a mod.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::PictureState;
use crate::project::revision::{Revision, Workshop};
use crate::project::{ModTexture, Project};
use crate::source::Game;
use crate::storage::Backup;
use crate::warning::ModWarning;
use crate::{Observer, Result};

/// Which textures [`remove`] is to take out.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct RemoveOptions {
    /// Those that these names stand for.
    pub names: Vec<String>,
    /// Those in which nothing is painted, too.
    pub unpainted: bool,
}

/// What [`remove`] did.
#[derive(Debug)]
#[non_exhaustive]
pub struct RemoveReport {
    /// The mod's folder.
    pub folder: PathBuf,
    /// The textures that are gone, by the names that their files had.
    pub textures: Vec<String>,
    /// The folder that has all that was taken away or changed.
    pub backup: Option<PathBuf>,
}

/// Takes textures out of the configs, the mappings and the banks of the mod in `folder`, all or
/// none. Their files go into a backup.
pub fn remove(
    folder: &Path,
    options: &RemoveOptions,
    observer: &dyn Observer,
) -> Result<RemoveReport> {
    let shop = Workshop::open(Project::at(folder)?, observer)?;
    let game = Game::new(observer);
    let mut textures = game.choose(&options.names, &shop.textures, &shop.project)?;
    if options.unpainted {
        let mut unpainted = unpainted(&shop, &game, observer)?;
        unpainted.retain(|texture| !textures.iter().any(|named| named.gtex == texture.gtex));
        textures.extend(unpainted);
    }
    observer.step(0)?;
    let mut revision = Revision::new(&shop, Backup::in_folder(&shop.project.root), observer);
    revision.make(shop.removal_of(&textures)?)?;
    let mut names: Vec<String> = textures
        .iter()
        .map(|texture| texture.name.clone())
        .collect();
    names.dedup();
    Ok(RemoveReport {
        folder: shop.project.root.clone(),
        textures: names,
        backup: revision.backup.folder().map(Path::to_owned),
    })
}

fn unpainted<'a>(
    shop: &'a Workshop,
    game: &Game<'_>,
    observer: &dyn Observer,
) -> Result<Vec<&'a ModTexture>> {
    let states = game.states_of(&shop.textures, &shop.banks, |_, _| None);
    let mut unpainted = Vec::new();
    let mut in_doubt = Vec::new();
    let mut staying = HashSet::new();
    for (texture, states) in shop.textures.iter().zip(states) {
        let states: Vec<_> = states
            .into_iter()
            .map(|state| state.unwrap_or(PictureState::Unknown))
            .collect();
        if states.contains(&PictureState::Painted) || states.contains(&PictureState::Own) {
            staying.insert(&texture.gtex);
        } else if states.iter().all(|state| *state == PictureState::Original)
            && !shop.has_stray_painting(texture)
        {
            unpainted.push(texture);
        } else {
            staying.insert(&texture.gtex);
            in_doubt.push(texture.name.clone());
        }
    }
    // Another config may have a painting of it, which needs the mappings.
    unpainted.retain(|texture| !staying.contains(&&texture.gtex));
    observer.tell_of(in_doubt, ModWarning::NotKnownUnpainted);
    Ok(unpainted)
}
