//! Where a mod has the pictures that tell a painter what is where.

use std::path::PathBuf;

use super::folders::GUIDES;
use super::{ModTexture, Project};
use crate::names::free_stem;

#[derive(Clone, Copy)]
pub enum Guide {
    Outlines,
    DyeSlots,
}

impl Guide {
    pub const ALL: [Self; 2] = [Self::Outlines, Self::DyeSlots];
}

impl Project {
    pub fn guides_folder(&self) -> PathBuf {
        self.path_of(GUIDES)
    }

    pub fn guide_path(&self, texture: &ModTexture, guide: Guide) -> PathBuf {
        let stem = free_stem(&texture.name, &texture.gtex, |_| true);
        let ending = match guide {
            Guide::Outlines => "UV",
            Guide::DyeSlots => "Colours",
        };
        self.guides_folder().join(format!("{stem}_{ending}.png"))
    }
}
