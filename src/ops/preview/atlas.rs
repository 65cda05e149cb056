//! The atlases: a row for each set, with its layers side by side and its textures outlined.

use super::{GAP, LINE, MAX_SHEET_SIDE, Painter, Subject};
use crate::Result;
use crate::codec::bc::Rgba;
use crate::draw::canvas::{Canvas, EMPTY, FAINT_TEXT, GLYPH, TEXT};
use crate::draw::thumbnail::fitted;
use crate::geometry::{Pixels, Rect, Size};
use crate::tileset::{Texture, TileSet};

const OUTLINE: Rgba = [255, 214, 0, 255];
/// The longer side of one layer's panel, in pixels.
const PANEL_SIDE: u32 = 1024;

/// How one set is scaled to its panels.
struct Scale {
    atlas: Size<Pixels>,
    panel: Size<Pixels>,
    row: Size<Pixels>,
}

impl Scale {
    fn of(set: &TileSet) -> Self {
        let atlas = set.atlas_pixels();
        let panel = fitted(atlas, PANEL_SIDE);
        let row_width = set.layers().len() as u32 * (panel.width + GAP);
        let row = Size::new(row_width, panel.height + 2 * LINE + GAP);
        Self { atlas, panel, row }
    }

    fn length(&self, length: u32) -> u32 {
        let scaled =
            u64::from(length) * u64::from(PANEL_SIDE) / u64::from(self.atlas.longer_side());
        scaled.min(PANEL_SIDE.into()) as u32
    }

    /// Where a texture is in a panel.
    fn place(&self, Texture { area, .. }: &Texture) -> Rect<Pixels> {
        let size = Size::new(
            self.length(area.width).max(1),
            self.length(area.height).max(1),
        );
        size.at(self.length(area.x), self.length(area.y))
    }
}

impl Painter<'_> {
    pub(super) fn atlases(&mut self, subjects: Vec<Subject<'_>>) -> Result<()> {
        let mut rows = Vec::new();
        let mut height = GAP;
        for subject in subjects {
            let scale = Scale::of(&subject.set);
            if height + scale.row.height > MAX_SHEET_SIDE {
                self.atlas_sheet(std::mem::take(&mut rows), height)?;
                height = GAP;
            }
            height += scale.row.height;
            rows.push((subject, scale));
        }
        self.atlas_sheet(rows, height)
    }

    fn atlas_sheet(&mut self, rows: Vec<(Subject<'_>, Scale)>, height: u32) -> Result<()> {
        let widths = rows.iter().map(|(_, scale)| scale.row.width);
        let width = widths.max().unwrap_or(0);
        let mut canvas = Canvas::new(Size::new(GAP + width, height))?;

        let mut top = GAP;
        for (subject, scale) in rows {
            let title = format!("{}  {}", subject.set.file.stem(), scale.atlas);
            canvas.text(Rect::new(GAP, top, width, LINE), &title, TEXT);
            self.draw_panels(&mut canvas, &subject, &scale, top + LINE)?;
            top += scale.row.height;
        }
        self.save_sheet(canvas)
    }

    fn draw_panels(
        &mut self,
        canvas: &mut Canvas,
        subject: &Subject<'_>,
        scale: &Scale,
        top: u32,
    ) -> Result<()> {
        let side = |texture: &Texture| scale.place(texture).size().longer_side();
        let thumbnails = self.thumbnails(&subject.set, subject.chosen, side)?;
        for (index, layer) in subject.set.layers().iter().enumerate() {
            let left = GAP + index as u32 * (scale.panel.width + GAP);
            canvas.text(scale.panel.at(left, top), &layer.name, FAINT_TEXT);
            let panel = scale.panel.at(left, top + LINE);
            canvas.fill(panel, EMPTY);
            for (chosen, thumbnails) in subject.chosen.iter().zip(&thumbnails) {
                let Some(thumbnails) = thumbnails else {
                    continue;
                };
                let area = scale.place(chosen.texture).moved(panel.x, panel.y);
                if let Some(thumbnail) = &thumbnails[index] {
                    canvas.picture(area, &thumbnail.picture);
                }
                let name = self.source.readable_name(chosen);
                label(canvas, area, name.unwrap_or(&chosen.texture.name));
                canvas.outline(area, OUTLINE);
            }
        }
        Ok(())
    }
}

/// Names a texture in its corner, if it is large enough to leave something to see.
fn label(canvas: &mut Canvas, area: Rect<Pixels>, name: &str) {
    if area.size().holds(Size::new(8 * GLYPH, 3 * LINE)) {
        let width = (name.chars().count() as u32 * GLYPH + 4).min(area.width);
        canvas.fill(Rect::new(area.x, area.y, width, LINE), EMPTY);
        canvas.text(
            Rect::new(area.x + 2, area.y + 2, width - 4, GLYPH),
            name,
            TEXT,
        );
    }
}
