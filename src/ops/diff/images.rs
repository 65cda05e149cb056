//! Before, after and a heat map, side by side.

use super::Side;
use super::blocks::Changes;
use crate::Result;
use crate::codec::bc::Rgba;
use crate::draw::canvas::{Canvas, EMPTY, GLYPH, TEXT};
use crate::draw::thumbnail::{fitted, thumbnail};
use crate::geometry::{Pixels, Rect, Size};
use crate::texture::{Picture, PictureFormat};

const GAP: u32 = 8;
const HEADING: u32 = GLYPH + 2 * GAP;
/// A narrower panel could not hold its heading.
const MIN_PANEL: u32 = 256;
const MAX_PANEL: u32 = 1024;

/// The bytes of a PNG file.
pub fn draw(sides: [Option<Side<'_>>; 2], changes: Option<&Changes>) -> Result<Vec<u8>> {
    let sizes = sides.iter().flatten().map(|side| side.input.size());
    let side = sizes
        .clone()
        .map(Size::longer_side)
        .max()
        .unwrap_or(0)
        .clamp(MIN_PANEL, MAX_PANEL);
    let panel = sizes
        .fold(Size::<Pixels>::new(MIN_PANEL, 1).whole(), |panel, size| {
            panel.union(fitted(size, side).whole())
        })
        .size();
    let mut canvas = Canvas::new(Size::new(
        3 * (panel.width + GAP) + GAP,
        HEADING + panel.height + GAP,
    ))?;
    let mut show = |column: u32, heading: &str, picture: Option<Picture>| {
        let area = panel.at(GAP + column * (panel.width + GAP), HEADING);
        canvas.text(Rect::new(area.x, GAP, area.width, GLYPH), heading, TEXT);
        canvas.fill(area, EMPTY);
        picture.iter().for_each(|picture| {
            canvas.picture(fitted(picture.size(), side).at(area.x, area.y), picture)
        });
    };

    for (column, (found, word)) in (0..).zip(sides.into_iter().zip(["before", "after"])) {
        match found {
            Some(found) => show(
                column,
                &format!("{word}: {}", found.input.size()),
                Some(thumbnail(found.open()?, found.layer, side)?),
            ),
            None => show(column, &format!("{word}: none"), None),
        }
    }
    match changes {
        Some(changes) => show(
            2,
            &format!("{:.2}% of blocks changed", 100.0 * changes.share()),
            Some(heat_map(changes, side)?),
        ),
        None => show(2, "no blocks to compare", None),
    }
    PictureFormat::Png.encode(&canvas.into_picture())
}

/// Each pixel shows the worst block under it, so that one changed block shows at any scale.
fn heat_map(changes: &Changes, side: u32) -> Result<Picture> {
    let (blocks, step) = (changes.size, changes.size.longer_side().div_ceil(side));
    Picture::from_fn(
        Size::new(blocks.width.div_ceil(step), blocks.height.div_ceil(step)),
        |x, y| {
            let under = Rect::new(x * step, y * step, step, step)
                .intersection(blocks.whole())
                .into_iter()
                .flat_map(Rect::points);
            heat_color(
                under
                    .map(|block| changes.heat[(block.y * blocks.width + block.x) as usize])
                    .max()
                    .unwrap_or(0),
            )
        },
    )
}

/// Black for no change; then from dark red through yellow to white.
fn heat_color(heat: u8) -> Rgba {
    let warmth = if heat == 0 {
        0
    } else {
        110 + 41 * u32::from(heat).isqrt()
    };
    let channel = |start: u32| warmth.saturating_sub(start).min(255) as u8;
    [channel(0), channel(255), channel(510), u8::MAX]
}
