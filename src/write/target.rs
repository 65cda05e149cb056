//! Where a new set's files go: aside in a folder, or into memory.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Mutex;

use crate::Result;
use crate::parallel::lock;
use crate::storage::{Output, StagedFile};

pub trait Target: Sync {
    /// What errors call the file `name`.
    fn path_of(&self, name: &str) -> PathBuf;

    fn create(&self, name: &str) -> Result<Box<dyn TargetFile + '_>>;
}

pub trait TargetFile {
    fn write_at(&self, offset: u64, bytes: &[u8]) -> Result<()>;
}

impl Target for Output {
    fn path_of(&self, name: &str) -> PathBuf {
        self.folder().join(name)
    }

    fn create(&self, name: &str) -> Result<Box<dyn TargetFile + '_>> {
        Ok(Box::new(self.stage(&self.path_of(name))?))
    }
}

impl TargetFile for StagedFile {
    fn write_at(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.write_at(offset, bytes)
    }
}

/// Each file's bytes, by its name.
pub type MemoryFiles = Mutex<BTreeMap<String, Vec<u8>>>;

struct MemoryFile<'a> {
    files: &'a MemoryFiles,
    name: String,
}

impl Target for MemoryFiles {
    fn path_of(&self, name: &str) -> PathBuf {
        name.into()
    }

    fn create(&self, name: &str) -> Result<Box<dyn TargetFile + '_>> {
        Ok(Box::new(MemoryFile {
            files: self,
            name: name.to_owned(),
        }))
    }
}

impl TargetFile for MemoryFile<'_> {
    fn write_at(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        let mut files = lock(self.files);
        let file = files.entry(self.name.clone()).or_default();
        let start = offset as usize;
        file.resize(file.len().max(start + bytes.len()), 0);
        file[start..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }
}
