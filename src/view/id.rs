//! What the page calls things by.

use std::fmt::Debug;

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

/// A hash that stands for something in an address, so that no request need hold a path.
///
/// It has 48 bits, which a number in JavaScript holds exactly.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Id(u64);

impl Id {
    pub fn of(value: impl Debug) -> Self {
        let hash = XxHash3_128::oneshot(format!("{value:?}").as_bytes());
        Self(hash as u64 >> 16)
    }
}
