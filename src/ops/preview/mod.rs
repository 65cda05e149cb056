//! A picture of what is in tile sets.

mod atlas;
mod sheet;

use std::path::{Path, PathBuf};

use crate::draw::Gallery;
use crate::draw::canvas::{Canvas, GLYPH};
use crate::draw::thumbnail::thumbnail;
use crate::error::refuse;
use crate::geometry::{Pixels, Size};
use crate::parallel::map_files;
use crate::source::{Chosen, Source};
use crate::storage::paths;
use crate::texture::Picture;
use crate::tileset::{Extent, StoredLayer, Texture, TileSet};
use crate::words::shown;
use crate::{Error, Observer, Result};

/// The space between things, in pixels.
const GAP: u32 = 8;
/// The height of a line of text, in pixels.
const LINE: u32 = GLYPH + 4;

/// The longest side of a sheet, in pixels. More would be too much to look at.
const MAX_SHEET_SIDE: u32 = 4096;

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
    /// Where the picture is, or the first of several.
    pub path: PathBuf,
    /// Its size.
    pub size: Size<Pixels>,
    /// Where all the pictures are, in order.
    pub sheets: Vec<PathBuf>,
    /// How many textures they show.
    pub textures: usize,
    /// Why some textures are drawn empty, or not at all.
    pub failures: Vec<Error>,
}

/// Draws the textures of `source` into the PNG file `output`.
///
/// What is too much for one picture goes on in `OUTPUT-2.png` and so on. A picture that is there,
/// and that vtex did not draw, is kept in `.vtex-backup`.
pub fn preview(
    source: &Path,
    output: &Path,
    options: &PreviewOptions,
    observer: &dyn Observer,
) -> Result<PreviewReport> {
    if paths::extension(output) != "png" {
        refuse!(
            "{} cannot be the output. Give a file name that ends in .png.",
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
        source.banks(observer);
    }
    let mut subjects = Vec::new();
    for chosen in chosen.chunk_by(|a, b| a.set == b.set) {
        let set = source.sets[chosen[0].set].open()?;
        set.check_claim(chosen.iter().map(|chosen| chosen.texture), observer)?;
        subjects.push(Subject { set, chosen });
    }
    if subjects.is_empty() {
        refuse!("{} has no textures to draw.", shown(&source.path));
    }

    observer.start("Drawing", chosen.len() as u64);
    let mut report = Painter::new(&source, output, observer)?.draw(subjects, options)?;
    if options.names.is_empty() {
        report.failures.extend(source.failures);
    }
    Ok(report)
}

/// A set, and its textures that are to be drawn.
struct Subject<'a> {
    set: TileSet,
    chosen: &'a [Chosen<'a>],
}

struct Thumbnail {
    /// That of the layer itself.
    full_size: Size<Pixels>,
    picture: Picture,
}

/// One for each layer of the set, or `None` where the texture lacks it.
type Thumbnails = Vec<Option<Thumbnail>>;

struct Painter<'a> {
    source: &'a Source,
    observer: &'a dyn Observer,
    gallery: Gallery<'a>,
    report: PreviewReport,
}

impl<'a> Painter<'a> {
    fn new(source: &'a Source, output: &Path, observer: &'a dyn Observer) -> Result<Self> {
        Ok(Self {
            source,
            observer,
            gallery: Gallery::open(paths::parent(output), observer)?,
            report: PreviewReport {
                path: output.to_owned(),
                size: Size::new(0, 0),
                sheets: Vec::new(),
                textures: 0,
                failures: Vec::new(),
            },
        })
    }

    fn draw(
        mut self,
        subjects: Vec<Subject<'_>>,
        options: &PreviewOptions,
    ) -> Result<PreviewReport> {
        self.report.textures = subjects.iter().map(|subject| subject.chosen.len()).sum();
        if options.atlas {
            self.atlases(subjects)?;
        } else {
            self.contact_sheets(subjects)?;
        }
        Ok(self.report)
    }

    fn save_sheet(&mut self, canvas: Canvas) -> Result<()> {
        let picture = canvas.into_picture();
        let mut path = self.report.path.clone();
        if self.report.sheets.is_empty() {
            self.report.size = picture.size();
        } else {
            let mut name = path.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{}.png", self.report.sheets.len() + 1));
            path.set_file_name(name);
        }
        self.gallery.save(&path, picture)?;
        self.report.sheets.push(path);
        Ok(())
    }

    /// Each texture's thumbnails, or `None` if it is damaged. `side` gives their longer side.
    fn thumbnails(
        &mut self,
        set: &TileSet,
        chosen: &[Chosen<'_>],
        side: impl Fn(&Texture) -> u32 + Sync,
    ) -> Result<Vec<Option<Thumbnails>>> {
        let drawn = map_files(chosen.iter(), |&Chosen { texture, .. }| {
            self.observer.step(1)?;
            let thumbnails = thumbnails_of(set, texture, side(texture));
            thumbnails.map_err(|error| error.in_texture(&texture.name))
        });
        self.observer.step(0)?;
        let failures = &mut self.report.failures;
        let note_failure = |drawn: Result<_>| drawn.map_err(|error| failures.push(error)).ok();
        Ok(drawn.into_iter().map(note_failure).collect())
    }
}

fn thumbnails_of(set: &TileSet, texture: &Texture, side: u32) -> Result<Thumbnails> {
    let mut thumbnails = Vec::new();
    for (index, layer) in set.layers().iter().enumerate() {
        thumbnails.push(match Extent::find(set, texture, index)? {
            Some(extent) => Some(Thumbnail {
                full_size: extent.size(),
                picture: thumbnail(&StoredLayer::stored_levels(set, extent), layer, side)?,
            }),
            None => None,
        });
    }
    Ok(thumbnails)
}
