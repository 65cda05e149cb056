//! A tile set from pixels in memory, into memory.

use std::sync::Arc;

use super::target::MemoryFiles;
use super::{LayerContent, Plan, Settings, TextureContent, write_set};
use crate::geometry::{LayerIndex, Pixels, Size};
use crate::names::is_safe_stem;
use crate::parallel::lock;
use crate::texture::MipChain;
use crate::tileset::Layer;
use crate::words::quoted;
use crate::{Error, Observer, Result, limits};

/// A tile set in the making, with the game's three layers and the default settings.
///
/// ```
/// let size = vtex::Size::new(128, 128);
/// let mut new = vtex::NewSet::new("Paints");
/// new.add_layer("Red", 0, size, &[255, 0, 0, 255].repeat(128 * 128))?;
/// let files = new.build(&())?;
///
/// let set = vtex::TileSet::from_bytes(files.index, files.page_files)?;
/// let albedo = set.read_layer(&set.textures()[0], 0)?.ok_or("no Albedo")?;
/// assert_eq!(albedo.to_rgba(0)?[..4], [255, 0, 0, 255]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct NewSet {
    name: String,
    layers: Vec<Layer>,
    textures: Vec<TextureContent>,
}

/// The files of a tile set.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SetBytes {
    /// The `.gts`.
    pub index: Vec<u8>,
    /// Each `.gtp`, with the name that it must have beside that.
    pub page_files: Vec<(String, Vec<u8>)>,
}

impl NewSet {
    /// Its page files are called after `name`.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            layers: Layer::of_the_game(),
            textures: Vec::new(),
        }
    }

    /// Encodes a layer of the texture of that GTex name: 0 is Albedo, 1 Normal and 2 Physical.
    ///
    /// `rgba` has four bytes for each pixel, row by row from the top. The sides are powers of two,
    /// and at least 128. A texture's layers may differ in size, but not in aspect ratio.
    pub fn add_layer(
        &mut self,
        texture: &str,
        layer: LayerIndex,
        size: Size<Pixels>,
        rgba: &[u8],
    ) -> Result<()> {
        let place = self.textures.iter().position(|known| known.name == texture);
        let shape = place.map_or(size, |place| self.textures[place].size);
        check_name(texture)?;
        check_pixels(size, shape, rgba).map_err(|error| error.in_texture(texture))?;
        let Some(description) = self.layers.get(layer) else {
            let reason = format!("There is no layer {layer}. The layers are 0, 1 and 2.");
            return Err(Error::bad_argument("layer", reason));
        };
        let chain = MipChain::encode(rgba, size, description.data_type.into())?;

        let place = place.unwrap_or(self.textures.len());
        if place == self.textures.len() {
            self.textures.push(TextureContent {
                name: texture.to_owned(),
                size,
                layers: vec![None; self.layers.len()],
            });
        }
        let content = &mut self.textures[place];
        content.layers[layer] = Some(LayerContent::Memory(Arc::new(chain)));
        let sizes = content.layers.iter().flatten().map(LayerContent::size);
        content.size = sizes.max_by_key(|size| size.area()).unwrap_or(size);
        Ok(())
    }

    /// Gives the same bytes as a build of a config with these pictures.
    pub fn build(&self, observer: &dyn Observer) -> Result<SetBytes> {
        if !is_safe_stem(&self.name) {
            let reason = format!("{} cannot be the name of a file.", quoted(&self.name));
            return Err(Error::bad_argument("name", reason));
        }
        if self.textures.is_empty() {
            let reason = "There are no textures. Add a layer first.".to_owned();
            return Err(Error::bad_argument("textures", reason));
        }
        let plan = Plan::new(&self.layers, &self.textures, Settings::default())?;
        let index_name = format!("{}.gts", self.name);
        let target = MemoryFiles::default();
        write_set(&plan, None, &target, &index_name, observer)?;
        let mut files = std::mem::take(&mut *lock(&target));
        Ok(SetBytes {
            index: files.remove(&index_name).unwrap_or_default(),
            page_files: files.into_iter().collect(),
        })
    }
}

fn check_name(name: &str) -> Result<()> {
    if name.is_empty()
        || name.contains('\0')
        || limits::NAME_CHARS.check(name.chars().count()).is_err()
    {
        let reason = format!("{} cannot be the name of a texture.", quoted(name));
        return Err(Error::bad_argument("texture", reason));
    }
    Ok(())
}

/// `shape` is that of the texture's other layers.
fn check_pixels(size: Size<Pixels>, shape: Size<Pixels>, rgba: &[u8]) -> Result<()> {
    let tile = Settings::default().tile;
    let most = limits::TEXTURE_SIDE.most;
    if !size.is_power_of_two() || !size.holds(tile) || u64::from(size.longer_side()) > most {
        let reason = format!(
            "It is {size}, but its sides must be powers of two from {} to {most}.",
            tile.width
        );
        return Err(Error::bad_argument("size", reason));
    }
    if !size.has_shape_of(shape) {
        let reason =
            format!("It has a layer of {shape}, and one of {size} has another aspect ratio.");
        return Err(Error::bad_argument("size", reason));
    }
    if rgba.len() as u64 != 4 * size.area() {
        let reason = format!(
            "{size} pixels are {} bytes, and not {}.",
            4 * size.area(),
            rgba.len()
        );
        return Err(Error::bad_argument("rgba", reason));
    }
    Ok(())
}
