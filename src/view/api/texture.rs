//! All that the page says of one texture.

use std::sync::Arc;

use serde::Serialize;

use super::item::{self, ItemInfo};
use super::overview::GroupInfo;
use crate::geometry::{Mip, Pixels, Size};
use crate::ops::User;
use crate::storage::paths;
use crate::tileset::Layer;
use crate::view::id::Id;
use crate::view::reply::{Answer, Refusal, Reply};
use crate::view::session::Session;
use crate::words::{printable, shown};
use crate::write::LayerContent;

/// A common material can lead to thousands of things.
const MAX_USERS: usize = 300;

#[derive(Serialize)]
struct TextureInfo {
    gtex: String,
    label: String,
    readable_names: Vec<String>,
    version: Id,
    size: Size<Pixels>,
    group: GroupInfo,
    layers: Vec<LayerInfo>,
    used_by: Vec<Arc<User>>,
    user_count: usize,
    /// The group that has the texture to compare this one with.
    counterpart: Option<Id>,
    is_plain: bool,
    item: Option<ItemInfo>,
}

#[derive(Serialize)]
pub struct LayerInfo {
    name: String,
    format: &'static str,
    meaning: Meaning,
    /// `None` if the texture lacks the layer.
    pub size: Option<Size<Pixels>>,
    pub mip_count: Mip,
    picture: Option<String>,
}

/// What a layer's channels hold.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Meaning {
    Albedo,
    Normal,
    Physical,
    Unknown,
}

impl LayerInfo {
    pub fn of(layer: &Layer, content: Option<&LayerContent>) -> Self {
        let meaning = if layer.has_x_in_alpha() {
            Meaning::Normal
        } else if layer.is_called("Albedo") {
            Meaning::Albedo
        } else if layer.is_called("Physical") {
            Meaning::Physical
        } else {
            Meaning::Unknown
        };
        let size = content.map(LayerContent::size);
        let picture = content.and_then(LayerContent::picture);
        Self {
            name: printable(&layer.name).into_owned(),
            format: layer.format.name(),
            meaning,
            size,
            mip_count: size.map_or(0, Size::full_mip_count),
            picture: picture.map(|file| shown(&paths::absolute(file.path()))),
        }
    }
}

pub fn describe(session: &Session, which: item::Which) -> Answer {
    let item = which
        .item(session)
        .ok()
        .map(|item| ItemInfo::of(&item, &which.gtex));
    let item::Which { group, gtex, .. } = which;
    let group = session.group(group)?;
    let opened = group.open(&gtex)?;
    let listed = group.list(|name| name == gtex).pop();
    let names = session.names();
    let mut used_by = names.users(&gtex);
    let user_count = used_by.len();
    used_by.truncate(MAX_USERS);
    let readable = names
        .readable(&gtex)
        .map(|name| printable(name).into_owned());
    let mut readable_names: Vec<String> = readable.collect();
    readable_names.dedup();
    let layers = opened.layers.iter().zip(&opened.content.layers);
    let layers = layers.map(|(layer, content)| LayerInfo::of(layer, content.as_ref()));
    Reply::json(&TextureInfo {
        item,
        is_plain: listed.iter().any(|listed| listed.plain_name.is_some()),
        label: names.label(&listed.ok_or(Refusal::NoSuch("texture"))?),
        readable_names,
        version: opened.version,
        size: opened.content.size,
        group: GroupInfo::of(&group),
        layers: layers.collect(),
        used_by,
        user_count,
        counterpart: session.counterpart(&group, &gtex).map(|other| other.id),
        gtex,
    })
}
