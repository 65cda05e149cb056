//! Textures in, tile set out: place, cut, deduplicate, compress, page, index.
//!
//! `build` and `merge` both end here. Three stages run at once, each a bounded way ahead of the
//! next: loaders open layers, workers make rows of tiles into chunks, and the calling thread writes
//! them in a fixed order.

mod batch;
mod content;
mod cut;
mod duplicates;
mod index;
mod infer;
mod metadata;
mod mixed;
mod normal_maps;
mod pages;
mod place;
mod plan;
mod settings;
mod shared;

use std::sync::Arc;
use std::thread;

use batch::{Batch, BatchMaker, BatchTile, FileGroup, Row, Scratch, TileJob, TileNumber};
pub use content::{LayerContent, TextureContent};
use duplicates::Originals;
use index::WrittenTiles;
pub use index::parameter_id;
use normal_maps::NormalMaps;
use pages::PageWriter;
pub use place::{MAX_LEVELS, level_count};
use plan::PlacedLayer;
pub use plan::Plan;
pub use settings::{Compression, Settings};
use shared::SharedTiles;

use crate::error::{InFile, refuse};
use crate::format::{ChunkAddress, PageFileRecord};
use crate::geometry::Mip;
use crate::names::safe_stem;
use crate::parallel::{self, ordered_map};
use crate::storage::Output;
use crate::texture::FullChain;
use crate::{Observer, Result, limits};

/// One thread writes the pages, and more workers than this would only hold memory while they wait.
const MAX_WORKERS: usize = 24;
/// How many more batches than workers may wait to be written.
const SPARE_BATCHES: usize = 12;

/// A tile set whose files wait in an [`Output`].
#[derive(Debug)]
pub struct StagedSet {
    pub page_files: Vec<PageFileRecord>,
    pub index_bytes: u64,
    pub tiles: u64,
    pub duplicates: u64,
    /// Chunks that came from an input set as they were.
    pub moved: u64,
}

/// Writes the planned set aside, as `index_name` and its page files.
pub fn write_set(
    plan: &Plan<'_>,
    output: &Output,
    index_name: &str,
    observer: &dyn Observer,
) -> Result<StagedSet> {
    let shared = SharedTiles::new(plan);
    let tile_count = plan.own_tile_count() + shared.count() as u64;
    if let Err(error) = limits::FLAT_TILES.check(tile_count) {
        refuse!("This set is too large: {error}. Split it into several.");
    }
    observer.start("Writing tiles", tile_count);

    let Settings {
        page_size,
        backfill_pages,
        ..
    } = plan.settings;
    let mut writer = TileWriter {
        plan,
        stem: index_name
            .rsplit_once('.')
            .map_or(index_name, |(stem, _)| stem),
        pages: PageWriter::new(output, page_size, backfill_pages, pages::MAX_FILE_BYTES),
        group: None,
        tiles: WrittenTiles::with_capacity(tile_count as usize),
        duplicates: 0,
        moved: 0,
    };
    writer.write_all(shared, observer)?;

    let page_files = writer.pages.finish()?;
    let target = output.folder().join(index_name);
    let index = index::to_bytes(plan, writer.tiles, page_files.clone()).in_file(&target)?;
    output.stage(&target)?.write_at(0, &index)?;
    Ok(StagedSet {
        page_files,
        index_bytes: index.len() as u64,
        tiles: tile_count,
        duplicates: writer.duplicates,
        moved: writer.moved,
    })
}

/// Opening a layer is work only if it must be converted. Otherwise a worker does it in passing.
fn loader_count(plan: &Plan<'_>) -> usize {
    match plan.textures.iter().map(TextureContent::memory).max() {
        None | Some(0) => 1,
        Some(memory) => parallel::heavy_workers(memory / 2),
    }
}

/// Opens a layer, paints it into the shared tiles, and returns the rows of its own.
fn load<'a>(
    plan: &Plan<'a>,
    shared: &SharedTiles<'_>,
    normal_maps: &NormalMaps,
    placed: PlacedLayer<'a>,
) -> Result<Vec<Row<'a>>> {
    let first_shared_mip = plan.own_levels(placed).count() as Mip;
    let exact = placed.content.open(placed.light)?;
    if let LayerContent::Picture(file) = placed.content
        && plan.layers[placed.layer].has_x_in_alpha()
    {
        normal_maps.check(file, &*exact)?;
    }
    let mips = Arc::new(FullChain::new(exact, first_shared_mip, placed.light)?);
    shared.add(placed, &*mips)?;

    let mut rows = Vec::new();
    for (level, tiles) in plan.own_levels(placed) {
        rows.extend((0..tiles.height).map(|index| Row {
            placed,
            mips: Arc::clone(&mips),
            level,
            tiles,
            index,
        }));
    }
    Ok(rows)
}

struct TileWriter<'a> {
    plan: &'a Plan<'a>,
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
    fn write_all(&mut self, shared: SharedTiles<'_>, observer: &dyn Observer) -> Result<()> {
        let plan = self.plan;
        let originals = Originals::default();
        let normal_maps = NormalMaps::default();
        let jobs_of_layer = |(): &mut (), placed| match load(plan, &shared, &normal_maps, placed) {
            Ok(rows) => rows.into_iter().map(|row| Ok(TileJob::Row(row))).collect(),
            Err(error) => vec![Err(error.in_texture(&plan.textures[placed.texture].name))],
        };
        thread::scope(|scope| {
            let loaders = loader_count(plan);
            let jobs = ordered_map(scope, plan.placed_layers(), loaders, loaders, jobs_of_layer);
            self.run(jobs.flatten(), &originals, observer)
        })?;
        normal_maps.warn(observer);
        let jobs = shared
            .finish()
            .map(|(position, bytes)| Ok(TileJob::Shared { position, bytes }));
        self.run(jobs, &originals, observer)
    }

    fn next_number(&self) -> TileNumber {
        self.tiles.addresses.len() as TileNumber
    }

    /// Has the workers do `jobs`, and writes what they make.
    fn run<'j>(
        &mut self,
        jobs: impl Iterator<Item = Result<TileJob<'j>>> + Send,
        originals: &Originals,
        observer: &dyn Observer,
    ) -> Result<()> {
        let mut next_number = self.next_number();
        let numbered = jobs.map(move |job| {
            let first_number = next_number;
            next_number += job.as_ref().map_or(0, TileJob::tile_count);
            (first_number, job)
        });
        let plan = self.plan;
        let make = |scratch: &mut Scratch, (first_number, job): (_, Result<TileJob<'j>>)| {
            BatchMaker::make(plan, originals, first_number, &job?, scratch)
        };
        let workers = parallel::threads().min(MAX_WORKERS);
        thread::scope(|scope| {
            for batch in ordered_map(scope, numbered, workers, workers + SPARE_BATCHES, make) {
                let batch = batch?;
                self.write_batch(&batch, originals)?;
                observer.step(batch.tiles.len() as u64)?;
            }
            Ok(())
        })
    }

    fn write_batch(&mut self, batch: &Batch, originals: &Originals) -> Result<()> {
        if self.group.replace(batch.group) != Some(batch.group) {
            self.pages.switch_to(self.stem_of(batch.group))?;
        }
        for tile in &batch.tiles {
            let address = match self.original_of(tile, originals) {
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
    fn original_of(&self, tile: &BatchTile, originals: &Originals) -> Option<ChunkAddress> {
        let earliest = originals.earliest(tile.fingerprint?, self.next_number());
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
