//! A tile set from the inside: its atlas, and where each tile is stored.

use serde::{Deserialize, Serialize};

use super::browse::GroupInfo;
use super::texture::LayerInfo;
use crate::geometry::{LayerIndex, Level, Pixels, Point, Rect, Size};
use crate::tileset::{ChunkReader, Layer};
use crate::view::id::Id;
use crate::view::reply::{Answer, Refusal, Reply};
use crate::view::session::Session;
use crate::words::printable;

const NO_SET: Refusal = Refusal::NoSuch("tile set");

#[derive(Deserialize)]
pub struct Which {
    pub group: Id,
}

#[derive(Serialize)]
struct SetInfo {
    group: GroupInfo,
    version: Id,
    size: Size<Pixels>,
    /// Without its borders.
    tile: Size<Pixels>,
    layers: Vec<LayerInfo>,
    page_file_count: usize,
    page_bytes: u64,
    textures: Vec<Outline>,
}

#[derive(Serialize)]
struct Outline {
    gtex: String,
    label: String,
    area: Rect<Pixels>,
}

pub fn describe(session: &Session, Which { group }: Which) -> Answer {
    let group = session.group(group)?;
    let stored = group.set().ok_or(NO_SET)?;
    let set = stored.open()?;
    let names = session.names();
    let textures = group.list(|_| true).into_iter();
    let textures = textures.zip(stored.listed().textures.iter());
    let outlines = textures.map(|(listed, texture)| Outline {
        label: names.label(&listed),
        gtex: listed.gtex,
        area: texture.area,
    });
    let of_atlas = |layer: &Layer| {
        let mut info = LayerInfo::of(layer, None);
        info.size = Some(set.atlas_pixels());
        info.mip_count = set.index.level_count();
        info
    };
    Reply::json(&SetInfo {
        group: GroupInfo::of(&group),
        version: stored.version,
        size: set.atlas_pixels(),
        tile: set.shape.inner_pixels(),
        layers: set.layers().iter().map(of_atlas).collect(),
        page_file_count: set.page_files.len(),
        page_bytes: set.page_count() * u64::from(set.header.page_size),
        textures: outlines.collect(),
    })
}

#[derive(Deserialize)]
pub struct WhichTile {
    group: Id,
    layer: LayerIndex,
    level: Level,
    column: u32,
    row: u32,
}

#[derive(Serialize)]
struct TileInfo {
    page_file: String,
    page: u16,
    chunk: u16,
    codec: &'static str,
    bytes: usize,
}

/// Null if no tile is stored there.
pub fn tile(session: &Session, which: WhichTile) -> Answer {
    let set = session.group(which.group)?.set().ok_or(NO_SET)?.open()?;
    let layer = set.layers().get(which.layer);
    let layer = layer.ok_or(Refusal::NoSuch("layer"))?;
    let tile = Point::new(which.column, which.row);
    let Some(address) = set.index.address(which.level, which.layer, tile)? else {
        return Reply::json(&());
    };
    let mut chunks = ChunkReader::new(&set);
    let chunk = chunks.read(address, layer.format)?;
    Reply::json(&TileInfo {
        page_file: printable(&set.page_file(address)?.name).into_owned(),
        page: address.page,
        chunk: address.chunk,
        codec: chunk.encoding.name(),
        bytes: chunk.payload.len(),
    })
}
