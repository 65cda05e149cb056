//! The pictures that were looked at last, as the blocks that a build would make of them.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock};

use super::advice;
use super::group::Opened;
use super::id::Id;
use super::reply::Refusal;
use crate::Result;
use crate::format::BlockFormat;
use crate::geometry::{LayerIndex, Mip, Pixels, Size};
use crate::parallel::lock;
use crate::texture::light::Light;
use crate::texture::{FullChain, MipEncoder, Mips, PackedMips, PictureFile, WindowMut};
use crate::tileset::Layer;
use crate::write::LayerContent;

/// Enough for two textures that are compared, and some thumbnails.
const MAX_KEPT: usize = 12;

/// Whoever comes first converts the picture, and the others wait for that.
type Slot = Arc<OnceLock<Result<PackedMips, String>>>;

#[derive(Default)]
pub struct Converted {
    /// By all that decides their blocks. The latest is last.
    slots: Mutex<VecDeque<(Id, Slot)>>,
}

impl Converted {
    /// Gives `work` the mips that a set has or will have of a layer, which may not be all.
    pub fn with_layer<T>(
        &self,
        texture: &Opened,
        index: LayerIndex,
        work: impl FnOnce(&dyn Mips, &Layer) -> Result<T>,
    ) -> Result<T, Refusal> {
        let content = texture.content.layers.get(index).and_then(Option::as_ref);
        let found = content.zip(texture.layers.get(index));
        let (content, layer) = found.ok_or(Refusal::NoSuch("layer"))?;
        let light = Light::from(layer.data_type);
        let build = texture.builds.get(index).copied().flatten();
        let stored_mips = build.and_then(|build| build.stored_mips);
        let work = |mips: &dyn Mips, layer| match stored_mips {
            Some(count) => work(
                &FirstMips {
                    count: count.clamp(1, mips.count()),
                    mips,
                },
                layer,
            ),
            None => work(mips, layer),
        };
        match content {
            LayerContent::Picture(file) if file.conversion().is_some() => {
                let slot = self.slot(Id::of((
                    build.map_or(texture.version, |build| build.files),
                    index,
                    file.size(),
                )));
                let convert = || convert(file, light).map_err(|error| advice::of_error(&error));
                match slot.get_or_init(convert) {
                    Ok(mips) => Ok(work(mips, layer)?),
                    Err(message) => {
                        // The file may only have been held by another program.
                        lock(&self.slots).retain(|(_, kept)| !Arc::ptr_eq(kept, &slot));
                        Err(Refusal::Failed(message.clone()))
                    }
                }
            }
            _ => Ok(work(&*content.open(light, &())?, layer)?),
        }
    }

    fn slot(&self, key: Id) -> Slot {
        let mut slots = lock(&self.slots);
        let known = slots.iter().position(|(found, _)| *found == key);
        let known = known.and_then(|at| slots.remove(at));
        let slot = known.map_or_else(Slot::default, |(_, slot)| slot);
        if slots.len() == MAX_KEPT {
            slots.pop_front();
        }
        slots.push_back((key, Arc::clone(&slot)));
        slot
    }
}

/// The result does not keep the file open, which could stop the paint program from saving it.
fn convert(file: &PictureFile, light: Light) -> Result<PackedMips> {
    MipEncoder::copy_of(&FullChain::new(file.load(light, &())?, light, &())?)
}

struct FirstMips<'a> {
    mips: &'a dyn Mips,
    count: Mip,
}

impl Mips for FirstMips<'_> {
    fn format(&self) -> BlockFormat {
        self.mips.format()
    }

    fn size(&self) -> Size<Pixels> {
        self.mips.size()
    }

    fn count(&self) -> Mip {
        self.count
    }

    fn read(&self, mip: Mip, out: WindowMut<'_>) -> Result<()> {
        self.mips.read(mip, out)
    }
}
