//! Dye masks. A mask picks a colour for each pixel, and the Albedo is multiplied by that.

use serde::{Deserialize, Serialize};

use super::light::Light;
use super::{Mips, Picture};
use crate::Result;
use crate::codec::bc::Rgba;
use crate::geometry::{BLOCK_SIDE, Pixels, Rect, Size};

/// Red, green and blue in linear light, where 1 is white.
pub type Colour = [f32; 3];

const WHITE: Colour = [1.0; 3];
/// Where all slots together weigh less than this, the item is as good as black.
const LEAST_WEIGHT: f32 = 0.05;

/// A colour that an item or a dye can set.
#[derive(Debug)]
pub struct Slot {
    pub name: &'static str,
    /// What the mask has where it selects this slot.
    point: Colour,
}

const fn slot(name: &'static str, point: Colour) -> Slot {
    Slot { name, point }
}

static SLOTS: [Slot; 15] = [
    slot("Cloth_Primary", [1.0, 0.5, 0.0]),
    slot("Cloth_Secondary", [1.0, 0.0, 0.0]),
    slot("Cloth_Tertiary", [1.0, 0.5, 0.5]),
    slot("Leather_Primary", [0.5, 0.0, 1.0]),
    slot("Leather_Secondary", [0.0, 0.0, 1.0]),
    slot("Leather_Tertiary", [0.5, 0.5, 1.0]),
    slot("Metal_Primary", [0.0, 1.0, 0.5]),
    slot("Metal_Secondary", [0.0, 1.0, 0.0]),
    slot("Metal_Tertiary", [0.5, 1.0, 0.5]),
    slot("Accent_Color", [1.0, 0.0, 0.5]),
    slot("Custom_1", [0.0, 0.5, 1.0]),
    slot("Custom_2", [0.5, 1.0, 0.0]),
    slot("Color_01", [1.0, 0.0, 0.0]),
    slot("Color_02", [0.0, 1.0, 0.0]),
    slot("Color_03", [0.0, 0.0, 1.0]),
];

impl Slot {
    /// The colour to paint on a mask.
    pub fn mask_colour(&self) -> Rgba {
        opaque(self.point)
    }
}

fn opaque(values: Colour) -> Rgba {
    let [red, green, blue] = values.map(|value| (value * 255.0).round() as u8);
    [red, green, blue, u8::MAX]
}

/// The colours of some slots, each with its place in [`SLOTS`].
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Palette(Vec<(u8, Colour)>);

impl Palette {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Does nothing unless `name` is that of a slot, and `value` starts with three numbers.
    pub fn set(&mut self, name: &str, value: &str) {
        let numbers: Vec<f32> = value
            .split_whitespace()
            .map_while(|word| word.parse().ok())
            .collect();
        let colour = numbers
            .first_chunk()
            .filter(|colour: &&Colour| colour.iter().all(|part| part.is_finite()));
        let place = SLOTS
            .iter()
            .position(|slot| slot.name.eq_ignore_ascii_case(name));
        if let Some((place, colour)) = place.zip(colour) {
            self.put(place as u8, *colour);
        }
    }

    fn put(&mut self, place: u8, colour: Colour) {
        self.0.retain(|&(other, _)| other != place);
        self.0.push((place, colour));
    }

    /// With the slots that `stronger` names changed.
    #[must_use]
    pub fn under(&self, stronger: &Self) -> Self {
        let mut both = self.clone();
        stronger
            .0
            .iter()
            .for_each(|&(place, colour)| both.put(place, colour));
        both
    }

    fn colour_of(&self, slot: &Slot) -> Colour {
        let is_it = |&&(place, _): &&(u8, Colour)| {
            SLOTS
                .get(usize::from(place))
                .is_some_and(|own| own.name == slot.name)
        };
        self.0
            .iter()
            .find(is_it)
            .map_or(WHITE, |&(_, colour)| colour)
    }
}

/// How a mask selects slots.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rule {
    /// By how near it is to their points. Far from all of them, the item is black.
    Twelve,
    /// Each channel weighs one. Black leaves the Albedo as it is.
    Three,
}

impl Rule {
    pub fn slots(self) -> &'static [Slot] {
        match self {
            Self::Twelve => &SLOTS[..12],
            Self::Three => &SLOTS[12..],
        }
    }

    /// A mask is data, so its bytes are not sRGB.
    fn weights(self, [red, green, blue, _]: Rgba) -> impl Iterator<Item = f32> {
        let mask = [red, green, blue].map(|byte| f32::from(byte) / 255.0);
        self.slots().iter().map(move |slot| {
            let pairs = mask.into_iter().zip(slot.point);
            match self {
                Self::Twelve => {
                    let squares: f32 = pairs.map(|(own, point)| (own - point).powi(2)).sum();
                    (1.0 - 4.0 * (squares / 3.0).sqrt()).max(0.0)
                }
                Self::Three => pairs.map(|(own, point)| own * point).sum(),
            }
        })
    }

    /// The place among its [slots](Self::slots) of the one that weighs most, if any counts.
    pub fn slot_at(self, mask: Rgba) -> Option<usize> {
        let heaviest = self
            .weights(mask)
            .enumerate()
            .max_by(|(_, a), (_, b)| a.total_cmp(b));
        heaviest
            .filter(|&(_, weight)| weight >= LEAST_WEIGHT)
            .map(|(place, _)| place)
    }
}

