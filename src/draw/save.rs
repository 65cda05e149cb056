//! Saves drawings. One that vtex drew can be drawn again, but any other picture is someone's work.
//!
//! So each ends in a text chunk with a hash of the bytes before it, which no edit leaves true.

use std::path::Path;
use std::sync::Mutex;

use twox_hash::XxHash3_128;

use crate::parallel::lock;
use crate::storage::{Backup, Blob, Output};
use crate::texture::{Picture, PictureFormat};
use crate::{Observer, Result, limits};

/// The chunk that ends every PNG file.
const END: &[u8] = b"\0\0\0\0IEND\xAE\x42\x60\x82";

/// A locked folder for drawings.
pub struct Gallery<'a> {
    output: Output,
    backup: Mutex<Backup>,
    observer: &'a dyn Observer,
}

impl<'a> Gallery<'a> {
    pub fn open(folder: &Path, observer: &'a dyn Observer) -> Result<Self> {
        Ok(Self {
            output: Output::open(folder, observer)?,
            backup: Mutex::default(),
            observer,
        })
    }

    pub fn folder(&self) -> &Path {
        self.output.folder()
    }

    /// `path` is in the folder.
    pub fn save(&self, path: &Path, drawing: Picture) -> Result<()> {
        let mut png = PictureFormat::Png.encode(drawing)?;
        png.truncate(png.len() - END.len());
        png.extend(signed_end(&png));

        let staged = self.output.stage(path)?;
        staged.write_at(0, &png)?;
        if path.exists() && !is_drawing(path) {
            lock(&self.backup).keep(path)?;
        }
        staged.put_in_place()
    }
}

impl Drop for Gallery<'_> {
    fn drop(&mut self) {
        let reason = "A picture that vtex did not draw was in the way.";
        lock(&self.backup).warn(reason, self.observer);
    }
}

/// The signature of `body`, and the end of the file.
fn signed_end(body: &[u8]) -> Vec<u8> {
    let text = format!("Software\0vtex {:032x}", XxHash3_128::oneshot(body));
    let chunk = [b"tEXt", text.as_bytes()].concat();
    let mut checksum = flate2::Crc::new();
    checksum.update(&chunk);
    let length = (text.len() as u32).to_be_bytes();
    [&length[..], &chunk, &checksum.sum().to_be_bytes(), END].concat()
}

fn is_drawing(path: &Path) -> bool {
    let bytes = Blob::loose(path)
        .read_all(limits::PICTURE_FILE_BYTES)
        .unwrap_or_default();
    let body_length = bytes.len().saturating_sub(signed_end(&[]).len());
    let (body, end) = bytes.split_at(body_length);
    end == signed_end(body)
}
