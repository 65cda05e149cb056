//! A tile set from the inside: its atlas, and where each tile is stored.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::overview::GroupInfo;
use super::texture::LayerInfo;
use crate::geometry::{LayerIndex, Level, Pixels, Point, Rect, Size};
use crate::storage::paths;
use crate::tileset::{ChunkReader, Layer};
use crate::view::advice;
use crate::view::group::Group;
use crate::view::id::Id;
use crate::view::jobs::Outcome;
use crate::view::reply::{Answer, Refusal, Reply};
use crate::view::session::Session;
use crate::words::{counted, printable};
use crate::{ops, project};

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

pub fn verify(session: &Session, Which { group }: Which) -> Answer {
    let checked = checked_with(&*session.group(group)?);
    let name = printable(&paths::file_name(&checked)).into_owned();
    let title = format!("Checking {name}");
    let job = session.jobs.start(title.clone(), &title, move |observer| {
        let report = ops::verify(&[checked], observer)?;
        let mut outcome = Outcome {
            faults: report.faults.iter().map(advice::of_fault).collect(),
            ..Outcome::default()
        };
        outcome.say(&format!(
            "Checked {name}, and found {}.",
            fault_count(report.faults.len())
        ));
        Ok(outcome)
    })?;
    Reply::json(&job)
}

pub fn fault_count(count: usize) -> String {
    match count {
        0 => "no faults".to_owned(),
        count => counted(count, "fault"),
    }
}

/// Most faults are in a set's mod, and not in the set. The game is too large to check as a whole.
fn checked_with(group: &Group) -> PathBuf {
    let is_one_mod = group.package.is_file() || project::is_one_mod(&group.package);
    if is_one_mod && !group.is_of_the_game {
        group.package.clone()
    } else {
        group.path.clone()
    }
}
