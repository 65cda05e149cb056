//! FastLZ, which the whole base game is stored in.
//!
//! A stream is a row of instructions, each starting with a control byte. Under 32, that many
//! literals and one more follow. Otherwise its top 3 bits are a match's length less 2, and its low
//! 5 the high bits of the distance less 1. The first control byte is always for literals, and its
//! top bits give the level.

mod decode;
mod encode;

pub use decode::{SLACK, decompress};
pub use encode::Encoder;

const MAX_LITERALS: usize = 32;
/// A length field that is this large goes on in further bytes.
const LONG: usize = 7;
/// In level 2, this distance means that 16 more bits follow.
const FAR: usize = 8192;
