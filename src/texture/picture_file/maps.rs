//! Separate maps, which give a layer some of its channels.

use super::PictureFile;
use crate::Result;
use crate::codec::bc::Rgba;
use crate::geometry::{Pixels, Size};
use crate::storage::{Blob, Reader};
use crate::texture::Band;
use crate::texture::channels::{Channel, Planes, Wire};
use crate::texture::reading::Conversion;

/// What gives the channels that no map does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ground {
    /// The picture itself.
    Own,
    /// Its original, or without one, this.
    Original(Rgba),
}

#[derive(Debug, Clone)]
pub(super) struct Overlay {
    maps: Vec<Map>,
    ground: Ground,
}

#[derive(Debug, Clone)]
struct Map {
    file: PictureFile,
    wires: Vec<Wire>,
}

impl Overlay {
    /// Those that no map gives.
    fn open_channels(&self) -> Vec<Wire> {
        let wires = || self.maps.iter().flat_map(|map| &map.wires);
        let open = Channel::ALL
            .into_iter()
            .filter(|&channel| wires().all(|wire| wire.to != channel));
        open.map(Wire::straight).collect()
    }
}

impl PictureFile {
    /// Has `maps` give their channels. It must have its original by now, and been told its use.
    pub fn lay(&mut self, maps: impl IntoIterator<Item = (Self, Wire)>, ground: Ground) {
        let mut overlay = Overlay {
            maps: Vec::new(),
            ground,
        };
        for (file, wire) in maps {
            let is_same =
                |map: &&mut Map| map.file.path() == file.path() && map.file.toning == file.toning;
            match overlay.maps.iter_mut().find(is_same) {
                Some(map) => map.wires.push(wire),
                None => overlay.maps.push(Map {
                    file,
                    wires: vec![wire],
                }),
            }
        }
        self.overlay = (!overlay.maps.is_empty()).then_some(overlay);
        self.size = self.natural_size();
    }

    fn maps(&self) -> impl Iterator<Item = &Map> {
        self.overlay.iter().flat_map(|overlay| &overlay.maps)
    }

    pub fn has_maps(&self) -> bool {
        self.overlay.is_some()
    }

    /// Whether some channel is that of an original, if it has one.
    pub fn needs_an_original(&self) -> bool {
        let needs = |overlay: &Overlay| {
            overlay.ground != Ground::Own && !overlay.open_channels().is_empty()
        };
        self.overlay.as_ref().is_some_and(needs)
    }

    /// The one of its files that decides its size. Of equals, the first.
    pub fn largest(&self) -> &Self {
        let original = self.original().filter(|_| self.needs_an_original());
        let others = self.maps().map(|map| &map.file).chain(original);
        others.fold(self, |largest, other| {
            if other.header.size.area() > largest.header.size.area() {
                other
            } else {
                largest
            }
        })
    }

    pub(super) fn natural_size(&self) -> Size<Pixels> {
        self.largest().header.size
    }

    /// All the files that it is read from.
    pub fn blobs(&self) -> impl Iterator<Item = &Blob> {
        let others = self.maps().map(|map| &map.file).chain(self.original());
        [self].into_iter().chain(others).map(Self::blob)
    }

    /// How its [`blobs`](Self::blobs) make the layer.
    pub fn wiring(&self) -> impl std::fmt::Debug + use<'_> {
        let wires: Vec<_> = self.maps().map(|map| &map.wires).collect();
        (
            self.reading,
            self.size,
            wires,
            self.overlay.as_ref().map(|overlay| overlay.ground),
        )
    }

    /// The most rows that any of its pictures gives at once.
    pub(super) fn band_height(&self) -> u32 {
        let files = self.maps().map(|map| &map.file).chain([self]);
        let heights = files.map(|file| file.header.band_height.min(file.header.size.height));
        heights.max().unwrap_or(Band::HEIGHT)
    }

    pub(super) fn planes(
        &self,
        overlay: &Overlay,
        own: &Reader,
        conversion: Conversion,
    ) -> Result<Planes> {
        let mut planes = Planes::flat(match overlay.ground {
            Ground::Own => [0; 4],
            Ground::Original(flat) => flat,
        });
        let open = overlay.open_channels();
        if overlay.ground == Ground::Own {
            let bands = self.bands(own)?.map(|band| Ok(conversion.apply(band?)));
            planes.take(&open, self.header.size, bands)?;
        } else if let Some(original) = self.original().filter(|_| !open.is_empty()) {
            planes.take(
                &open,
                original.size,
                original.bands(&original.blob.open()?)?,
            )?;
        }

        for Map { file, wires } in &overlay.maps {
            let turned = |band: Result<Band>| {
                let mut band = band?;
                if self.reading.is_upside_down {
                    band.flip();
                }
                Ok(band)
            };
            planes.take(
                wires,
                file.size,
                file.bands(&file.blob.open()?)?.map(turned),
            )?;
        }
        Ok(planes)
    }
}
