//! A picture of what is in tile sets.

use std::path::{Path, PathBuf};

use crate::codec::bc::Rgba;
use crate::draw::canvas::{Canvas, EMPTY, FAINT_TEXT, GLYPH, TEXT};
use crate::draw::thumbnail::{fitted, thumbnail};
use crate::error::refuse;
use crate::geometry::{Pixels, Rect, Size};
use crate::names::{has_extension, shown};
use crate::parallel::map_files;
use crate::source::{Chosen, Source};
use crate::storage::{paths, write_file};
use crate::texture::{Picture, PictureFormat};
use crate::tileset::{Extent, StoredLayer, Texture, TileSet};
use crate::{Error, Observer, Result};

const GAP: u32 = 8;
const LINE: u32 = GLYPH + 4;
const OUTLINE: Rgba = [255, 214, 0, 255];
/// The longer side of one layer of an atlas.
const ATLAS_SIDE: u32 = 1024;

/// What [`preview`] is to draw.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct PreviewOptions {
    /// The textures, or none for all.
    pub names: Vec<String>,
    /// Draw the atlas with the textures' outlines, not a contact sheet.
    pub atlas: bool,
}

/// What [`preview`] drew.
#[derive(Debug)]
#[non_exhaustive]
pub struct PreviewReport {
    /// Where the picture is.
    pub path: PathBuf,
    /// Its size.
    pub size: Size<Pixels>,
    /// How many textures it shows.
    pub textures: usize,
    /// Why some textures are drawn empty, or not at all.
    pub failures: Vec<Error>,
}

/// Draws the textures of `source` into the PNG file `output`.
pub fn preview(
    source: &Path,
    output: &Path,
    options: &PreviewOptions,
    observer: &dyn Observer,
) -> Result<PreviewReport> {
    if !has_extension(&paths::file_name(output), "png") {
        refuse!(
            "{} cannot be the output; give a file name that ends in .png",
            shown(output)
        );
    }
    let source = Source::open(source, observer)?;
    let chosen = if options.atlas {
        source.matching(&options.names, observer)?
    } else {
        source.choose(&options.names, observer)?
    };
    if options.names.is_empty() {
        source.readable_names(observer);
    }
    let open = |chosen: &'_ [Chosen<'_>]| {
        let set = TileSet::open_stored(&source.sets[chosen[0].set].file)?;
        set.check_claim(chosen.iter().map(|chosen| chosen.texture), observer)
            .map(|()| set)
    };
    let groups = chosen
        .chunk_by(|a, b| a.set == b.set)
        .map(|chosen| Ok((open(chosen)?, chosen)))
        .collect::<Result<Vec<_>>>()?;
    if groups.is_empty() {
        refuse!("{} has no textures to draw", shown(&source.path));
    }

    observer.start("Drawing", chosen.len() as u64);
    let mut painter = Painter {
        source: &source,
        observer,
        failures: Vec::new(),
    };
    let picture = if options.atlas {
        painter.atlases(&groups)
    } else {
        painter.contact_sheet(&groups)
    }?
    .into_picture();
    write_file(output, &PictureFormat::Png.encode(&picture)?, observer)?;
    let (mut failures, textures) = (painter.failures, chosen.len());
    if options.names.is_empty() {
        failures.extend(source.failures);
    }
    Ok(PreviewReport {
        path: output.to_owned(),
        size: picture.size(),
        textures,
        failures,
    })
}

/// A set, and its textures that are to be drawn.
type Group<'a> = (TileSet, &'a [Chosen<'a>]);
/// For each layer that a texture has, its size and its picture.
type Thumbnails = Vec<Option<(Size<Pixels>, Picture)>>;

struct Painter<'a> {
    source: &'a Source,
    observer: &'a dyn Observer,
    failures: Vec<Error>,
}

