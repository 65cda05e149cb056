//! Warnings about pictures that build, but probably not as their painter means.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::format::BlockFormat;
use crate::geometry::{Pixels, Point};
use crate::words::{counted, listed_paths, shown};

const KEEP_ALPHA: &str = "Save the picture again with its alpha channel, and lock that channel \
    while you paint.";

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum PictureWarning {
    #[error(
        "The colours of {} are marked as multiplied by alpha. vtex never changes BC3, so they \
        will look dark in the game. Save without premultiplied alpha.",
        listed_paths(.0)
    )]
    Premultiplied(Vec<PathBuf>),

    #[error(
        "The config does not use the newest picture: {}. If you painted that file, save it \
        under the name and in the format of the other.",
        .0.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
    )]
    NewerUnused(Vec<NewerPicture>),

    #[error(
        "Alpha was lost in {}: the picture is opaque all over, and its original is not. \
        Cut-outs will be solid in the game. {KEEP_ALPHA}",
        listed_paths(.0)
    )]
    AlphaLost(Vec<PathBuf>),

    #[error(
        "The smaller mips of {} show another picture than the first, and from a distance the game \
        shows those. Save it again with new mipmaps, or with none.",
        listed_paths(.0)
    )]
    StaleMips(Vec<PathBuf>),

    #[error(
        "{} looks like a packed map of occlusion, roughness and metal, and the game wants metal \
        in red and occlusion in blue. If it is one, end its name in _ORM, and do this again.",
        listed_paths(.0)
    )]
    LooksPacked(Vec<PathBuf>),

    #[error("The game will light {} wrongly. {flaw}", listed_paths(pictures))]
    NormalMaps {
        flaw: NormalFlaw,
        pictures: Vec<PathBuf>,
    },

    #[error(
        "The config converts {} from an ordinary normal map, and vtex assumed the DirectX kind. \
        If green points up, as in Blender's maps, change Normals=\"directx\" to \"opengl\" there.",
        listed_paths(.0)
    )]
    AssumedDirectX(Vec<PathBuf>),

    #[error(
        "Before you build again, resize {} to powers of two: {}.",
        counted(.0.len(), "picture"), listed_paths(.0)
    )]
    Unbuildable(Vec<PathBuf>),

    #[error(
        "You saved {} while vtex was at work, so the result may not have that change.",
        listed_paths(.0)
    )]
    SavedMeanwhile(Vec<PathBuf>),

    #[error(
        "Some of what you painted in the mask {} selects no dye slot, so the item will be black \
        there, as at x {}, y {}. Paint it with hard edges, and only in the colours that are listed \
        on the _Colours picture in the mod's Guides folder.",
        shown(picture),
        place.x,
        place.y
    )]
    SelectsNoSlot {
        picture: PathBuf,
        place: Point<Pixels>,
    },

    #[error(
        "The game will not show all the colours of {}, since it has that texture in {format}, \
        which holds only {}.",
        shown(picture),
        channels_of(*format)
    )]
    ChannelsLost {
        picture: PathBuf,
        format: BlockFormat,
    },

    #[error(
        "The transparent places in {} will be black, since the game has that texture in BC1, \
        which keeps no colour there. Fill them in, unless the item is to have holes.",
        shown(.0)
    )]
    HolesAreBlack(PathBuf),
}

fn channels_of(format: BlockFormat) -> &'static str {
    match format {
        BlockFormat::Bc4 => "one channel. Paint it in grey",
        _ => "red and green. Paint it without blue",
    }
}

impl PictureWarning {
    /// One for each kind of flaw.
    pub fn of_normal_maps(
        flawed: impl Iterator<Item = (NormalFlaw, PathBuf)>,
    ) -> impl Iterator<Item = Self> {
        let mut by_flaw = BTreeMap::<_, BTreeSet<PathBuf>>::new();
        for (flaw, picture) in flawed {
            by_flaw.entry(flaw).or_default().insert(picture);
        }
        by_flaw
            .into_iter()
            .map(|(flaw, pictures)| Self::NormalMaps {
                flaw,
                pictures: Vec::from_iter(pictures),
            })
    }
}

/// A file that is named much like a picture of a config, and that nothing reads.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error(
    "{} {} {}",
    shown(unused),
    if *is_newer { "is newer than" } else { "has a painting that is not in" },
    shown(used.file_name().unwrap_or_default().as_ref())
)]
pub struct NewerPicture {
    pub unused: PathBuf,
    pub used: PathBuf,
    pub is_newer: bool,
}

/// Why the game would light a Normal layer wrongly.
#[derive(
    Debug, Clone, Copy, Serialize, Deserialize, PartialEq, Eq, PartialOrd, Ord, thiserror::Error,
)]
pub enum NormalFlaw {
    #[error(
        "That is an ordinary normal map, with X in red, and the game wants X in alpha. To have \
        vtex convert it, add Normals=\"directx\" to its <Layer> in the config, or \
        Normals=\"opengl\" if its green points up, as Blender's does."
    )]
    Ordinary,

    #[error(
        "It is converted as an ordinary normal map, but its red channel is blank. If it has X in \
        alpha already, remove Normals from its <Layer> in the config."
    )]
    ConvertedTwice,

    #[error(
        "Its alpha was lost, all over or where you painted, and the game reads a normal map's X \
        from the alpha channel. {KEEP_ALPHA}"
    )]
    AlphaLost,

    #[error(
        "The game reads a normal map's Z from the blue channel, which is black. Fill that channel \
        with white. If X is in red, add Normals=\"directx\" to its <Layer> in the config instead."
    )]
    NoZ,
}
