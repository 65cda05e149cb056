//! What is in tile sets.

mod lone_page_file;
mod page_stats;

use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::format::{BlockFormat, DataType, Element, Guid};
use crate::geometry::{Pixels, Rect, Size, Tiles};
use crate::source::{BarePageFile, Source};
use crate::storage::Blob;
use crate::tileset::{Extent, Texture, TileSet};
use crate::{Error, Observer, Result};
pub use lone_page_file::LonePageFile;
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
    /// The page file that was asked for, if no set lists it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub page_files: Vec<LonePageFile>,
    /// What could not be read. The rest is reported all the same.
    #[serde(skip)]
    pub failures: Vec<Error>,
}

/// One tile set.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct SetInfo {
    /// Where the `.gts` is.
    #[serde(serialize_with = "crate::serialized::path")]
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
    if options.names.is_empty()
        && let Some(bare) = BarePageFile::at(source)?
        && !bare.has_set()
    {
        return Ok(InfoReport {
            tile_sets: Vec::new(),
            page_files: vec![LonePageFile::of(&bare)?],
            failures: Vec::new(),
        });
    }
    let source = Source::open(source, observer)?;
    let chosen = source.matching(&options.names, observer)?;
    let wants_all = options.names.is_empty();
    if wants_all && !options.index_only {
        source.banks(observer);
    }
    let mut describer = Describer {
        source: &source,
        options,
        observer,
        failures: Vec::new(),
    };
    let mut tile_sets = Vec::new();
    for (index, listed) in source.sets.iter().enumerate() {
        let own = chosen.iter().filter(|chosen| chosen.set == index);
        let textures: Vec<&Texture> = own.map(|chosen| chosen.texture).collect();
        if textures.is_empty() && !wants_all {
            continue;
        }
        match listed.open().and_then(|set| describer.set(&set, &textures)) {
            Ok(described) => tile_sets.push(described),
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(error) if source.sets.len() == 1 => return Err(error),
            Err(error) => describer.failures.push(error),
        }
    }
    let mut failures = describer.failures;
    if wants_all {
        failures.extend(source.failures);
    }
    Ok(InfoReport {
        tile_sets,
        page_files: Vec::new(),
        failures,
    })
}

struct Describer<'a> {
    source: &'a Source,
    options: &'a InfoOptions,
    observer: &'a dyn Observer,
    failures: Vec<Error>,
}

impl Describer<'_> {
    fn set(&mut self, set: &TileSet, textures: &[&Texture]) -> Result<SetInfo> {
        let page_files = self.page_files(set)?;
        let is_modest = || set.check_claim(textures.iter().copied(), &()).is_ok();
        let may_read_pages = !self.options.index_only && is_modest();
        let textures = textures
            .iter()
            .map(|texture| self.texture(set, texture, may_read_pages));
        let textures = textures.collect();
        let layers = set.layers().iter().map(|layer| LayerInfo {
            name: layer.name.clone(),
            data_type: layer.data_type,
            format: layer.format,
        });
        Ok(SetInfo {
            path: set.path().to_owned(),
            version: set.header.version,
            guid: set.header.guid,
            tile_width: set.header.tile_width,
            tile_height: set.header.tile_height,
            tile_border: set.header.tile_border,
            page_size: set.header.page_size,
            layers: layers.collect(),
            levels: set.index.level_sizes().collect(),
            page_files,
            texture_count: set.textures().len(),
            textures,
            metadata: self.options.metadata.then(|| set.metadata()).transpose()?,
            project: self.options.project.then(|| set.project()).transpose()?,
        })
    }

    fn page_files(&mut self, set: &TileSet) -> Result<Vec<PageFileInfo>> {
        let mut infos = Vec::new();
        for file in &set.page_files {
            let is_present = || file.blob(set).and_then(Blob::disk_size).is_ok();
            infos.push(PageFileInfo {
                name: file.name.clone(),
                pages: file.page_count,
                guid: file.guid,
                present: (!self.options.index_only).then(is_present),
                stats: None,
            });
        }
        if self.options.pages {
            for (info, stats) in infos
                .iter_mut()
                .zip(PageStats::of_each_file(set, self.observer)?)
            {
                match stats {
                    Ok(stats) => info.stats = Some(stats),
                    Err(error) => self.failures.push(error),
                }
            }
        }
        Ok(infos)
    }

    fn texture(&mut self, set: &TileSet, texture: &Texture, may_read_pages: bool) -> TextureInfo {
        let size_of_layer = |layer| {
            let extent = Extent::estimate(set, texture, layer, may_read_pages)?;
            Ok(extent.map(Extent::size))
        };
        let layer_count = set.layers().len();
        let sizes: Result<Vec<_>> = (0..layer_count).map(size_of_layer).collect();
        let layers = sizes.unwrap_or_else(|error| {
            self.failures.push(error.in_texture(&texture.name));
            vec![None; layer_count]
        });
        let readable_names = self.source.known_names_of(&texture.name);
        TextureInfo {
            name: texture.name.clone(),
            readable_names: readable_names.map(str::to_owned).collect(),
            area: texture.area,
            layers,
        }
    }
}
