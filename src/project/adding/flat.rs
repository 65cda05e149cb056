//! A neutral picture for a layer that one of the user's own textures lacks, and that would be black.

use super::layer::LayerJob;
use super::plan::Existing;
use crate::Result;
use crate::project::ModPicture;
use crate::storage::{Draft, StagedFile, paths};
use crate::texture::channels::Planes;
use crate::texture::{Band, FileFormat, PictureFile, PictureFormat, Reading, Sink};

impl LayerJob<'_> {
    pub fn is_lacking_in_own_texture(&self) -> bool {
        let is_own = self
            .job
            .known
            .is_some_and(|known| self.shop.banks.introduce(known));
        is_own && self.original.is_none() && self.request.existing != Existing::IsReverted
    }

    /// It is as large as the texture, so that it can be painted.
    pub fn start_flat(&mut self) -> Result<ModPicture> {
        let folder = self.shop.picture_folder(&self.job.config);
        let path = self
            .job
            .path_in(&folder, self.index, FileFormat::Png, |path| {
                self.shop.uses_of(path) == 0
            });
        let mut picture = ModPicture::new(self.index, path, Reading::default());
        if paths::is_there(&picture.path)? {
            return self.leave(picture);
        }

        let mut size = self.job.config.settings.tile;
        for other in self.job.known.iter().flat_map(|known| &known.pictures) {
            let other = other.open(&self.job.config.layers[other.layer])?.size();
            size = std::cmp::max_by_key(size, other, |size| size.area());
        }
        let planes = Planes::flat(self.layer.neutral());
        let write = |file: &StagedFile| {
            let areas = Band::areas(size).collect();
            let band_at = |area| planes.band(size, area);
            PictureFormat::Png.write_bands(
                size,
                areas,
                band_at,
                picture.reading,
                &(),
                Sink::File(file).in_order(),
            )
        };
        let (draft, ()) = Draft::write(&self.shop.output, &picture.path, write)?;
        picture.copy_of = Some(PictureFile::probe(&draft.path, picture.reading)?.pixel_hash()?);
        self.put(draft, picture)
    }
}
