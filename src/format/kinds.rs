//! The small enumerations that the files use.

use std::fmt;

use binrw::binrw;
use serde::{Serialize, Serializer};

/// What a layer's channels mean.
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DataType(pub u32);

impl DataType {
    /// Colour and alpha, in sRGB: the game's Albedo layer.
    pub const R8G8B8A8_SRGB: Self = Self(1);
    /// Four channels of plain data: the game's Normal and Physical layers.
    pub const X8Y8Z8W8: Self = Self(8);
    const X8Y8Z0_TANGENT: Self = Self(2);

    #[rustfmt::skip]
    pub(crate) const NAMES: [&str; 27] = [
        "R8G8B8_SRGB", "R8G8B8A8_SRGB", "X8Y8Z0_TANGENT", "R8G8B8_LINEAR", "R8G8B8A8_LINEAR",
        "X8", "X8Y8", "X8Y8Z8", "X8Y8Z8W8", "X16", "X16Y16", "X16Y16Z16", "X16Y16Z16W16",
        "X32", "X32_FLOAT", "X32Y32", "X32Y32_FLOAT", "X32Y32Z32", "X32Y32Z32_FLOAT",
        "R32G32B32", "R32G32B32_FLOAT", "X32Y32Z32W32", "X32Y32Z32W32_FLOAT",
        "R32G32B32A32", "R32G32B32A32_FLOAT", "R16G16B16_FLOAT", "R16G16B16A16_FLOAT",
    ];

    /// Reads a name in any letter case, or a number, which LSLib takes too.
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        let mut known = Self::NAMES.iter();
        match known.position(|known| known.eq_ignore_ascii_case(name)) {
            Some(index) => Some(Self(index as u32)),
            None => Some(Self(name.parse::<u8>().ok()?.into())),
        }
    }

    /// Whether the colour channels are sRGB, and so must be mixed in linear light.
    pub fn is_srgb(self) -> bool {
        self <= Self::R8G8B8A8_SRGB
    }

    pub(crate) fn is_tangent_normal(self) -> bool {
        self == Self::X8Y8Z0_TANGENT
    }
}

impl fmt::Display for DataType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::NAMES.get(self.0 as usize) {
            Some(name) => f.write_str(name),
            None => write!(f, "{}", self.0),
        }
    }
}

impl Serialize for DataType {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// How a chunk's payload stands for its tile.
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
pub struct Codec(pub u32);

impl Codec {
    /// The tile is one colour.
    pub const UNIFORM: Self = Self(0);
    /// Compressed blocks in LZ4, as Unity is reported to write them.
    pub const BINARY: Self = Self(4);
    /// Compressed blocks, packed as the parameter block says.
    pub const BC: Self = Self(9);
}

impl fmt::Display for Codec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        #[rustfmt::skip]
        const NAMES: [&str; 12] = [
            "uniform", "colour 420", "normal", "raw colour", "binary", "codec 15 colour 420",
            "codec 15 normal", "raw normal", "half", "BC", "multi-channel", "ASTC",
        ];
        write!(
            f,
            "{} ({})",
            self.0,
            NAMES.get(self.0 as usize).unwrap_or(&"unknown")
        )
    }
}

/// A GPU format of 4×4 pixel blocks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum BlockFormat {
    /// Colour, with optional on-or-off alpha (DXT1).
    Bc1,
    /// Colour, with 4-bit alpha (DXT3).
    Bc2,
    /// Colour, with smooth alpha (DXT5). The only one that Baldur's Gate 3 uses.
    Bc3,
    /// One channel.
    Bc4,
    /// Two channels.
    Bc5,
    /// Colour of high dynamic range.
    Bc6h,
    /// Colour and alpha, of high quality.
    Bc7,
    /// Sixteen pixels as they are. Some plain textures have this, and no tile set.
    Uncompressed,
}

impl BlockFormat {
    /// The size of one block in bytes.
    pub fn block_bytes(self) -> usize {
        match self {
            Self::Bc1 | Self::Bc4 => 8,
            Self::Uncompressed => 64,
            _ => 16,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        [
            "BC1",
            "BC2",
            "BC3",
            "BC4",
            "BC5",
            "BC6H",
            "BC7",
            "uncompressed",
        ][self as usize]
    }

    /// Reads names such as `BC3 `, `bc7` and `BC6H`.
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        use BlockFormat::*;
        let all = [Bc1, Bc2, Bc3, Bc4, Bc5, Bc6h, Bc7];
        let start = name.trim().get(..3)?;
        all.into_iter()
            .find(|format| format.name()[..3].eq_ignore_ascii_case(start))
    }
}

impl fmt::Display for BlockFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Serialize for BlockFormat {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
