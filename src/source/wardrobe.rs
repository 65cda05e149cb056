//! The pixels of a look: the user's paintings where there are such, and else those of a source.

use std::sync::Arc;

use super::{ListedSet, Source};
use crate::catalog::look::Address;
use crate::geometry::LayerIndex;
use crate::project::ModTexture;
use crate::tileset::{Extent, Layer};
use crate::write::LayerContent;
use crate::{Error, Observer, Result};

type Opened = Option<(Layer, LayerContent)>;

pub struct Wardrobe<'a> {
    pub source: &'a Source,
    pub own: &'a [ModTexture],
    pub observer: &'a dyn Observer,
}

impl Wardrobe<'_> {
    /// `None` if the texture lacks that layer.
    pub fn open(&self, address: &Address) -> Result<Opened> {
        let name = &address.texture;
        let is_it = |own: &&ModTexture| own.gtex.eq_ignore_ascii_case(name);
        if let Some(own) = self.own.iter().rfind(is_it) {
            return painting(own, address.layer);
        }
        let plain = self.source.catalog(self.observer).plain_texture(name);
        match self.source.open_plain(plain.as_slice()).pop().transpose()? {
            Some(found) => Ok(Some((
                found.plain.layer(),
                LayerContent::Picture(found.file),
            ))),
            None => self.stored(name, address.layer),
        }
    }

    fn stored(&self, gtex: &str, layer: LayerIndex) -> Result<Opened> {
        let place_in = |set: &ListedSet| set.textures.iter().rposition(|found| found.name == gtex);
        let mut sets = self.source.sets.iter().rev();
        let Some((listed, place)) = sets.find_map(|set| Some((set, place_in(set)?))) else {
            let name = self.source.known_names_of(gtex).next().unwrap_or(gtex);
            return Err(Error::TexturesElsewhere {
                name: name.to_owned(),
                gtex_names: vec![gtex.to_owned()],
            });
        };
        let texture = &listed.textures[place];
        let set = Arc::new(listed.open()?);
        set.check_claim([texture], self.observer)?;
        let Some(kind) = set.layers().get(layer).cloned() else {
            return Ok(None);
        };
        let extent = Extent::find(&set, texture, layer)?;
        Ok(extent.map(|extent| (kind, LayerContent::Stored(set, extent))))
    }
}

fn painting(texture: &ModTexture, layer: LayerIndex) -> Result<Opened> {
    let Some(picture) = texture.picture(layer) else {
        return Ok(None);
    };
    let layer = texture.layer_of(picture);
    let content = LayerContent::Picture(picture.open(layer)?);
    Ok(Some((layer.clone(), content)))
}
