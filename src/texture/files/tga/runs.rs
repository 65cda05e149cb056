//! A TGA file's stored pixels, whether or not they are packed into runs.

use std::io::{self, BufReader, Read};

use crate::format::stream::Stream;
use crate::storage::Reader;

/// In a run's first byte. The other bits are its length, less one.
const REPEATS: u8 = 0x80;

pub struct StoredPixels<'a> {
    stream: BufReader<Stream<'a, Reader>>,
    has_runs: bool,
    pixel_bytes: usize,
    /// How many pixels the stream still has.
    left: u64,
    /// What the last run had beyond those that were asked for.
    spare: Vec<u8>,
}

impl<'a> StoredPixels<'a> {
    pub fn new(
        stream: BufReader<Stream<'a, Reader>>,
        has_runs: bool,
        pixel_bytes: u8,
        count: u64,
    ) -> Self {
        Self {
            stream,
            has_runs,
            pixel_bytes: pixel_bytes.into(),
            left: count,
            spare: Vec::new(),
        }
    }

    /// The bytes of the next `count` pixels.
    pub fn next(&mut self, count: u64) -> io::Result<Vec<u8>> {
        let length = count as usize * self.pixel_bytes;
        let mut bytes = std::mem::take(&mut self.spare);
        if !self.has_runs {
            bytes.resize(length, 0);
            self.stream.read_exact(&mut bytes)?;
        }
        while bytes.len() < length {
            self.append_run(&mut bytes)?;
        }
        self.spare = bytes.split_off(length);
        Ok(bytes)
    }

    fn append_run(&mut self, bytes: &mut Vec<u8>) -> io::Result<()> {
        let (run_bytes, stored_bytes) = self.start_run()?;
        let start = bytes.len();
        bytes.resize(start + stored_bytes, 0);
        self.stream.read_exact(&mut bytes[start..])?;
        while bytes.len() < start + run_bytes {
            bytes.extend_from_within(start..start + stored_bytes);
        }
        Ok(())
    }

    /// How many bytes the next run stands for, and how many it has.
    fn start_run(&mut self) -> io::Result<(usize, usize)> {
        let mut control = 0;
        self.stream.read_exact(std::slice::from_mut(&mut control))?;
        let count = self.left.min(u64::from(control & !REPEATS) + 1);
        self.left -= count;
        let run_bytes = count as usize * self.pixel_bytes;
        let is_repeated = control & REPEATS != 0;
        let stored_bytes = if is_repeated {
            self.pixel_bytes
        } else {
            run_bytes
        };
        Ok((run_bytes, stored_bytes))
    }

    /// How many bytes the runs take. Only their counts are read.
    pub fn length_of_runs(mut self) -> io::Result<u64> {
        let mut length = 0;
        while self.left > 0 {
            let (_, stored_bytes) = self.start_run()?;
            self.stream.seek_relative(stored_bytes as i64)?;
            length += 1 + stored_bytes as u64;
        }
        Ok(length)
    }
}
