//! The contact sheet: a card for each texture, with its layers side by side.

use super::{GAP, LINE, Painter, Subject, Thumbnails};
use crate::Result;
use crate::draw::canvas::{Canvas, EMPTY, FAINT_TEXT, GLYPH, TEXT};
use crate::draw::thumbnail::fitted;
use crate::geometry::{Pixels, Rect, Size};
use crate::source::Chosen;
use crate::tileset::Layer;

struct Grid {
    /// The side of one layer's square, in pixels.
    side: u32,
    card: Size<Pixels>,
    columns: u32,
}

impl Grid {
    fn new(cards: u32, layers: u32) -> Self {
        let side = match cards {
            ..=24 => 256,
            25..=1000 => 128,
            1001..=4000 => 64,
            _ => 32,
        };
        let card = Size::new(layers * (side + GAP) + GAP, side + 3 * LINE + GAP);
        let columns = (cards * card.height / card.width).isqrt().max(1);
        Self {
            side,
            card,
            columns,
        }
    }

    fn sheet_size(&self, cards: u32) -> Size<Pixels> {
        let rows = cards.div_ceil(self.columns);
        Size::new(
            self.columns * self.card.width + GAP,
            rows * self.card.height + GAP,
        )
    }

    fn place(&self, card: u32) -> Rect<Pixels> {
        let x = GAP + card % self.columns * self.card.width;
        let y = GAP + card / self.columns * self.card.height;
        self.card.at(x, y)
    }
}

impl Painter<'_> {
    pub(super) fn contact_sheet(&mut self, subjects: &[Subject<'_>]) -> Result<Canvas> {
        let cards: u32 = subjects
            .iter()
            .map(|subject| subject.chosen.len() as u32)
            .sum();
        let layer_counts = subjects
            .iter()
            .map(|subject| subject.set.layers().len() as u32);
        let grid = Grid::new(cards, layer_counts.max().unwrap_or(1));
        let mut canvas = Canvas::new(grid.sheet_size(cards))?;

        let mut cards_drawn = 0;
        for subject in subjects {
            let thumbnails = self.thumbnails(subject, |_| grid.side)?;
            for (chosen, thumbnails) in subject.chosen.iter().zip(thumbnails) {
                let card = grid.place(cards_drawn);
                self.draw_title(&mut canvas, card, chosen);
                draw_layers(
                    &mut canvas,
                    card,
                    grid.side,
                    subject.set.layers(),
                    thumbnails,
                );
                cards_drawn += 1;
            }
        }
        Ok(canvas)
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
