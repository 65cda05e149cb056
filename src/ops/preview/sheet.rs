//! The contact sheet: a card for each texture, with its layers side by side.

use super::{GAP, LINE, MAX_SHEET_SIDE, Painter, Subject, Thumbnails};
use crate::Result;
use crate::draw::canvas::{Canvas, EMPTY, FAINT_TEXT, GLYPH, TEXT};
use crate::draw::thumbnail::fitted;
use crate::geometry::{Pixels, Rect, Size};
use crate::source::Chosen;
use crate::tileset::Layer;

/// So many cards' thumbnails are in memory at once.
const CARDS_AT_ONCE: usize = 64;

struct Grid {
    /// The side of one layer's square, in pixels.
    side: u32,
    card: Size<Pixels>,
    columns: u32,
    cards_per_sheet: u32,
}

impl Grid {
    fn new(cards: u32, layers: u32) -> Self {
        let side = match cards {
            ..=24 => 256,
            25..=1000 => 128,
            _ => 64,
        };
        let card = Size::new(layers * (side + GAP) + GAP, side + 3 * LINE + GAP);
        let most_along = |length: u32| ((MAX_SHEET_SIDE - GAP) / length).max(1);
        let square_columns = (cards * card.height / card.width).isqrt();
        let least_columns = cards.div_ceil(most_along(card.height));
        let columns = square_columns.max(least_columns);
        let columns = columns.clamp(1, most_along(card.width));
        Self {
            side,
            card,
            columns,
            cards_per_sheet: columns * most_along(card.height),
        }
    }

    /// The next sheet, with room for as many of `cards` as one holds.
    fn blank_sheet(&self, cards: u32) -> Result<Canvas> {
        let rows = cards.min(self.cards_per_sheet).div_ceil(self.columns);
        Canvas::new(Size::new(
            self.columns * self.card.width + GAP,
            rows * self.card.height + GAP,
        ))
    }

    /// Where a card is on its sheet.
    fn place(&self, card: u32) -> Rect<Pixels> {
        let card = card % self.cards_per_sheet;
        let x = GAP + card % self.columns * self.card.width;
        let y = GAP + card / self.columns * self.card.height;
        self.card.at(x, y)
    }
}

impl Painter<'_> {
    pub(super) fn contact_sheets(&mut self, subjects: Vec<Subject<'_>>) -> Result<()> {
        let cards = self.report.textures as u32;
        let layer_counts = subjects
            .iter()
            .map(|subject| subject.set.layers().len() as u32);
        let grid = Grid::new(cards, layer_counts.max().unwrap_or(1));
        let mut canvas = grid.blank_sheet(cards)?;

        let mut cards_drawn = 0;
        for Subject { set, chosen } in subjects {
            for chosen in chosen.chunks(CARDS_AT_ONCE) {
                let thumbnails = self.thumbnails(&set, chosen, |_| grid.side)?;
                for (chosen, thumbnails) in chosen.iter().zip(thumbnails) {
                    if cards_drawn > 0 && cards_drawn % grid.cards_per_sheet == 0 {
                        self.save_sheet(canvas)?;
                        canvas = grid.blank_sheet(cards - cards_drawn)?;
                    }
                    let card = grid.place(cards_drawn);
                    self.draw_title(&mut canvas, card, chosen);
                    draw_layers(&mut canvas, card, grid.side, set.layers(), thumbnails);
                    cards_drawn += 1;
                }
            }
        }
        self.save_sheet(canvas)
    }

    fn draw_title(&self, canvas: &mut Canvas, card: Rect<Pixels>, chosen: &Chosen<'_>) {
        let first_line = Rect::new(card.x, card.y, card.width - 2 * GAP, LINE);
        let second_line = first_line.moved(0, LINE);
        match self.source.readable_name(chosen) {
            Some(readable) => {
                canvas.text(first_line, readable, TEXT);
                canvas.text(second_line, &chosen.texture.name, FAINT_TEXT);
            }
            None => canvas.text(second_line, &chosen.texture.name, TEXT),
        }
    }
}

fn draw_layers(
    canvas: &mut Canvas,
    card: Rect<Pixels>,
    side: u32,
    layers: &[Layer],
    thumbnails: Option<Thumbnails>,
) {
    for (index, layer) in layers.iter().enumerate() {
        let left = card.x + index as u32 * (side + GAP);
        let cell = Size::new(side, side).at(left, card.y + 2 * LINE);
        canvas.fill(cell, EMPTY);
        let state = match thumbnails.as_ref().map(|thumbnails| &thumbnails[index]) {
            None => "damaged".to_owned(),
            Some(None) => "none".to_owned(),
            Some(Some(thumbnail)) => {
                let area = fitted(thumbnail.full_size, side).at(cell.x, cell.y);
                canvas.picture(area, &thumbnail.picture);
                thumbnail.full_size.to_string()
            }
        };
        // The name gives way to the size where a cell is narrow.
        let room = ((side / GLYPH) as usize).saturating_sub(state.len() + 1);
        let caption = format!("{:.room$} {state}", layer.name);
        canvas.text(cell.moved(0, side + 2), caption.trim_start(), FAINT_TEXT);
    }
}
