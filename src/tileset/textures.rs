//! The textures that a set's metadata lists.

use super::TileSet;
use crate::format::gts::records::Header;
use crate::format::metadata::{self, Element, Tag, TagPath};
use crate::format::{FormatError, Gts, require};
use crate::geometry::{Pixels, Rect, Tiles};
use crate::storage::TreeFile;
use crate::{Result, limits};

const LIST: TagPath<'_> = &[b"META", b"ATLS", b"TXTS"];
const USED_TAGS: [&[u8; 4]; 6] = [b"TXTR", b"NAME", b"WDTH", b"HGHT", b"XXXX", b"YYYY"];

/// A texture ("GTex"), and its place in the atlas.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Texture {
    /// The name that the game's assets use: usually 32 hex digits.
    pub name: String,
    /// Where it is on level 0.
    pub area: Rect<Pixels>,
}

impl Texture {
    /// Its weight in a task's progress: its pixels, of which a damaged set may claim any number.
    pub(crate) fn steps(&self) -> u64 {
        self.area
            .size()
            .area()
            .min(limits::TEXTURE_SIDE.most.pow(2))
    }

    fn from_element(element: &Element) -> Option<Self> {
        let number = |tag| u32::try_from(element.child(tag)?.int()?).ok();
        Some(Self {
            name: element.child(b"NAME")?.text()?,
            area: Rect::new(
                number(b"XXXX")?,
                number(b"YYYY")?,
                number(b"WDTH")?,
                number(b"HGHT")?,
            ),
        })
    }

    /// Fails unless the texture has a place that can be read.
    pub(crate) fn check_place(&self, set: &TileSet) -> Result<(), FormatError> {
        let Rect { x, y, .. } = self.area;
        let size = self.area.size();
        limits::TEXTURE_SIDE.check(size.longer_side())?;
        let is_on_blocks = self.area.blocks_at(0).is_some();
        require!(
            is_on_blocks,
            "it is {size} at {x},{y}, which is not whole blocks"
        );
        let tiles = self.area.touched::<Tiles>(set.shape.inner_pixels());
        let is_inside = set.index.atlas().whole().intersection(tiles) == Some(tiles);
        require!(
            is_inside,
            "it is {size} at {x},{y}, which is outside the atlas"
        );
        Ok(())
    }
}

/// The textures of a set, at a fraction of the cost of opening it.
pub fn list_textures(set: &TreeFile) -> Result<Vec<Texture>> {
    set.blob.parse(|file| {
        let all = Header::parse(file)?.metadata_span();
        let list = metadata::find(file, all, LIST)?.ok_or_else(no_list)?;
        let is_used = |Tag(tag)| USED_TAGS.contains(&&tag);
        from_list(&metadata::read_some(file, list, &is_used)?)
    })
}

impl Gts {
    /// The textures that its metadata lists.
    pub fn textures(&self) -> Result<Vec<Texture>, FormatError> {
        let mut elements = &self.metadata[..];
        for &tag in LIST {
            let found = elements.iter().find(|element| element.tag == Tag(*tag));
            elements = found.ok_or_else(no_list)?.children();
        }
        from_list(elements)
    }
}

fn no_list() -> FormatError {
    FormatError::invalid("its metadata has no list of textures (META/ATLS/TXTS)")
}

fn from_list(elements: &[Element]) -> Result<Vec<Texture>, FormatError> {
    limits::TEXTURES.check(elements.len())?;
    let mut textures = Vec::new();
    for element in elements
        .iter()
        .filter(|element| element.tag == Tag(*b"TXTR"))
    {
        let Some(texture) = Texture::from_element(element) else {
            return Err(FormatError::invalid(format!(
                "texture {} in its metadata lacks a name, a place or a size",
                textures.len()
            )));
        };
        limits::NAME_CHARS.check(texture.name.chars().count())?;
        textures.push(texture);
    }
    Ok(textures)
}
