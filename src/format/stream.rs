//! Positioned reads as the stream that decoders want.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use super::read::ReadAt;

pub struct Stream<'a, File: ?Sized> {
    file: &'a File,
    position: u64,
}

pub fn stream<File: ReadAt + ?Sized>(file: &File, position: u64) -> BufReader<Stream<'_, File>> {
    BufReader::with_capacity(1 << 16, Stream { file, position })
}

impl<File: ReadAt + ?Sized> Read for Stream<'_, File> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let start = self.position.min(self.file.size());
        let length = (self.file.size() - start).min(buffer.len() as u64);
        self.file.copy_to(start, &mut buffer[..length as usize])?;
        self.position += length;
        Ok(length as usize)
    }
}

impl<File: ReadAt + ?Sized> Seek for Stream<'_, File> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.file.size().checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
