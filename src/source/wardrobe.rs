//! The pixels of a look: the user's paintings where there are such, and else those of a source.

use std::sync::Arc;

use super::Source;
use crate::catalog::look::Address;
use crate::error::refuse;
use crate::project::ModTexture;
use crate::tileset::{Extent, Layer};
use crate::words::quoted;
use crate::write::LayerContent;
use crate::{Observer, Result};

pub struct Wardrobe<'a> {
    pub source: &'a Source,
    pub own: &'a [ModTexture],
    pub observer: &'a dyn Observer,
}

impl Wardrobe<'_> {
    /// `None` if the texture lacks that layer.
    pub fn open(&self, address: &Address) -> Result<Option<(Layer, LayerContent)>> {
        let Address {
            texture: name,
            layer,
        } = address;
        if let Some(own) = self
            .own
            .iter()
            .rfind(|own| own.gtex.eq_ignore_ascii_case(name))
        {
            let Some(picture) = own.picture(*layer) else {
                return Ok(None);
            };
            let layer = own.layer_of(picture);
            return Ok(Some((
                layer.clone(),
                LayerContent::Picture(picture.open(layer)?),
            )));
        }
        let plain = self.source.catalog(self.observer).plain_texture(name);
        if let Some(found) = self.source.open_plain(plain.as_slice()).pop().transpose()? {
            return Ok(Some((
                found.plain.layer(),
                LayerContent::Picture(found.file),
            )));
        }
        let mut sets = self.source.sets.iter().rev();
        let Some((set, texture)) = sets.find_map(|set| {
            Some((
                set,
                set.textures.iter().rfind(|texture| texture.name == *name)?,
            ))
        }) else {
            refuse!(
                "No tile set here has the texture {}.",
                quoted(self.source.known_names_of(name).next().unwrap_or(name))
            );
        };
        let set = Arc::new(set.open()?);
        set.check_claim([texture], self.observer)?;
        let Some(kind) = set.layers().get(*layer).cloned() else {
            return Ok(None);
        };
        Ok(Extent::find(&set, texture, *layer)?
            .map(|extent| (kind, LayerContent::Stored(set, extent))))
    }
}
