//! Textures in, tile set out: place, cut, deduplicate, compress, page, index.
//!
//! `build` and `merge` both end here. Three stages run at once, each a bounded way ahead of the next: loaders
//! open layers, workers make rows of tiles into chunks, and the calling thread writes them in a fixed order.

mod batch;
mod content;
mod cut;
mod index;
mod infer;
mod pages;
mod place;
mod plan;
mod settings;
mod shared;

use std::sync::Arc;
use std::thread;

use batch::{Batch, Originals, Owner, TileNumber, Work};
pub use content::{LayerContent, TextureContent};
use pages::PageWriter;
pub use place::{MAX_LEVELS, level_count};
use plan::PlacedLayer;
pub use plan::Plan;
pub use settings::{Compression, Settings};
use shared::SharedTiles;

use crate::error::InFile;
use crate::format::PageFileRecord;
use crate::geometry::{Mip, Rect};
use crate::names::safe_stem;
use crate::parallel::{self, ordered_map};
use crate::storage::Output;
use crate::texture::FullChain;
use crate::{Error, Observer, Result, limits};

/// One thread writes the pages, and more workers than this would only hold memory while they wait for it.
const MAX_WORKERS: usize = 24;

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
    let own_tiles = plan
        .placed_layers()
        .flat_map(|placed| plan.own_levels(placed))
        .map(|(_, tiles)| tiles.size().area());
    let tile_count = own_tiles.sum::<u64>() + shared.count() as u64;
    limits::FLAT_TILES
        .check(tile_count)
        .map_err(|error| Error::Refused(format!("{error}; split the set")))?;
    observer.start("Writing tiles", tile_count);

    let mut writer = Writer {
        plan,
        stem: index_name
            .rsplit_once('.')
            .map_or(index_name, |(stem, _)| stem),
        pages: PageWriter::new(
            output,
            plan.settings.page_size,
            plan.settings.backfill_pages,
            pages::MAX_FILE_BYTES,
        ),
        owner: None,
        tiles: index::WrittenTiles::with_capacity(tile_count as usize),
        duplicates: 0,
        moved: 0,
    };
    let originals = Originals::default();
    thread::scope(|scope| {
        // Opening a layer is work only if it must be converted. Otherwise a worker does it in passing.
        let memory = plan
            .textures
            .iter()
            .map(TextureContent::memory)
            .max()
            .unwrap_or(0);
        let loaders = if memory == 0 {
            1
        } else {
            parallel::heavy_workers(memory / 2)
        };
        let loaded = ordered_map(
            scope,
            plan.placed_layers(),
            loaders,
            loaders,
            |(), placed| load(plan, &shared, placed),
        );
        let rows = loaded.flat_map(|rows| match rows {
            Ok(rows) => rows.into_iter().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        });
        writer.run(rows, &originals, observer)
    })?;
    writer.run(
        shared
            .finish()
            .map(|(position, bytes)| Ok(Work::Shared(position, bytes))),
        &originals,
        observer,
    )?;
    drop(originals);

    let Writer {
        pages,
        tiles,
        duplicates,
        moved,
        ..
    } = writer;
    let (page_files, target) = (pages.finish()?, output.folder().join(index_name));
    let index = index::to_bytes(plan, tiles, page_files.clone()).in_file(&target)?;
    output.stage(&target)?.write_at(0, &index)?;
    Ok(StagedSet {
        page_files,
        index_bytes: index.len() as u64,
        tiles: tile_count,
        duplicates,
        moved,
    })
}

/// Opens a layer, paints it into the shared tiles, and returns the rows of its own.
fn load<'a>(
    plan: &Plan<'a>,
    shared: &SharedTiles<'_>,
    placed: PlacedLayer<'a>,
) -> Result<Vec<Work<'a>>> {
    let open = || {
        let first_shared_mip = plan.own_levels(placed).count() as Mip;
        let mips = FullChain::new(
            placed.input.open(placed.light)?,
            first_shared_mip,
            placed.light,
        )?;
        shared.add(placed, &mips).map(|()| Arc::new(mips))
    };
    let mips = &open().map_err(|error| error.in_texture(&plan.textures[placed.texture].name))?;
    let rows = |(level, tiles): (_, Rect<_>)| {
        (0..tiles.height).map(move |row| Work::Row {
            placed,
            mips: Arc::clone(mips),
            level,
            tiles,
            row,
        })
    };
    Ok(plan.own_levels(placed).flat_map(rows).collect())
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    stem: &'a str,
    pages: PageWriter<'a>,
    owner: Option<Owner>,
    tiles: index::WrittenTiles,
    duplicates: u64,
    moved: u64,
}

impl Writer<'_> {
    /// Has the workers do `jobs`, and writes what they make.
    fn run<'w>(
        &mut self,
        jobs: impl Iterator<Item = Result<Work<'w>>> + Send,
        originals: &Originals,
        observer: &dyn Observer,
    ) -> Result<()> {
        let numbered = jobs.scan(self.tiles.addresses.len() as TileNumber, |next, work| {
            let first = *next;
            *next += work.as_ref().map_or(0, Work::tile_count);
            Some((first, work))
        });
        let (plan, workers) = (self.plan, parallel::threads().min(MAX_WORKERS));
        thread::scope(|scope| {
            let make = |scratch: &mut _, (first, work): (_, Result<_>)| {
                batch::make(plan, originals, scratch, first, work?)
            };
            ordered_map(scope, numbered, workers, workers + 12, make).try_for_each(|batch| {
                let batch = batch?;
                self.write(&batch, originals)?;
                observer.step(batch.tiles.len() as u64)
            })
        })
    }

    fn write(&mut self, batch: &Batch, originals: &Originals) -> Result<()> {
        if self.owner.replace(batch.owner) != Some(batch.owner) {
            self.pages.switch_to(match batch.owner {
                Owner::Set => self.stem.to_owned(),
                Owner::Texture(index) => {
                    format!(
                        "{}_{}",
                        self.stem,
                        safe_stem(&self.plan.textures[index].name)
                    )
                }
                Owner::SharedTiles => format!("{}_Mips", self.stem),
            })?;
        }
        for tile in &batch.tiles {
            let number = self.tiles.addresses.len() as TileNumber;
            let original = tile.fingerprint.and_then(|fingerprint| {
                self.tiles
                    .addresses
                    .get(originals.earliest(fingerprint, number) as usize)
            });
            let address = if let Some(&original) = original {
                self.duplicates += 1;
                original
            } else {
                self.moved += u64::from(tile.was_moved);
                self.tiles.parameters.insert(tile.parameters);
                let (codec, id) = (
                    tile.parameters.encoding.codec(),
                    index::parameter_id(tile.parameters),
                );
                self.pages
                    .add(codec, id, &batch.payloads[tile.payload.clone()])?
            };
            self.tiles.addresses.push(address);
            self.tiles.positions.push(tile.position);
        }
        Ok(())
    }
}
