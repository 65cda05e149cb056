//! What a page file says without its `.gts`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use crate::Result;
use crate::format::Guid;
use crate::source::BarePageFile;

/// A page file that no tile set lists.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct LonePageFile {
    /// Where it is.
    #[serde(serialize_with = "crate::serialized::path")]
    pub path: PathBuf,
    /// The format's version.
    pub version: u32,
    /// The GUID by which its set lists it.
    pub guid: Guid,
    /// A page's size in bytes, going by where its second page starts.
    pub page_size: u32,
    /// Its size in pages.
    pub pages: usize,
    /// How many chunks there are of each codec.
    pub codecs: BTreeMap<String, u64>,
    /// The size of all payloads.
    pub stored_bytes: u64,
}

impl LonePageFile {
    pub(super) fn of(file: &BarePageFile) -> Result<Self> {
        let outline = file.outline()?;
        let mut codecs = BTreeMap::new();
        let mut stored_bytes = 0;
        for chunk in outline.pages.iter().flat_map(|page| &page.chunks) {
            *codecs.entry(format!("codec {}", chunk.codec)).or_default() += 1;
            stored_bytes += u64::from(chunk.size);
        }
        Ok(Self {
            path: file.blob.path().to_owned(),
            version: outline.version,
            guid: outline.guid,
            page_size: outline.page_size,
            pages: outline.pages.len(),
            codecs,
            stored_bytes,
        })
    }
}
