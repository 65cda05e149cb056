//! The item that shows a texture: what it is made of, its meshes, its outlines and its `.glb`.

use serde::{Deserialize, Serialize};

use super::browse::Card;
use super::pixels::Tinting;
use crate::catalog::look::{Address, Dye, Part, PartMeshes};
use crate::draw::{model, outlines, thumbnail};
use crate::geometry::{LayerIndex, Pixels, Size};
use crate::texture::PictureFormat;
use crate::view::advice;
use crate::view::id::Id;
use crate::view::item::Item;
use crate::view::reply::{Answer, Content, Emit, Refusal, Reply};
use crate::view::session::Session;
use crate::words::printable;

/// The outlines are drawn this large, to stay thin when the picture is enlarged.
const OUTLINES_SIDE: u32 = 2048;

#[derive(Deserialize)]
pub struct Which {
    pub group: Id,
    pub gtex: String,
    /// The ID of the thing to show it on.
    item: Option<String>,
    race: Option<String>,
}

impl Which {
    pub fn item(&self, session: &Session) -> Result<Item, Refusal> {
        let group = session.group(self.group)?;
        let item = Item::showing(
            session,
            &group,
            &self.gtex,
            self.item.as_deref(),
            self.race.as_deref(),
        );
        item.ok_or(Refusal::NoSuch("item"))
    }
}

#[derive(Serialize)]
pub struct ItemInfo {
    id: String,
    label: String,
    /// The IDs and the labels of all that show the texture.
    others: Vec<(String, String)>,
    races: Vec<String>,
    race: Option<String>,
    has_mesh: bool,
    parts: Vec<PartInfo>,
    /// What tints the texture itself.
    dye: Option<DyeInfo>,
    /// The item's other textures, virtual and plain.
    textures: Vec<Card>,
}

#[derive(Serialize)]
struct PartInfo {
    /// Albedo, Normal and Physical.
    layers: [Option<LayerInfo>; 3],
    is_skin: bool,
    is_two_sided: bool,
    has_cut_outs: bool,
}

#[derive(Serialize)]
struct LayerInfo {
    group: Id,
    gtex: String,
    label: String,
    layer: LayerIndex,
    size: Size<Pixels>,
    version: Id,
    dye: Option<DyeInfo>,
}

#[derive(Serialize)]
struct DyeInfo {
    /// What a request for pixels takes.
    tinting: String,
    version: Id,
    slots: Vec<&'static str>,
}

impl DyeInfo {
    fn of(dye: &Dye, item: &Item) -> Option<Self> {
        let (group, mask) = item.opened(&dye.mask).ok()?;
        let tinting = serde_json::to_string(&Tinting {
            group: group.id,
            dye: dye.clone(),
        })
        .ok()?;
        Some(Self {
            version: Id::of((mask.version, &tinting)),
            tinting,
            slots: dye.tint.rule.slots().iter().map(|slot| slot.name).collect(),
        })
    }
}

impl PartInfo {
    fn of(part: &Part, item: &Item) -> Self {
        let info = |address: &Address| {
            let (group, opened) = item.opened(&address.texture).ok()?;
            Some(LayerInfo {
                group: group.id,
                gtex: address.texture.clone(),
                label: Card::called(&address.texture, group, &item.names)?.label,
                layer: address.layer,
                size: opened.content.layers.get(address.layer)?.as_ref()?.size(),
                version: opened.version,
                dye: None,
            })
        };
        let mut layers = part
            .layers
            .each_ref()
            .map(|address| info(address.as_ref()?));
        if let [Some(albedo), ..] = &mut layers {
            albedo.dye = part.dye.as_ref().and_then(|dye| DyeInfo::of(dye, item));
        }
        Self {
            layers,
            is_skin: part.is_skin,
            is_two_sided: part.is_two_sided,
            has_cut_outs: part.has_cut_outs,
        }
    }
}

impl ItemInfo {
    pub fn of(item: &Item, gtex: &str) -> Self {
        let look = &item.look;
        let mut textures: Vec<&String> = look
            .parts
            .iter()
            .flat_map(|part| &part.textures)
            .filter(|other| *other != gtex)
            .collect();
        textures.sort();
        textures.dedup();
        let card = |texture: &String| Card::called(texture, item.group_of(texture)?, &item.names);
        Self {
            id: look.user.id.clone(),
            label: printable(look.user.best_name()).into_owned(),
            others: item
                .others
                .iter()
                .map(|user| (user.id.clone(), printable(user.best_name()).into_owned()))
                .collect(),
            races: look.races.clone(),
            race: look.race.clone(),
            has_mesh: look.has_mesh(),
            parts: look
                .parts
                .iter()
                .map(|part| PartInfo::of(part, item))
                .collect(),
            dye: look.dye_of(gtex).and_then(|dye| DyeInfo::of(dye, item)),
            textures: textures.into_iter().filter_map(card).collect(),
        }
    }
}

/// Runs of bytes, each after its length: what went wrong, and then the five arrays of each part.
pub fn meshes(session: &Session, which: Which) -> Answer {
    let PartMeshes { meshes, failures } = which.item(session)?.meshes();
    let mut problem = failures
        .first()
        .map(advice::of_error)
        .unwrap_or_default()
        .into_bytes();
    problem.resize(problem.len().next_multiple_of(4), b' ');
    let arrays = meshes
        .into_iter()
        .flat_map(|mesh| mesh.unwrap_or_default().arrays());
    let mut bytes = Vec::new();
    for run in [problem].into_iter().chain(arrays) {
        bytes.extend((run.len() as u32).to_le_bytes());
        bytes.extend(run);
    }
    Ok(Reply::new(Reply::BYTES, Content::Fleeting(bytes)))
}

pub fn outlines(session: &Session, which: Which) -> Answer {
    let mut item = which.item(session)?;
    item.look.parts.retain(|part| part.has(&which.gtex));
    let (_, opened) = item.opened(&which.gtex)?;
    let size = thumbnail::fitted(opened.content.size, OUTLINES_SIDE);
    let lines = outlines::of(&item.look, item.meshes(), size, &())?;
    let png = PictureFormat::Png.encode(lines)?;
    Ok(Reply::new("image/png", Content::Fleeting(png)))
}

/// The bytes are those that `model` writes.
pub fn model(session: &Session, which: Which) -> Answer {
    let item = which.item(session)?;
    let bytes = model::write(&item.look, item.meshes(), &item, &())?;
    let download = move |emit: Emit<'_>| Ok(emit(&bytes)?);
    Ok(Reply::new(
        Reply::BYTES,
        Content::Download(Box::new(download)),
    ))
}
