//! The file that a layer is to have: its format, how it is read, and its place.

use std::path::{Path, PathBuf};

use super::plan::{Existing, TextureJob};
use crate::geometry::LayerIndex;
use crate::project::ModPicture;
use crate::storage::paths;
use crate::texture::{FileFormat, Reading};
use crate::tileset::Layer;

pub struct Form<'a> {
    pub job: &'a TextureJob<'a>,
    pub index: LayerIndex,
    pub layer: &'a Layer,
    pub known: Option<&'a ModPicture>,
    pub original: Option<&'a Path>,
}

impl Form<'_> {
    pub fn picture(&self) -> ModPicture {
        let request = self.job.request;
        let format = self.format();
        let reading = self.reading(format);
        let is_as_wanted = |known: &&ModPicture| {
            let has_format =
                FileFormat::of(&known.path).map_or(request.keeps_format, |own| own == format);
            let needs_no_work =
                known.path.exists() && (!request.restores() || known.is_unpainted(self.layer));
            request.is_tidy && has_format && known.reading == reading && needs_no_work
        };
        if let Some(known) = self.known.filter(is_as_wanted) {
            return known.clone();
        }
        ModPicture {
            layer: self.index,
            path: self.path(format),
            reading,
            original: self.original.map(Path::to_owned),
            copy_of: self.known.and_then(|known| known.copy_of),
        }
    }

    fn format(&self) -> FileFormat {
        let request = self.job.request;
        if !self.job.asked_for.contains(&self.index) {
            return FileFormat::Dds;
        }
        // Such a file came along only because the mod needed it.
        let is_filler = |known: &ModPicture| {
            let is_dds = FileFormat::of(&known.path) == Some(FileFormat::Dds);
            is_dds && request.existing != Existing::IsReverted && known.is_unpainted(self.layer)
        };
        let own = self
            .known
            .filter(|known| request.keeps_format && !is_filler(known));
        let own = own.map(|known| FileFormat::of(&known.path).unwrap_or(FileFormat::Png));
        let can_hold_it = |format: &FileFormat| {
            *format != FileFormat::Dds || self.asked_reading().normals.is_none()
        };
        own.into_iter()
            .chain([self.job.format()])
            .find(can_hold_it)
            .unwrap_or(FileFormat::Png)
    }

    fn asked_reading(&self) -> Reading {
        self.layer.heeded(self.job.request.recipe.reading)
    }

    fn reading(&self, format: FileFormat) -> Reading {
        let asked = self.asked_reading();
        let known = self
            .known
            .filter(|_| self.job.request.existing != Existing::IsReplaced);
        let earlier = known.map(|known| known.reading).unwrap_or_default();
        let stays_as_it_is = known.is_some_and(|known| {
            FileFormat::of(&known.path) == Some(format) && known.path.exists()
        }) && !self.job.request.restores();
        if format == FileFormat::Dds && !stays_as_it_is {
            return Reading::default();
        }
        Reading {
            is_upside_down: asked.is_upside_down || earlier.is_upside_down,
            normals: asked.normals.or(earlier.normals),
        }
    }

    fn path(&self, format: FileFormat) -> PathBuf {
        let shop = self.job.shop;
        let own = self
            .known
            .map(|known| &*known.path)
            .filter(|own| shop.may_change(own));
        let is_own = |path: &Path| own.is_some_and(|own| paths::key(own) == paths::key(path));
        let is_free = |path: &Path| is_own(path) || shop.uses_of(path) == 0;
        let namesake = own
            .filter(|_| self.job.request.is_tidy)
            .map(|own| own.with_extension(format.extension()));
        let usual = || {
            self.job.path_in(
                &shop.picture_folder(&self.job.config),
                self.index,
                format,
                is_free,
            )
        };
        let path = namesake.filter(|path| is_free(path)).unwrap_or_else(usual);
        own.filter(|_| is_own(&path)).map_or(path, Path::to_owned)
    }
}
