//! Before, after and a heat map, side by side, with the name of their layer below.

use super::changes::MipChanges;
use super::layer::Side;
use crate::Result;
use crate::codec::bc::Rgba;
use crate::draw::canvas::{Canvas, EMPTY, GLYPH, TEXT};
use crate::draw::thumbnail::{fitted, thumbnail};
use crate::geometry::{Pixels, Rect, Size};
use crate::texture::Picture;

const GAP: u32 = 8;
const HEADING_HEIGHT: u32 = GLYPH + 2 * GAP;
/// A narrower panel could not hold its heading.
const MIN_PANEL_SIDE: u32 = 256;
const MAX_PANEL_SIDE: u32 = 1024;

struct Panel {
    heading: String,
    picture: Option<Picture>,
}

pub fn draw(
    title: &str,
    old: Option<Side<'_>>,
    new: Option<Side<'_>>,
    changes: Option<&MipChanges>,
) -> Result<Picture> {
    let sizes: Vec<Size<Pixels>> = old
        .iter()
        .chain(&new)
        .map(|side| side.content.size())
        .collect();
    let longest = sizes
        .iter()
        .map(|size| size.longer_side())
        .max()
        .unwrap_or(0);
    let side = longest.clamp(MIN_PANEL_SIDE, MAX_PANEL_SIDE);
    let smallest = Rect::new(0, 0, MIN_PANEL_SIDE, 1);
    let fitted_areas = sizes.iter().map(|&size| fitted(size, side).whole());
    let panel_size = fitted_areas.fold(smallest, Rect::union).size();

    let panels = [
        layer_panel("before", old, side)?,
        layer_panel("after", new, side)?,
        heat_panel(changes, side)?,
    ];
    let step = panel_size.width + GAP;
    let mut canvas = Canvas::new(Size::new(
        3 * step + GAP,
        2 * HEADING_HEIGHT + panel_size.height,
    ))?;
    let title_top = HEADING_HEIGHT + panel_size.height + GAP;
    canvas.text(
        Rect::new(GAP, title_top, 3 * step - GAP, GLYPH),
        title,
        TEXT,
    );
    for (column, panel) in (0..).zip(panels) {
        let area = panel_size.at(GAP + column * step, HEADING_HEIGHT);
        canvas.text(
            Rect::new(area.x, GAP, area.width, GLYPH),
            &panel.heading,
            TEXT,
        );
        canvas.fill(area, EMPTY);
        if let Some(picture) = panel.picture {
            canvas.picture(fitted(picture.size(), side).at(area.x, area.y), &picture);
        }
    }
    Ok(canvas.into_picture())
}

fn layer_panel(word: &str, layer: Option<Side<'_>>, side: u32) -> Result<Panel> {
    Ok(match layer {
        Some(found) => Panel {
            heading: format!("{word}: {}", found.content.size()),
            picture: Some(thumbnail(&*found.open(&())?, found.layer, side)?),
        },
        None => Panel {
            heading: format!("{word}: none"),
            picture: None,
        },
    })
}

fn heat_panel(changes: Option<&MipChanges>, side: u32) -> Result<Panel> {
    let Some(changes) = changes else {
        return Ok(Panel {
            heading: "no changed pixels to show".to_owned(),
            picture: None,
        });
    };
    let percent = 100.0 * changes.share_of_pixels();
    Ok(Panel {
        heading: match changes.mip {
            0 => format!("{percent:.2}% of pixels changed"),
            mip => format!("{percent:.2}% of mip {mip} changed"),
        },
        picture: Some(heat_map(changes, side)?),
    })
}

/// Each pixel shows the worst block under it, so that one changed block shows at any scale.
fn heat_map(changes: &MipChanges, side: u32) -> Result<Picture> {
    let blocks = changes.size;
    let step = blocks.longer_side().div_ceil(side);
    let size = Size::new(blocks.width.div_ceil(step), blocks.height.div_ceil(step));
    Picture::from_fn(size, |x, y| {
        let area = Rect::new(x * step, y * step, step, step).intersection(blocks.whole());
        let under = area.into_iter().flat_map(Rect::points);
        let heats = under.map(|block| changes.changes.heat[blocks.index_of(block)]);
        heat_color(heats.max().unwrap_or(0))
    })
}

/// Black for no change, and then from dark red through yellow to white.
fn heat_color(heat: u8) -> Rgba {
    let warmth = match heat {
        0 => 0,
        _ => 110 + 41 * u32::from(heat).isqrt(),
    };
    let channel = |start: u32| warmth.saturating_sub(start).min(255) as u8;
    [channel(0), channel(255), channel(510), u8::MAX]
}
