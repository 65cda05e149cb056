//! Takes the folders out of sentences, so that a path does not push the reason out of sight.
//!
//! A path can have spaces, so only the disk can tell how far one goes.

use std::path::{Path, PathBuf, is_separator};

use crate::storage::paths;
use crate::words::shown;

/// The text with only the files' own names in it, and the folders or archives that those are in.
pub fn taken_out_of(text: &str) -> (String, Vec<String>) {
    let mut shortened = String::new();
    let mut places = Vec::new();
    let mut rest = text;
    while let Some(length) = rest
        .find([' ', '('])
        .map(|at| at + 1)
        .or((!rest.is_empty()).then_some(rest.len()))
    {
        if let Some((place, after)) = split_place(rest) {
            if !places.contains(&place) {
                places.push(place);
            }
            rest = after;
        } else {
            shortened += &rest[..length];
            rest = &rest[length..];
        }
    }
    (shortened, places)
}

/// `None` unless `text` starts with a whole path.
fn split_place(text: &str) -> Option<(String, &str)> {
    // Asking for a path on the network would reach out to whatever host a stranger's file names.
    let is_remote = text.chars().take(2).all(is_separator);
    if !Path::new(text).is_absolute() || is_remote {
        return None;
    }
    let ends = text
        .match_indices(is_separator)
        .map(|(at, _)| at + 1)
        .skip(1);
    let end = ends
        .take_while(|&end| Path::new(&text[..end - 1]).exists())
        .last()?;
    let (place, rest) = (Path::new(&text[..end - 1]), &text[end..]);
    if place.is_file() {
        let inside = rest.split(' ').next().unwrap_or_default();
        let start = inside.rfind(is_separator).map_or(0, |at| at + 1);
        return Some((shown(place), &rest[start..]));
    }
    let is_named = |folder: &PathBuf| {
        let after = rest.strip_prefix(&paths::file_name(folder));
        after.is_some_and(|after| {
            matches!(
                after
                    .trim_start_matches(['.', ',', ':', ')'])
                    .chars()
                    .next(),
                None | Some(' ')
            )
        })
    };
    let named = paths::folders_in(place).into_iter().find(is_named);
    Some((shown(named.as_deref().unwrap_or(place)), rest))
}
