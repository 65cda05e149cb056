//! Hashing and comparing large files, a piece at a time.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;
use twox_hash::XxHash3_128;

use crate::format::FormatError;
use crate::format::read::ReadAt;

/// A piece stays in a core's cache between reading and looking at it.
const STEP_BYTES: u64 = 1 << 17;

/// Reads the piece with that number into `buffer`.
fn piece_of<'a>(
    file: &impl ReadAt,
    number: u64,
    buffer: &'a mut Vec<u8>,
) -> Result<&'a [u8], FormatError> {
    let offset = number * STEP_BYTES;
    buffer.resize(STEP_BYTES.min(file.size() - offset) as usize, 0);
    file.read_into("the file", offset, buffer)?;
    Ok(buffer)
}

pub fn hash_of(file: &impl ReadAt) -> Result<u128, FormatError> {
    let mut hasher = XxHash3_128::new();
    let mut buffer = Vec::new();
    for number in 0..file.size().div_ceil(STEP_BYTES) {
        hasher.write(piece_of(file, number, &mut buffer)?);
    }
    Ok(hasher.finish_128())
}

/// Whether each of `others` has the bytes of `file` at its offset. One that cannot be read has not.
pub fn is_found_in<File: ReadAt + Sync>(
    file: &File,
    others: &[(&File, u64)],
) -> Result<Vec<bool>, FormatError> {
    let verdicts: Vec<_> = others.iter().map(|_| AtomicBool::new(true)).collect();
    let compare = |[ours, theirs]: &mut [Vec<u8>; 2], number: u64| {
        let mut open = others
            .iter()
            .zip(&verdicts)
            .filter(|(_, verdict)| verdict.load(Relaxed))
            .peekable();
        if open.peek().is_none() {
            return Ok(());
        }
        let ours = piece_of(file, number, ours)?;
        theirs.resize(ours.len(), 0);
        for ((other, offset), verdict) in open {
            if other
                .read_into("the file", offset + number * STEP_BYTES, theirs)
                .is_err()
                || ours != theirs
            {
                verdict.store(false, Relaxed);
            }
        }
        Ok::<(), FormatError>(())
    };
    let numbers = (0..file.size().div_ceil(STEP_BYTES)).into_par_iter();
    numbers.try_for_each_init(Default::default, compare)?;
    Ok(verdicts.into_iter().map(AtomicBool::into_inner).collect())
}
