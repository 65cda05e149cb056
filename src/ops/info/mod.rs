//! What is in tile sets.

mod page_stats;

use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::format::{BlockFormat, DataType, Element, Guid};
use crate::geometry::{Pixels, Rect, Size, Tiles};
use crate::source::{Chosen, Source};
use crate::storage::Blob;
use crate::tileset::{Extent, TileSet};
use crate::{Error, Observer, Result};
pub use page_stats::PageStats;

/// What [`info`] is to report.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct InfoOptions {
    /// The textures to list, or none for all.
    pub names: Vec<String>,
    /// Also the metadata tree.
    pub metadata: bool,
    /// Also the XML of the project that built the set.
    pub project: bool,
    /// Also how the pages are filled. Only this needs the page files.
    pub pages: bool,
    /// Look at no file but the `.gts`, so that the report is the same wherever that is.
    pub index_only: bool,
}

/// What [`info`] found.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct InfoReport {
    /// The sets that have any of the textures that were asked for.
    pub tile_sets: Vec<SetInfo>,
    /// What could not be read. The rest is reported all the same.
    #[serde(skip)]
    pub failures: Vec<Error>,
}

/// One tile set.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct SetInfo {
    /// Where the `.gts` is.
    #[serde(serialize_with = "crate::names::lossy_path")]
    pub path: PathBuf,
    /// The format's version.
    pub version: u32,
    /// The set's identity.
    pub guid: Guid,
    /// A tile's width in pixels, including both borders.
    pub tile_width: u32,
    /// A tile's height in pixels, including both borders.
    pub tile_height: u32,
    /// The border's width in pixels.
    pub tile_border: u32,
    /// A page's size in bytes.
    pub page_size: u32,
    /// The layers.
    pub layers: Vec<LayerInfo>,
    /// The size of each level, finest first.
    pub levels: Vec<Size<Tiles>>,
    /// The page files.
    pub page_files: Vec<PageFileInfo>,
    /// How many textures the set has, asked for or not.
    pub texture_count: usize,
    /// The textures that were asked for.
    pub textures: Vec<TextureInfo>,
    /// With [`InfoOptions::metadata`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metadata: Option<Vec<Element>>,
    /// With [`InfoOptions::project`]. Empty if the set has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub project: Option<String>,
}

/// One layer of a set.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct LayerInfo {
    /// Such as `Albedo`.
    pub name: String,
    /// What its channels mean.
    pub data_type: DataType,
    /// The format of its blocks.
    pub format: BlockFormat,
}

/// One page file of a set.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct PageFileInfo {
    /// Its path, relative to the `.gts`.
    pub name: String,
    /// Its size in pages.
    pub pages: u32,
    /// The GUID that it must have. vtex makes this a hash of its content.
    pub guid: Guid,
    /// Whether it is there. Not known with [`InfoOptions::index_only`].
    pub present: Option<bool>,
    /// With [`InfoOptions::pages`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stats: Option<PageStats>,
}

/// One texture of a set.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct TextureInfo {
    /// Its GTex name.
    pub name: String,
    /// What banks call it. None are read for a texture that was asked for by its GTex name.
    pub readable_names: Vec<String>,
    /// Its place on level 0.
    #[serde(flatten)]
    pub area: Rect<Pixels>,
    /// Each layer's own size, or `None` for one that it lacks.
    pub layers: Vec<Option<Size<Pixels>>>,
}

/// Lists the tile sets in `source`, with their layers, textures and page files.
pub fn info(source: &Path, options: &InfoOptions, observer: &dyn Observer) -> Result<InfoReport> {
    let source = Source::open(source, observer)?;
    let chosen = source.matching(&options.names, observer)?;
    if options.names.is_empty() && !options.index_only {
        source.readable_names(observer);
    }
    let mut report = InfoReport {
        tile_sets: Vec::new(),
        failures: Vec::new(),
    };
    for (index, listed) in source.sets.iter().enumerate() {
        let own: Vec<_> = chosen.iter().filter(|chosen| chosen.set == index).collect();
        if own.is_empty() && !options.names.is_empty() {
            continue;
        }
        let set = TileSet::open_stored(&listed.file);
        match set
            .and_then(|set| describe(&source, &set, &own, options, &mut report.failures, observer))
        {
            Ok(described) => report.tile_sets.push(described),
            Err(error) if source.sets.len() == 1 || matches!(error, Error::Cancelled) => {
                return Err(error);
            }
            Err(error) => report.failures.push(error),
        }
    }
    if options.names.is_empty() {
        report.failures.extend(source.failures);
    }
    Ok(report)
}

fn describe(
    source: &Source,
    set: &TileSet,
    chosen: &[&Chosen<'_>],
    options: &InfoOptions,
    failures: &mut Vec<Error>,
    observer: &dyn Observer,
) -> Result<SetInfo> {
    let mut page_files: Vec<_> = (set.page_files.iter())
        .map(|file| PageFileInfo {
            name: file.name.clone(),
            pages: file.page_count,
            guid: file.guid,
            present: (!options.index_only)
                .then(|| file.blob(set).and_then(Blob::disk_size).is_ok()),
            stats: None,
        })
        .collect();
    if options.pages {
        for (file, stats) in page_files
            .iter_mut()
            .zip(PageStats::of_each_file(set, observer)?)
        {
            file.stats = stats.map_err(|error| failures.push(error)).ok();
        }
    }

    let may_read_pages = !options.index_only
        && set
            .check_claim(chosen.iter().map(|chosen| chosen.texture), &())
            .is_ok();
    let texture = |Chosen { texture, .. }: &&Chosen<'_>| {
        let size =
            |layer| Ok(Extent::estimate(set, texture, layer, may_read_pages)?.map(Extent::size));
        let layers = (0..set.layers().len())
            .map(size)
            .collect::<Result<_>>()
            .unwrap_or_else(|error| {
                failures.push(error.in_texture(&texture.name));
                vec![None; set.layers().len()]
            });
        let readable_names = source
            .known_readable_names()
            .into_iter()
            .flat_map(|names| names.of(&texture.name));
        TextureInfo {
            name: texture.name.clone(),
            readable_names: readable_names.map(str::to_owned).collect(),
            area: texture.area,
            layers,
        }
    };
    Ok(SetInfo {
        path: set.path().to_owned(),
        version: set.header.version,
        guid: set.header.guid,
        tile_width: set.header.tile_width,
        tile_height: set.header.tile_height,
        tile_border: set.header.tile_border,
        page_size: set.header.page_size,
        layers: set
            .layers()
            .iter()
            .map(|layer| LayerInfo {
                name: layer.name.clone(),
                data_type: layer.data_type,
                format: layer.format,
            })
            .collect(),
        levels: set.index.level_sizes().collect(),
        page_files,
        texture_count: set.textures().len(),
        textures: chosen.iter().map(texture).collect(),
        metadata: options.metadata.then(|| set.metadata()).transpose()?,
        project: options
            .project
            .then(|| set.metadata_text(&[b"META", b"PROJ"]))
            .transpose()?,
    })
}
