//! Keeps the names of different textures' pictures apart.

use std::collections::HashMap;

use super::{ModPicture, ModTexture};
use crate::names::{folded, free_stem};
use crate::storage::paths;

/// What the names of pictures start with.
#[derive(Default)]
pub struct Stems {
    /// The GTex names that use each folded stem.
    owners: HashMap<String, Vec<String>>,
}

impl Stems {
    pub fn of(textures: &[ModTexture]) -> Self {
        let mut stems = Self::default();
        for texture in textures {
            let pictures = texture.pictures.iter();
            for path in pictures.flat_map(ModPicture::files) {
                if let Some((stem, _)) = paths::file_name(path).rsplit_once('_') {
                    stems.note(stem, &texture.gtex);
                }
            }
        }
        stems
    }

    /// A start for the file names of `gtex` that is like `name`, safe, and no other texture's.
    pub fn claim(&mut self, name: &str, gtex: &str) -> String {
        let stem = free_stem(name, gtex, |stem| {
            let owners = self.owners.get(&folded(stem));
            owners.is_none_or(|owners| owners.iter().any(|owner| owner == gtex))
        });
        self.note(&stem, gtex);
        stem
    }

    fn note(&mut self, stem: &str, gtex: &str) {
        let owners = self.owners.entry(folded(stem)).or_default();
        owners.push(gtex.to_owned());
    }
}
