//! Which dye slot each area of a texture has, above a legend of the slots.

use super::canvas::{Canvas, FAINT_TEXT, GLYPH, TEXT};
use crate::Result;
use crate::codec::bc::Rgba;
use crate::geometry::{Pixels, Rect, Size};
use crate::texture::tint::{Rule, Tint, stretched};
use crate::texture::{Mips, Picture};

const LEGEND_WIDTH: u32 = 64 * GLYPH;
const ROW: u32 = 2 * GLYPH;
const BLACK: Rgba = [0, 0, 0, 255];
const WHITE: Rgba = [255; 4];
/// The picture is halved until it is no longer than this.
const MAX_SIDE: u32 = 4096;

/// The areas are at the top left and of `size`, so that it can be laid over the painting.
pub fn draw(mask: &dyn Mips, tint: &Tint, item: &str, size: Size<Pixels>) -> Result<Picture> {
    let excess = size.longer_side().div_ceil(MAX_SIDE).next_power_of_two();
    let size = size.halved(excess.ilog2());
    let slots = tint.rule.slots();
    let mut areas = stretched(mask, size, size.whole())?;
    let mut counts = vec![0; slots.len() + 1];
    for run in areas.pixels_mut().chunk_by_mut(|a, b| a == b) {
        let slot = tint.rule.slot_at(run[0]);
        counts[slot.unwrap_or(slots.len())] += run.len() as u64;
        run.fill(slot.map_or(BLACK, |slot| slots[slot].mask_colour()));
    }
    let share = |count: u64| count as f64 / size.area() as f64;
    let shares: Vec<f64> = counts.into_iter().map(share).collect();
    let legend = legend(tint, item, &shares)?;
    let growth = (size.width / LEGEND_WIDTH).max(1);
    let legend_height = legend.size().height * growth;
    let place = Rect::new(0, size.height, LEGEND_WIDTH * growth, legend_height);
    let mut canvas = Canvas::new(Size::new(size.width.max(place.width), place.bottom()))?;
    canvas.picture(size.whole(), &areas);
    canvas.picture(place, &legend);
    Ok(canvas.into_picture())
}

/// `shares` are those of each slot, and then that of none.
fn legend(tint: &Tint, item: &str, shares: &[f64]) -> Result<Picture> {
    let mut canvas = Canvas::new(Size::new(LEGEND_WIDTH, (shares.len() as u32 + 3) * ROW))?;
    let cell = |column: u32, row: u32| {
        Rect::new((column + 1) * GLYPH, row * ROW + GLYPH, LEGEND_WIDTH, GLYPH)
    };
    canvas.text(cell(0, 0), &format!("Dye slots of {item}"), TEXT);
    let [name_at, mask_at, tint_at, share_at] = [0, 20, 36, 52];
    for (column, title) in [
        (name_at, "Slot"),
        (mask_at, "On the mask"),
        (tint_at, "Tint"),
        (share_at, "Area"),
    ] {
        canvas.text(cell(column, 1), title, FAINT_TEXT);
    }
    let unselected = match tint.rule {
        Rule::Twelve => BLACK,
        Rule::Three => WHITE,
    };
    let none = ("No slot", BLACK, unselected);
    let slots = tint
        .swatches()
        .map(|(slot, swatch)| (slot.name, slot.mask_colour(), swatch));
    for ((row, (name, on_mask, swatch)), &share) in (2..).zip(slots.chain([none])).zip(shares) {
        let ink = if share > 0.0 { TEXT } else { FAINT_TEXT };
        canvas.text(cell(name_at, row), name, ink);
        for (column, colour @ [red, green, blue, _]) in [(mask_at, on_mask), (tint_at, swatch)] {
            let Rect { x, y, .. } = cell(column, row);
            canvas.fill(Rect::new(x, y - 2, 3 * GLYPH, GLYPH + 4), colour);
            let digits = format!("{red:02X}{green:02X}{blue:02X}");
            canvas.text(cell(column + 4, row), &digits, ink);
        }
        canvas.text(cell(share_at, row), &format!("{:.1}%", 100.0 * share), ink);
    }
    Ok(canvas.into_picture())
}