/// What a mask does on one item.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Tint {
    pub rule: Rule,
    /// One for each of its slots.
    colours: Vec<Colour>,
}

impl Tint {
    pub fn new(rule: Rule, palette: &Palette) -> Self {
        let colours = rule.slots().iter().map(|slot| palette.colour_of(slot));
        Self {
            rule,
            colours: colours.collect(),
        }
    }

    /// Each slot, with its colour as the game's colour picker would show it.
    pub fn swatches(&self) -> impl Iterator<Item = (&'static Slot, Rgba)> {
        let swatch = |colour: &Colour| opaque(colour.map(|part| part.powf(1.0 / 2.2)));
        self.rule
            .slots()
            .iter()
            .zip(self.colours.iter().map(swatch))
    }

    fn factor(&self, mask: Rgba) -> Colour {
        let mut sum = [0.0; 3];
        let mut total = 0.0f32;
        for (weight, colour) in self.rule.weights(mask).zip(&self.colours) {
            sum = std::array::from_fn(|at| sum[at] + weight * colour[at]);
            total += weight;
        }
        match self.rule {
            Rule::Twelve => sum,
            Rule::Three => sum.map(|part| 1.0 + (part - 1.0) * total.min(1.0)),
        }
    }

    /// `mask` has the size of `albedo`, as [`stretched`] gives it.
    pub fn apply(&self, albedo: &mut Picture, mask: &Picture) {
        let [curve, ..] = Light::Srgb.curves();
        let mut last = None;
        for (pixel, &mask) in albedo.pixels_mut().iter_mut().zip(mask.pixels()) {
            // Masks are mostly runs of one colour.
            last = last.filter(|&(earlier, _)| earlier == mask);
            let (_, factor) = *last.get_or_insert_with(|| (mask, self.factor(mask)));
            for (byte, factor) in pixel.iter_mut().zip(factor) {
                *byte = curve.byte((f32::from(curve.linear(*byte)) * factor).round() as u16);
            }
        }
    }
}

/// What `mask` has under `area` of a picture of the size `whole`, for each pixel of that.
pub fn stretched(mask: &dyn Mips, whole: Size<Pixels>, area: Rect<Pixels>) -> Result<Picture> {
    let mip = (0..mask.count())
        .rfind(|&mip| mask.size().halved(mip).holds(whole))
        .unwrap_or(0);
    let size = mask.size().halved(mip);
    let scaled = |at: u32, from: u32, to: u32| {
        ((2 * u64::from(at) + 1) * u64::from(to) / (2 * u64::from(from))) as u32
    };
    let column = |x| scaled(area.x + x, whole.width, size.width);
    let row = |y| scaled(area.y + y, whole.height, size.height);
    let [left, top] = [column(0), row(0)].map(|edge| edge - edge % BLOCK_SIDE);
    let under = Rect::new(
        left,
        top,
        column(area.width - 1) + 1 - left,
        row(area.height - 1) + 1 - top,
    );
    let pixels = Picture::decode_area(mask, mip, under)?;
    Picture::from_fn(area.size(), |x, y| {
        pixels.row((row(y) - top) as usize)[(column(x) - left) as usize]
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tinted(rule: Rule, mask: u32, albedo: u32) -> u32 {
        let mut palette = Palette::default();
        palette.set("Leather_Primary", "0.05 0.05 0.05");
        palette.set("Leather_Secondary", "0.38 0.28 0.17 1");
        palette.set("Accent_Color", "0.9 0.05 0.05");
        palette.set("Color_02", "1 0 0");
        let [mask, mut albedo] = [mask, albedo]
            .map(|rgb| Picture::from_fn(Size::new(1, 1), |_, _| (rgb << 8).to_be_bytes()).unwrap());
        Tint::new(rule, &palette).apply(&mut albedo, &mask);
        u32::from_be_bytes(albedo.pixels()[0]) >> 8
    }

    #[test]
    fn twelve_colours_give_the_values_of_a_real_item() {
        assert_eq!(tinted(Rule::Twelve, 0x0000FF, 0x605E60), 0x3B3227);
        assert_eq!(tinted(Rule::Twelve, 0xFF007E, 0xAFA2A2), 0xA62424);
        assert_eq!(tinted(Rule::Twelve, 0x3900FF, 0x605F60), 0x2A241C);
        for nothing in [0, 0x808080, 0xFFFFFF] {
            assert_eq!(tinted(Rule::Twelve, nothing, 0xAAAAAA), 0);
        }
    }

    #[test]
    fn with_three_colours_black_is_no_tint() {
        assert_eq!(tinted(Rule::Three, 0, 0x808080), 0x808080);
        assert_eq!(tinted(Rule::Three, 0x00FF00, 0x808080), 0x800000);
    }
}
