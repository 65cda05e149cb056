//! The entries that were last unpacked, since a compressed page file is read a tile at a time.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::{Arc, Mutex};

use crate::Result;
use crate::parallel::lock;

const BUDGET_BYTES: usize = 96 << 20;
/// Smaller files are quick to unpack again, and better unpacked side by side than under a lock.
const WORTH_KEEPING_BYTES: u64 = 1 << 19;

#[derive(Debug, Default)]
pub struct UnpackedCache {
    newest_first: Mutex<VecDeque<UnpackedFile>>,
}

#[derive(Debug)]
struct UnpackedFile {
    path: Arc<Path>,
    bytes: Arc<Vec<u8>>,
}

impl UnpackedCache {
    pub fn get(
        &self,
        path: &Arc<Path>,
        size: u64,
        unpack: impl Fn() -> Result<Vec<u8>>,
    ) -> Result<Arc<Vec<u8>>> {
        if size < WORTH_KEEPING_BYTES {
            return unpack().map(Arc::new);
        }
        let mut files = lock(&self.newest_first);
        let position = files.iter().position(|file| file.path == *path);
        let known = position.and_then(|position| files.remove(position));
        // One always stays: a texture's tiles alternate between its own page file and a shared one.
        while files.len() > 1 && total_bytes(&files) > BUDGET_BYTES {
            files.pop_back();
        }
        let bytes = match known {
            Some(file) => file.bytes,
            None => Arc::new(unpack()?),
        };
        files.push_front(UnpackedFile {
            path: Arc::clone(path),
            bytes: Arc::clone(&bytes),
        });
        Ok(bytes)
    }
}

fn total_bytes(files: &VecDeque<UnpackedFile>) -> usize {
    files.iter().map(|file| file.bytes.len()).sum()
}
