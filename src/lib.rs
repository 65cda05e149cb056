//! Granite virtual textures (`.gts` tile sets and `.gtp` page files), as Baldur's Gate 3 uses them.
//!
//! Start at the level that you need:
//!
//! - [`ops`] has one function for each command of the `vtex` program. Each takes paths and an
//!   options struct, returns a report, and tells its progress to an [`Observer`]. None prints.
//! - [`TileSet`] is an open tile set, on the disk, in an archive or in memory. It gives a layer or a
//!   tile as a [`MipChain`], and that gives RGBA or a DDS file.
//! - [`NewSet`] builds a set from pixels in memory, and [`ConfigFile`] reads a config.
//! - [`format`](mod@format) has the two files as plain structs, to and from bytes, and as JSON.
//!
//! ```no_run
//! use vtex::ops::{self, ExtractOptions};
//!
//! let mut options = ExtractOptions::default();
//! options.names = vec!["HUM_F_NKD_Body_A".into()];
//! let report = ops::extract("Data".as_ref(), "work".as_ref(), &options, &())?;
//! assert!(report.failures.is_empty());
//! # Ok::<(), vtex::Error>(())
//! ```
//!
//! Work runs on as many threads as [rayon](https://docs.rs/rayon)'s global pool has. Output never
//! depends on that.
//!
//! Inside, data flows one way: each module in the list below uses only those above it.

#![deny(missing_docs)]
#![cfg_attr(
    not(feature = "view"),
    allow(dead_code, reason = "some is only for the viewer")
)]

// What every layer shares.
mod error;
mod geometry;
mod limits;
mod names;
mod observer;
mod parallel;
mod serialized;
mod user;
mod warning;
mod words;

// Bytes to plain structs and back.
pub mod format;

// LZ4, FastLZ and BC blocks.
mod codec;

// Reading from folders and archives, and replacing files safely.
mod storage;

// Block images, mip chains and picture files.
mod texture;

// An open tile set.
mod tileset;

// Textures in, tile set out.
mod write;

// The XML.
mod config;
// The install as the game and Script Extender see it.
mod game;
// From names to things, and from a thing to its look.
mod catalog;
// The mod that the user is making.
mod project;

// What a SOURCE and a NAME stand for.
mod source;

// What the commands share: checking sets, putting new ones in place, and drawing.
mod check;
mod draw;
mod publish;

// The commands.
pub mod ops;

// The page in the browser, and its server.
#[cfg(feature = "view")]
pub mod view;

pub use error::{Error, Mistake, Result};
pub use geometry::{LayerIndex, Level, Mip, Pixels, Rect, Size, Tiles};
pub use limits::LimitExceeded;
pub use observer::Observer;
pub use project::{ConfigFile, ConfiguredTexture};
pub use texture::MipChain;
pub use tileset::{Layer, Texture, TileSet};
pub use warning::{ModStep, Remedy, Warning};
pub use words::printable;
pub use write::{NewSet, SetBytes};

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
