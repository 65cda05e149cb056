//! Replaces an archive of one or more parts, so that it appears whole or not at all.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::part_path;
use super::replace::{check_replaceable, copy_whole, move_file, patiently, through_links};
use crate::{Error, Result};

#[derive(Debug, Clone, Copy)]
pub enum Transfer {
    Move,
    Copy,
}

/// New files that wait under hidden names beside their targets. Dropping this removes them.
struct Waiting(Vec<PathBuf>);

impl Drop for Waiting {
    fn drop(&mut self) {
        let Self(files) = self;
        for file in files {
            let _ = fs::remove_file(file);
        }
    }
}

/// Makes `parts`, of which the main one is first, the archive `main`, which has `old_parts` now.
pub fn replace_archive(
    parts: &[PathBuf],
    main: &Path,
    old_parts: &[PathBuf],
    transfer: Transfer,
) -> Result<()> {
    let failed = |error: io::Error| Error::write(main, error);
    check_replaceable(main)?;
    old_parts
        .iter()
        .try_for_each(|part| check_replaceable(part))?;

    // All that can fail for want of room comes before anything is replaced.
    let mut waiting = Waiting(Vec::new());
    let Waiting(files) = &mut waiting;
    for (number, part) in parts.iter().enumerate() {
        let hidden = main.with_file_name(format!(".vtex-part-{}-{number}", std::process::id()));
        let transferred = match transfer {
            Transfer::Move => move_file(part, &hidden),
            Transfer::Copy => copy_whole(part, &hidden),
        };
        transferred.map_err(failed)?;
        files.push(hidden);
    }
    // The old list must never be seen with the new parts.
    if parts.len() > 1 && !old_parts.is_empty() && main.exists() {
        patiently(|| fs::remove_file(through_links(main))).map_err(failed)?;
    }
    for (number, file) in files.iter().enumerate().rev() {
        move_file(file, &through_links(&part_path(main, number))).map_err(failed)?;
    }
    for surplus in old_parts.iter().skip(parts.len() - 1) {
        patiently(|| fs::remove_file(surplus)).map_err(|error| Error::write(surplus, error))?;
    }
    Ok(())
}
