//! One function for each command. They return reports, and tell progress and warnings to an
//! [`Observer`](crate::Observer).
//!
//! A `source` is a `.gts`; a `.gtp`, meaning the textures in it; a `.pak` or any of its parts;
//! `ARCHIVE.pak/path/inside.gts`; a folder, which is searched for all of these; or `game` or
//! `mods`, which are found on this computer.
//!
//! A name is a GTex name or a readable name, in any letter case, with `*` and `?`. If it is
//! neither, it may be the name or ID of something that uses textures, such as an item.
//!
//! | Command | Function | Takes | Gives |
//! |---|---|---|---|
//! | `info` | [`info()`] | [`InfoOptions`] | [`InfoReport`], [`SetInfo`], [`LayerInfo`], [`TextureInfo`], [`PageFileInfo`], [`PageStats`], [`LonePageFile`] |
//! | `dump` | [`dump()`] |  | [`Dump`] |
//! | `extract` | [`extract()`] | [`ExtractOptions`], [`FileFormat`], [`Naming`], [`Normals`] | [`ExtractReport`], [`ExtractedFile`], [`Outcome`] |
//! | `init` | [`init()`] | [`InitOptions`] | [`InitReport`], [`Placement`], [`Unplaced`] |
//! | `build` | [`build()`], [`build_all()`], [`cache_folder()`] | [`BuildOptions`], [`Compression`], [`MappingsTarget`] | [`BuildReport`], [`SetReport`] |
//! | `merge` | [`merge()`] | [`MergeOptions`] | [`MergeReport`], [`Replacement`] |
//! | `merge --mod` | [`patch()`] | | [`PatchReport`] |
//! | `diff` | [`diff()`] | [`DiffOptions`] | [`DiffReport`], [`ChangedTexture`], [`ChangedLayer`], [`ChangedPixels`] |
//! | `verify` | [`verify()`] |  | [`VerifyReport`], [`Fault`], [`FaultCode`], [`Severity`] |
//! | `preview` | [`preview()`] | [`PreviewOptions`] | [`PreviewReport`] |
//! | `model` | [`model()`] | [`ModelOptions`] | [`ModelReport`] |
//! | `find` | [`find()`], [`find_with()`] | [`FindOptions`] | [`FindReport`], [`FoundTexture`], [`FoundPlainTexture`], [`Route`], [`User`], [`UserKind`], [`DeadEnd`] |
//! | `add` | [`add()`], [`add_new()`] | [`AddOptions`] | [`AddReport`], [`AddedTexture`], [`DyeMask`] |
//! | `status` | [`status()`] | [`StatusOptions`] | [`StatusReport`], [`TextureStatus`], [`PictureStatus`], [`PictureState`], [`OptionStatus`], [`Freshness`], [`NextStep`] |
//! | `pack` | [`pack()`] | [`PackOptions`], [`Editions`] | [`PackReport`], [`PackedOption`], [`LeftOut`], [`Omission`] |
//! | `revert` | [`revert()`] | [`RevertOptions`] | [`RevertReport`] |
//! | `remove` | [`remove()`] | [`RemoveOptions`] | [`RemoveReport`] |
//! | `meta` | [`meta()`] | [`MetaOptions`] | [`MetaReport`] |

mod add;
mod build;
mod diff;
mod dump;
mod extract;
mod find;
mod info;
mod init;
mod merge;
mod meta;
mod model;
mod pack;
mod patch;
mod preview;
mod remove;
mod revert;
mod status;
mod verify;

pub use crate::catalog::{DeadEnd, Route, User, UserKind};
pub use crate::check::{Fault, FaultCode, Severity};
pub use crate::config::grouping::{Placement, Unplaced};
pub use crate::project::contents::{LeftOut, Omission};
pub use crate::project::{ExtractedFile, Outcome, PictureState};
pub use crate::publish::{MappingsTarget, SetReport};
#[cfg(feature = "view")]
pub(crate) use add::add_chosen;
pub use add::{AddOptions, AddReport, AddedTexture, DyeMask, add, add_new};
pub use build::{BuildOptions, BuildReport, build, build_all, cache_folder};
pub use diff::{ChangedLayer, ChangedPixels, ChangedTexture, DiffOptions, DiffReport, diff};
pub use dump::{Dump, dump};
pub use extract::{ExtractOptions, ExtractReport, Naming, extract};
pub use find::{FindOptions, FindReport, FoundPlainTexture, FoundTexture, find, find_with};
pub use info::{
    InfoOptions, InfoReport, LayerInfo, LonePageFile, PageFileInfo, PageStats, SetInfo,
    TextureInfo, info,
};
pub use init::{InitOptions, InitReport, init};
pub use merge::{MergeOptions, MergeReport, Replacement, merge};
pub use meta::{MetaOptions, MetaReport, meta};
pub use model::{ModelOptions, ModelReport, model};
pub use pack::{Editions, PackOptions, PackReport, PackedOption, pack};
pub use patch::{PatchReport, patch};
pub use preview::{PreviewOptions, PreviewReport, preview};
pub use remove::{RemoveOptions, RemoveReport, remove};
pub use revert::{RevertOptions, RevertReport, revert};
pub use status::{
    Freshness, NextStep, OptionStatus, PictureStatus, StatusOptions, StatusReport, TextureStatus,
    status,
};
#[cfg(feature = "view")]
pub(crate) use verify::verify_install;
pub use verify::{VerifyReport, verify};

pub use crate::texture::FileFormat;
pub use crate::texture::normals::Normals;
pub use crate::write::Compression;
