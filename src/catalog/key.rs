//! What things refer to each other by.

use serde::{Deserialize, Serialize};

use crate::format::resource::ResourceNode;
use crate::names::folded;

const NO_ID: &str = "00000000-0000-0000-0000-000000000000";

/// The hash of an ID, a handle or a name, in any letter case. The game has millions of links.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Key(u64);

impl Key {
    pub fn of(text: &str) -> Self {
        let hash = twox_hash::XxHash3_128::oneshot;
        let is_folded = text
            .bytes()
            .all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase());
        if is_folded {
            Self(hash(text.as_bytes()) as u64)
        } else {
            Self(hash(folded(text).as_bytes()) as u64)
        }
    }

    /// What `attribute` refers to, unless it is absent or blank.
    pub fn in_attribute<'a>(node: impl ResourceNode<'a>, attribute: &str) -> Option<Self> {
        let text = node.spelt(attribute)?;
        (!text.is_empty() && text != NO_ID).then(|| Self::of(&text))
    }
}
