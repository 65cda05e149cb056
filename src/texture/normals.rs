//! Normal maps. An ordinary one has X in red. The game has X in alpha, and does not use red.

use crate::codec::bc::Rgba;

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
    pub(crate) fn to_game(self, pixels: &mut [Rgba], has_z: bool) {
        for pixel in pixels {
            let [x, y, z, _] = *pixel;
            let z = if has_z { z } else { computed_z(x, y) };
            *pixel = [0, self.turned(y), z, x];
        }
    }

    pub(crate) fn to_ordinary(self, pixels: &mut [Rgba]) {
        for pixel in pixels {
            let [_, y, z, x] = *pixel;
            *pixel = [x, self.turned(y), z, u8::MAX];
        }
    }
}

/// The Z that makes a normal one unit long.
pub fn computed_z(x: u8, y: u8) -> u8 {
    let [x, y] = [x, y].map(|byte| f32::from(byte) / 127.5 - 1.0);
    let z = (1.0 - x * x - y * y).max(0.0).sqrt();
    (z * 127.5 + 127.5).round() as u8
}
