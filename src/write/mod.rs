//! Textures in, tile set out: place, cut, deduplicate, compress, page, index.
//!
//! `build` and `merge` both end here. Three stages run at once, each a bounded way ahead of the
//! next: loaders open layers, workers make rows of tiles into chunks, and the calling thread writes
//! them in a fixed order.

mod batch;
mod canvases;
mod content;
mod cut;
mod duplicates;
mod index;
mod infer;
mod job;
mod load;
mod metadata;
mod mixed;
mod new_set;

mod pages;
mod place;
mod plan;
mod reuse;
mod settings;
mod shared;
mod target;

use std::collections::BTreeMap;
use std::thread;

use batch::{Batch, BatchMaker, BatchTile, Scratch, SpareBuffers};
pub use content::{LayerContent, TextureContent};
use duplicates::Originals;
use index::WrittenTiles;
pub use index::parameter_id;
use job::{FileGroup, TileJob, TileNumber};
use load::Loader;
pub use new_set::{NewSet, SetBytes};

use pages::PageWriter;
pub use place::{MAX_LEVELS, level_count};
pub use plan::{LayerPlace, PlacedLayer, Plan};
pub use reuse::Reuse;
pub use settings::{Compression, Settings};
use shared::SharedTiles;
use target::Target;

use crate::codec::Compressor;
use crate::error::{InFile, refuse};
use crate::format::{ChunkAddress, PageFileRecord};
use crate::names::safe_stem;
use crate::parallel::{self, ordered_map};

use crate::{Observer, Result, limits};

/// One thread writes the pages, and more workers than this would only hold memory while they wait.
const MAX_WORKERS: usize = 24;
/// How many more batches than workers may wait to be written.
const SPARE_BATCHES: usize = 12;

/// A tile set whose files are in their [`Target`].
#[derive(Debug)]
pub struct StagedSet {
    pub page_files: Vec<PageFileRecord>,
    pub tally: Tally,
}

/// What a set came to, and what it took to make it.
#[derive(Debug, Default)]
pub struct Tally {
    pub index_bytes: u64,
    pub page_files: usize,
    pub pages: u64,
    pub tiles: u64,
    pub duplicates: u64,
    /// Chunks that came from an input set as they were.
    pub moved: u64,
    /// Layers that did not come from the earlier build.
    pub new_layers: usize,
    /// How many of those had to be converted, by their kinds of picture.
    pub converted: BTreeMap<String, usize>,
}

/// Writes the planned set as `index_name` and its page files.
pub fn write_set(
    plan: &Plan<'_>,
    reuse: Option<&Reuse>,
    target: &dyn Target,
    index_name: &str,
    observer: &dyn Observer,
) -> Result<StagedSet> {
    let shared = SharedTiles::new(plan);
    let tile_count = plan.own_tile_count() + shared.count() as u64;
    if let Err(error) = limits::FLAT_TILES.check(tile_count) {
        refuse!("This set is too large: {error}. Split it into several.");
    }
    let loader = Loader {
        plan,
        reuse,
        observer,
    };
    let steps = loader.steps() + tile_count * steps_per_tile(plan.settings);
    observer.start("Writing tiles", steps);

    let Settings {
        page_size,
        backfill_pages,
        ..
    } = plan.settings;
    let originals = Originals::new(reuse.is_some());
    let mut writer = TileWriter {
        plan,
        originals: &originals,
        stem: index_name
            .rsplit_once('.')
            .map_or(index_name, |(stem, _)| stem),
        pages: PageWriter::new(target, page_size, backfill_pages, pages::MAX_FILE_BYTES),
        group: None,
        tiles: WrittenTiles::with_capacity(tile_count as usize),
        duplicates: 0,
        moved: 0,
    };

    writer.write_all(loader, shared)?;

    let page_files = writer.pages.finish()?;

    let index = index::to_bytes(plan, writer.tiles, page_files.clone())
        .in_file(&target.path_of(index_name))?;
    target.create(index_name)?.write_at(0, &index)?;
    let tally = Tally {
        index_bytes: index.len() as u64,
        page_files: page_files.len(),
        pages: page_files
            .iter()
            .map(|file| u64::from(file.page_count))
            .sum(),
        tiles: tile_count,
        duplicates: writer.duplicates,
        moved: writer.moved,
        new_layers: loader.new_layers().count(),
        converted: count_conversions(loader),
    };
    Ok(StagedSet { page_files, tally })
}

