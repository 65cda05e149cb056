//! The file that a layer is to have: its format, how it is read, and its place.

use std::path::{Path, PathBuf};

use super::layer::LayerJob;
use super::plan::Existing;
use crate::project::ModPicture;
use crate::storage::paths;
use crate::texture::{FileFormat, Reading};

impl LayerJob<'_> {
    pub fn wanted(&self) -> ModPicture {
        let format = self.wanted_format();
        let reading = self.wanted_reading(format);
        match &self.known {
            Some(known) if known.reading == reading && self.can_stay(known, format) => {
                known.clone()
            }
            known => ModPicture {
                original: self.original.clone(),
                copy_of: known.as_ref().and_then(|known| known.copy_of),
                ..ModPicture::new(self.index, self.wanted_path(format), reading)
            },
        }
    }

    /// Even if it is shared, or of a kind that vtex does not write.
    fn can_stay(&self, known: &ModPicture, format: FileFormat) -> bool {
        let own_format = FileFormat::of(&known.path);
        let has_format = own_format.map_or(self.request.keeps_format, |own| own == format);
        let has_content = || !self.request.restores() || known.is_unpainted(self.layer);
        self.request.is_tidy && has_format && known.path.exists() && has_content()
    }

    fn wanted_format(&self) -> FileFormat {
        if !self.is_asked_for() {
            return FileFormat::Dds;
        }
        let format = match &self.known {
            Some(known) if self.request.keeps_format && !self.is_filler(known) => {
                FileFormat::of(&known.path).unwrap_or(FileFormat::Png)
            }
            _ => self.job.format(),
        };
        let needs_pixels = self.asked_reading().normals.is_some();
        if format == FileFormat::Dds && needs_pixels {
            FileFormat::Png
        } else {
            format
        }
    }

    /// Whether it may have come along only because the mod needed it.
    fn is_filler(&self, known: &ModPicture) -> bool {
        let is_dds = FileFormat::of(&known.path) == Some(FileFormat::Dds);
        is_dds && self.request.existing != Existing::IsReverted && known.is_unpainted(self.layer)
    }

    fn asked_reading(&self) -> Reading {
        self.layer.heeded(self.request.recipe.reading)
    }

    fn wanted_reading(&self, format: FileFormat) -> Reading {
        // A DDS file that vtex writes is the layer as it is.
        let can_inherit = |known: &&ModPicture| {
            format != FileFormat::Dds || !self.request.restores() && self.can_stay(known, format)
        };
        let earlier = self.known.as_ref().filter(can_inherit);
        let asked = self.asked_reading();
        match earlier {
            Some(earlier) if self.request.existing != Existing::IsReplaced => Reading {
                is_upside_down: asked.is_upside_down || earlier.reading.is_upside_down,
                normals: asked.normals.or(earlier.reading.normals),
            },
            _ if format == FileFormat::Dds => Reading::default(),
            _ => asked,
        }
    }

    fn wanted_path(&self, format: FileFormat) -> PathBuf {
        let known = self.known.as_ref().map(|known| &*known.path);
        let own = known.filter(|path| self.shop.may_change(path));
        let is_own = |path: &Path| own.is_some_and(|own| paths::key(own) == paths::key(path));
        let is_free = |path: &Path| is_own(path) || self.shop.uses_of(path) == 0;
        let namesake = own.map(|own| own.with_extension(format.extension()));
        let namesake = namesake.filter(|path| self.request.is_tidy && is_free(path));
        let folder = self.shop.picture_folder(&self.job.config);
        let path =
            namesake.unwrap_or_else(|| self.job.path_in(&folder, self.index, format, is_free));
        // Its extension may be in capitals.
        own.filter(|_| is_own(&path)).map_or(path, Path::to_owned)
    }
}