impl Painter<'_> {
    /// Each texture's thumbnails, or none at all if it cannot be read.
    fn thumbnails(
        &mut self,
        (set, chosen): &Group<'_>,
        side: impl Fn(&Texture) -> u32 + Sync,
    ) -> Result<Vec<Thumbnails>> {
        let draw = |&Chosen { texture, .. }: &Chosen<'_>| {
            self.observer.step(1)?;
            let layer = |(index, layer)| {
                let Some(extent) = Extent::find(set, texture, index)? else {
                    return Ok(None);
                };
                Ok(Some((
                    extent.size(),
                    thumbnail(
                        Box::new(StoredLayer::stored_levels(set, extent)),
                        layer,
                        side(texture),
                    )?,
                )))
            };
            set.layers()
                .iter()
                .enumerate()
                .map(layer)
                .collect::<Result<Thumbnails>>()
                .map_err(|error| error.in_texture(&texture.name))
        };
        let drawn = map_files(chosen.iter(), draw);
        self.observer.step(0)?;
        Ok(drawn
            .into_iter()
            .map(|drawn| {
                drawn
                    .map_err(|error| self.failures.push(error))
                    .unwrap_or_default()
            })
            .collect())
    }

    fn readable_name<'a>(&'a self, chosen: &Chosen<'a>) -> Option<&'a str> {
        chosen.asked_as.or_else(|| {
            self.source
                .known_readable_names()?
                .of(&chosen.texture.name)
                .next()
        })
    }

    fn contact_sheet(&mut self, groups: &[Group<'_>]) -> Result<Canvas> {
        let count = groups
            .iter()
            .map(|(_, chosen)| chosen.len() as u32)
            .sum::<u32>();
        let layers = groups
            .iter()
            .map(|(set, _)| set.layers().len() as u32)
            .max()
            .unwrap_or(1);
        let side = match count {
            ..=24 => 256,
            25..=1000 => 128,
            1001..=4000 => 64,
            _ => 32,
        };
        let card = Size::<Pixels>::new(layers * (side + GAP) + GAP, side + 3 * LINE + GAP);
        let columns = (count * card.height / card.width).isqrt().max(1);
        let mut canvas = Canvas::new(Size::new(
            columns * card.width + GAP,
            count.div_ceil(columns) * card.height + GAP,
        ))?;

        let mut places = (0..).map(|at| {
            card.at(
                GAP + at % columns * card.width,
                GAP + at / columns * card.height,
            )
        });
        for group @ (set, chosen) in groups {
            for ((chosen, thumbnails), card) in chosen
                .iter()
                .zip(self.thumbnails(group, |_| side)?)
                .zip(&mut places)
            {
                let title = Rect::new(card.x, card.y, card.width - 2 * GAP, LINE);
                match self.readable_name(chosen) {
                    Some(readable) => {
                        canvas.text(title, readable, TEXT);
                        canvas.text(title.moved(0, LINE), &chosen.texture.name, FAINT_TEXT);
                    }
                    None => canvas.text(title.moved(0, LINE), &chosen.texture.name, TEXT),
                }
                for (index, layer) in set.layers().iter().enumerate() {
                    let cell = Size::new(side, side)
                        .at(card.x + index as u32 * (side + GAP), card.y + 2 * LINE);
                    canvas.fill(cell, EMPTY);
                    let caption = match thumbnails.get(index) {
                        None => "damaged".to_owned(),
                        Some(None) => "none".to_owned(),
                        Some(Some((size, picture))) => {
                            canvas.picture(fitted(*size, side).at(cell.x, cell.y), picture);
                            size.to_string()
                        }
                    };
                    // The name gives way to the size where a cell is narrow.
                    let name: String = layer
                        .name
                        .chars()
                        .take(((side / GLYPH) as usize).saturating_sub(caption.len() + 1))
                        .collect();
                    canvas.text(
                        cell.moved(0, side + 2),
                        format!("{name} {caption}").trim_start(),
                        FAINT_TEXT,
                    );
                }
            }
        }
        Ok(canvas)
    }

    /// One row for each set, with its layers side by side.
    fn atlases(&mut self, groups: &[Group<'_>]) -> Result<Canvas> {
        let atlas = |set: &TileSet| {
            let (tiles, tile) = (set.index.atlas(), set.shape.inner_pixels());
            Size::<Pixels>::new(tiles.width * tile.width, tiles.height * tile.height)
        };
        let row_height = |set: &TileSet| fitted(atlas(set), ATLAS_SIDE).height + 2 * LINE + GAP;
        let row_width = |set: &TileSet| {
            set.layers().len() as u32 * (fitted(atlas(set), ATLAS_SIDE).width + GAP)
        };
        let width = groups
            .iter()
            .map(|(set, _)| row_width(set))
            .max()
            .unwrap_or(0);
        let mut canvas = Canvas::new(Size::new(
            GAP + width,
            GAP + groups.iter().map(|(set, _)| row_height(set)).sum::<u32>(),
        ))?;

        let mut top = GAP;
        for group @ (set, chosen) in groups {
            let (atlas, panel) = (atlas(set), fitted(atlas(set), ATLAS_SIDE));
            let scale = |length: u32| {
                (u64::from(length) * u64::from(ATLAS_SIDE) / u64::from(atlas.longer_side()))
                    .min(ATLAS_SIDE.into()) as u32
            };
            let place = |Texture { area, .. }: &Texture| {
                Rect::new(
                    scale(area.x),
                    scale(area.y),
                    scale(area.width).max(1),
                    scale(area.height).max(1),
                )
            };
            let thumbnails =
                self.thumbnails(group, |texture| place(texture).size().longer_side())?;
            canvas.text(
                Rect::new(GAP, top, width, LINE),
                &format!("{}  {atlas}", set.file.stem()),
                TEXT,
            );
            for (index, layer) in set.layers().iter().enumerate() {
                let panel = panel.at(GAP + index as u32 * (panel.width + GAP), top + 2 * LINE);
                canvas.text(
                    panel.size().at(panel.x, top + LINE),
                    &layer.name,
                    FAINT_TEXT,
                );
                canvas.fill(panel, EMPTY);
                for (chosen, thumbnails) in chosen
                    .iter()
                    .zip(&thumbnails)
                    .filter(|(_, thumbnails)| !thumbnails.is_empty())
                {
                    let area = place(chosen.texture).moved(panel.x, panel.y);
                    thumbnails[index]
                        .iter()
                        .for_each(|(_, picture)| canvas.picture(area, picture));
                    label(
                        &mut canvas,
                        area,
                        self.readable_name(chosen).unwrap_or(&chosen.texture.name),
                    );
                    canvas.outline(area, OUTLINE);
                }
            }
            top += row_height(set);
        }
        Ok(canvas)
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
