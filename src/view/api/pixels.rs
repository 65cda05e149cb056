//! Pixels: thumbnails, squares of a mip, and whole layers as files.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::browse::Which;
use crate::catalog::look::Dye;
use crate::geometry::{LayerIndex, Mip, Pixels, Rect, Size};
use crate::texture::tint::stretched;
use crate::texture::{FileFormat, FullChain, Mips, Picture, PictureFormat, Reading, Recipe, Sink};
use crate::tileset::Layer;
use crate::view::atlas::AtlasLayer;
use crate::view::heat::Heat;
use crate::view::id::Id;
use crate::view::reply::{Answer, Content, Emit, Refusal, Reply};
use crate::view::session::Session;
use crate::{Result, draw};

/// The side of a thumbnail, and of the squares in which the page fetches pixels.
const SIDE: u32 = 256;

pub fn thumbnail(session: &Session, Which { group, gtex }: Which) -> Answer {
    let opened = session.group(group)?.open(&gtex)?;
    let first_layer = opened.content.layers.iter().position(Option::is_some);
    let has_none = || Refusal::Failed("Its tile set stores none of its layers.".to_owned());
    let draw = |mips: &dyn Mips, layer: &Layer| draw::thumbnail::thumbnail(mips, layer, SIDE);
    let layer = first_layer.ok_or_else(has_none)?;
    let picture = session.converted.with_layer(&opened, layer, draw)?;
    let png = PictureFormat::Png.encode(picture)?;
    Ok(Reply::new("image/png", Content::Lasting(png)))
}

#[derive(Deserialize)]
pub struct Square {
    group: Id,
    /// `None` for the group's whole atlas.
    gtex: Option<String>,
    /// A group with that texture too, to give the differences from.
    against: Option<Id>,
    /// A [`Tinting`], as JSON.
    tinting: Option<String>,
    /// With that, red is one more than the place of each pixel's slot, or 0 for none.
    #[serde(default)]
    slots: bool,
    layer: LayerIndex,
    mip: Mip,
    column: u16,
    row: u16,
}

/// A dye, and the group that has its mask.
#[derive(Serialize, Deserialize)]
pub struct Tinting {
    pub group: Id,
    pub dye: Dye,
}

impl Square {
    /// `picture` is the square of a layer of that size.
    fn tint(
        &self,
        picture: &mut Picture,
        size: Size<Pixels>,
        session: &Session,
    ) -> Result<(), Refusal> {
        let Some((text, area)) = self
            .tinting
            .as_ref()
            .zip(self.area_in(size, size.full_mip_count()))
        else {
            return Ok(());
        };
        let Tinting { group, dye } =
            serde_json::from_str(text).map_err(|error| Refusal::Malformed(error.to_string()))?;
        let under = |mask: &dyn Mips, _: &Layer| stretched(mask, size.halved(self.mip), area);
        let mut mask =
            session
                .converted
                .with_layer(&session.group(group)?.open(&dye.mask)?, 0, under)?;
        if self.slots {
            mask.map(|pixel| {
                [
                    dye.tint
                        .rule
                        .slot_at(pixel)
                        .map_or(0, |place| place as u8 + 1),
                    0,
                    0,
                    0,
                ]
            });
            *picture = mask;
        } else {
            dye.tint.apply(picture, &mask);
        }
        Ok(())
    }

    /// `None` if it lies outside the first `count` mips of something of that size.
    fn area_in(&self, size: Size<Pixels>, count: Mip) -> Option<Rect<Pixels>> {
        let [x, y] = [self.column, self.row].map(|index| u32::from(index) * SIDE);
        let area = Size::new(SIDE, SIDE)
            .at(x, y)
            .intersection(size.halved(self.mip).whole());
        area.filter(|_| self.mip < count)
    }

    fn of_layer(&self, mips: &dyn Mips, layer: &Layer) -> Result<Option<Picture>> {
        let decode = |area| match self.mip < mips.count() {
            true => Picture::decode_area(mips, self.mip, area),
            false => Picture::decode_area(&all_mips(mips, layer)?, self.mip, area),
        };
        self.area_in(mips.size(), mips.size().full_mip_count())
            .map(decode)
            .transpose()
    }

    fn of_heat(&self, heat: Option<Heat<'_>>) -> Result<Option<Picture>> {
        let picture = |heat: Heat<'_>| {
            Some(heat.picture(
                self.mip,
                self.area_in(heat.size, heat.size.full_mip_count())?,
            ))
        };
        heat.and_then(picture).transpose()
    }

    fn of_atlas(&self, atlas: &AtlasLayer<'_>) -> Result<Option<Picture>> {
        let area = self.area_in(atlas.size(), atlas.count());
        area.map(|area| atlas.picture(self.mip, area)).transpose()
    }
}

/// Plain RGBA, since a browser multiplies the colour of any picture file by its alpha.
pub fn square(session: &Session, square: Square) -> Answer {
    let group = session.group(square.group)?;
    let converted = &session.converted;
    let picture = match (&square.gtex, square.against) {
        (Some(gtex), None) => {
            let decode =
                |mips: &dyn Mips, layer: &Layer| Ok((square.of_layer(mips, layer)?, mips.size()));
            let (mut picture, size) =
                converted.with_layer(&group.open(gtex)?, square.layer, decode)?;
            picture
                .iter_mut()
                .try_for_each(|picture| square.tint(picture, size, session))?;
            picture
        }
        (Some(gtex), Some(against)) => {
            let other = session.group(against)?.open(gtex)?;
            converted.with_layer(&group.open(gtex)?, square.layer, |ours, layer| {
                let compare = |theirs: &dyn Mips, _: &Layer| {
                    square.of_heat(Heat::between(ours, theirs, layer))
                };
                Ok(converted.with_layer(&other, square.layer, compare))
            })??
        }
        (None, _) => {
            let set = group.set().ok_or(Refusal::NoSuch("atlas"))?.open()?;
            square.of_atlas(&AtlasLayer::of(&set, square.layer).ok_or(Refusal::NoSuch("layer"))?)?
        }
    };
    let picture = picture.ok_or(Refusal::NoSuch("part of the texture"))?;
    let bytes = picture.pixels().as_flattened().to_vec();
    Ok(Reply::new(Reply::BYTES, Content::Fleeting(bytes)))
}

fn all_mips<'a>(mips: &'a dyn Mips, layer: &Layer) -> Result<FullChain<'a>> {
    FullChain::new(Box::new(mips), layer.data_type.into(), &())
}

#[derive(Deserialize)]
pub struct LayerFile {
    group: Id,
    gtex: String,
    layer: LayerIndex,
    format: FileKind,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum FileKind {
    Png,
    Dds,
}

/// The bytes are those that `extract` writes.
pub fn download(session: &Arc<Session>, file: LayerFile) -> Answer {
    let opened = session.group(file.group)?.open(&file.gtex)?;
    // What can be known to fail is told before the file begins.
    session
        .converted
        .with_layer(&opened, file.layer, |_, _| Ok(()))?;
    let session = Arc::clone(session);
    let download = move |emit: Emit<'_>| {
        let format = match file.format {
            FileKind::Png => FileFormat::Png,
            FileKind::Dds => FileFormat::Dds,
        };
        let recipe = Recipe::whole(format, Reading::default());
        let write = |mips: &dyn Mips, layer: &Layer| {
            recipe
                .write(mips, layer.data_type.into(), Sink::Stream(emit), &())
                .map(drop)
        };
        session.converted.with_layer(&opened, file.layer, write)
    };
    Ok(Reply::new(
        Reply::BYTES,
        Content::Download(Box::new(download)),
    ))
}