/// Converting a pixel is one step. The best compression takes about half as long.
fn steps_per_tile(settings: Settings) -> u64 {
    match settings.compressor() {
        Compressor::Lz4Small => settings.tile.area() / 2,
        _ => settings.tile.area() / 8,
    }
}

fn count_conversions(loader: Loader<'_>) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::new();
    let conversion = |placed: PlacedLayer<'_>| placed.content.picture()?.conversion();
    for kind in loader.new_layers().filter_map(conversion) {
        *counts.entry(kind.to_owned()).or_default() += 1;
    }
    counts
}

struct TileWriter<'a> {
    plan: &'a Plan<'a>,
    originals: &'a Originals,
    /// What the names of page files start with.
    stem: &'a str,
    pages: PageWriter<'a>,
    /// That of the last batch.
    group: Option<FileGroup>,
    tiles: WrittenTiles,
    duplicates: u64,
    moved: u64,
}

impl TileWriter<'_> {
    fn write_all(&mut self, loader: Loader<'_>, shared: SharedTiles<'_>) -> Result<()> {
        let Loader { plan, observer, .. } = loader;
        let jobs_of_layer = |(): &mut (), placed| match loader.load(placed, &shared) {
            Ok(rows) => rows.into_iter().map(Ok).collect(),
            Err(error) => vec![Err(error.in_texture(&plan.textures[placed.texture].name))],
        };
        thread::scope(|scope| {
            let loaders = loader.thread_count();
            let jobs = ordered_map(scope, plan.placed_layers(), loaders, loaders, jobs_of_layer);
            self.run(jobs.flatten(), observer)
        })?;

        self.run(shared.finish()?, observer)
    }

    fn next_number(&self) -> TileNumber {
        self.tiles.addresses.len() as TileNumber
    }

    /// Has the workers do `jobs`, and writes what they make.
    fn run<'j>(
        &mut self,
        jobs: impl Iterator<Item = Result<TileJob<'j>>> + Send,
        observer: &dyn Observer,
    ) -> Result<()> {
        let mut next_number = self.next_number();
        let numbered = jobs.map(move |job| {
            let first_number = next_number;
            next_number += job.as_ref().map_or(0, TileJob::tile_count);
            (first_number, job)
        });
        let Self {
            plan, originals, ..
        } = *self;
        let spares = SpareBuffers::default();
        let make = |scratch: &mut Scratch, (first_number, job): (_, Result<TileJob<'j>>)| {
            BatchMaker::make(plan, originals, first_number, &job?, spares.take(), scratch)
        };
        let workers = parallel::threads().min(MAX_WORKERS);
        thread::scope(|scope| {
            for batch in ordered_map(scope, numbered, workers, workers + SPARE_BATCHES, make) {
                let batch = batch?;
                self.write_batch(&batch)?;
                observer.step(batch.tiles.len() as u64 * steps_per_tile(plan.settings))?;
                spares.put_back(batch.payloads);
            }
            Ok(())
        })
    }

    fn write_batch(&mut self, batch: &Batch) -> Result<()> {
        if self.group.replace(batch.group) != Some(batch.group) {
            self.pages.switch_to(self.stem_of(batch.group))?;
        }
        for tile in &batch.tiles {
            let address = match self.original_of(tile) {
                Some(original) => {
                    self.duplicates += 1;
                    original
                }
                None => self.write_chunk(tile, &batch.payloads[tile.payload.clone()])?,
            };
            self.tiles.addresses.push(address);
            self.tiles.positions.push(tile.position);
        }
        Ok(())
    }

    fn stem_of(&self, group: FileGroup) -> String {
        match group {
            FileGroup::WholeSet => self.stem.to_owned(),
            FileGroup::Texture(index) => format!(
                "{}_{}",
                self.stem,
                safe_stem(&self.plan.textures[index].name)
            ),
            FileGroup::SharedTiles => format!("{}_Mips", self.stem),
        }
    }

    /// The chunk of an equal tile that has been written already.
    fn original_of(&self, tile: &BatchTile) -> Option<ChunkAddress> {
        let earliest = self
            .originals
            .earliest(tile.fingerprint?, self.next_number());
        self.tiles.addresses.get(earliest as usize).copied()
    }

    fn write_chunk(&mut self, tile: &BatchTile, payload: &[u8]) -> Result<ChunkAddress> {
        self.moved += u64::from(tile.was_moved);
        self.tiles.parameters.insert(tile.parameters);
        let codec = tile.parameters.encoding.codec();
        self.pages
            .add(codec, parameter_id(tile.parameters), payload)
    }
}
