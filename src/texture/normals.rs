//! Normal maps. An ordinary one has X in red. The game has X in alpha, and does not use red.

use super::{Mips, Picture};
use crate::Result;
use crate::codec::bc;

/// The two kinds of ordinary normal map.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Normals {
    /// Green points down, as in the game. Substance Painter makes these by default.
    DirectX,
    /// Green points up. Blender makes these.
    OpenGl,
}

impl Normals {
    /// How a config spells it.
    pub(crate) const fn word(self) -> &'static str {
        match self {
            Self::DirectX => "directx",
            Self::OpenGl => "opengl",
        }
    }

    /// Turns this kind's green into the game's, and back.
    fn turned(self, green: u8) -> u8 {
        match self {
            Self::DirectX => green,
            Self::OpenGl => u8::MAX - green,
        }
    }

    /// `has_z` is whether the whole map has any blue.
    pub(crate) fn to_game(self, picture: &mut Picture, has_z: bool) {
        picture.map(|[x, y, z, _]| {
            let z = if has_z { z } else { computed_z(x, y) };
            [0, self.turned(y), z, x]
        });
    }

    pub(crate) fn to_ordinary(self, picture: &mut Picture) {
        picture.map(|[_, y, z, x]| [x, self.turned(y), z, u8::MAX]);
    }
}

/// The Z that makes a normal one unit long.
pub fn computed_z(x: u8, y: u8) -> u8 {
    let [x, y] = [x, y].map(|byte| f32::from(byte) / 127.5 - 1.0);
    let z = (1.0 - x * x - y * y).max(0.0).sqrt();
    (z * 127.5 + 127.5).round() as u8
}

/// Why the game would light a Normal layer wrongly.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flaw {
    /// Alpha is blank, and red looks like X.
    Ordinary,
    /// Alpha is blank, and X is nowhere else.
    NoX,
    /// Blue is 0 everywhere.
    NoZ,
}

/// Judges a Normal layer by the pixels of its first mip. A sound one shows it at once.
pub fn flaw_of(mips: &dyn Mips) -> Result<Option<Flaw>> {
    let format = mips.format();
    let mut buffer = Vec::new();
    let mut seen = Seen::default();
    for band in mips.bands(0) {
        let blocks = mips.read_to(0, band, &mut buffer)?;
        for block in blocks.chunks(format.block_bytes()) {
            seen.add(&bc::decode(format, block));
            if seen.has_x && seen.has_z {
                return Ok(None);
            }
        }
    }
    Ok(seen.flaw())
}

#[derive(Default)]
struct Seen {
    pixels: u64,
    red_sum: u64,
    /// Whether some alpha is neither black nor white.
    has_x: bool,
    has_z: bool,
}

impl Seen {
    fn add(&mut self, texels: &bc::Texels) {
        for &[red, _, blue, alpha] in texels {
            self.pixels += 1;
            self.red_sum += u64::from(red);
            self.has_x |= alpha != u8::MIN && alpha != u8::MAX;
            self.has_z |= blue > 0;
        }
    }

    fn flaw(&self) -> Option<Flaw> {
        if self.has_x {
            return (!self.has_z).then_some(Flaw::NoZ);
        }
        // A surface leans left about as much as right, so X is mid-grey on average.
        let mean_red = self.red_sum / self.pixels.max(1);
        if (32..224).contains(&mean_red) {
            Some(Flaw::Ordinary)
        } else {
            Some(Flaw::NoX)
        }
    }
}
