//! The parts of errors' messages that take some work.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::Mistake;
use crate::names::hint;
use crate::words::{listed_names, printable, quoted, shown};

pub const GUARDED: &str = "the system lets no file be made there. On Windows, Controlled Folder \
    Access does that in Documents. Allow vtex in Windows Security, or work in another folder";

/// `text` with the full stop that it may lack.
pub fn ended(text: impl fmt::Display) -> String {
    let mut text = text.to_string();
    if !text.ends_with(['.', '?']) {
        text.push('.');
    }
    text
}

pub fn indented(mistakes: &[Mistake]) -> String {
    let lines = mistakes.iter().map(|mistake| format!("\n  {mistake}"));
    lines.collect()
}

pub fn lines(paths: &[PathBuf]) -> String {
    paths
        .iter()
        .map(|path| format!("\n  {}", shown(path)))
        .collect()
}

pub fn how_to_set(variable: &str, what: &str, on_windows: &str) -> String {
    let how = if cfg!(windows) {
        format!("run `setx {variable} \"{on_windows}\"` with your own path, and open a new window")
    } else {
        format!("run `export {variable}=\"/the/whole/path\"`")
    };
    format!(
        "Set {variable} to {what}: {how}. Without that variable, `vtex view` asks for the folder, \
        and remembers it."
    )
}

pub fn languages(known: &[String]) -> String {
    if known.is_empty() {
        return "There are no texts at all.".to_owned();
    }
    format!("Use one of {}.", printable(&known.join(", ")))
}

pub fn suggested(closest: &[String]) -> String {
    if closest.is_empty() {
        return "To search for part of a name, use `vtex find`.".to_owned();
    }
    let names: Vec<_> = closest.iter().map(|name| quoted(name)).collect();
    format!("Did you mean {}?", names.join(" or "))
}

pub fn offered(names: &[String]) -> String {
    if names.is_empty() {
        return "It has no textures at all.".to_owned();
    }
    format!("It has {}.", listed_names(names))
}

pub fn choices(given: &str, known: &[String]) -> String {
    hint(given, &Vec::from_iter(known.iter().map(String::as_str)))
}

pub fn options(given: &str, known: &[String], folder: &Path) -> String {
    if known.is_empty() {
        return format!(
            "To make it, save the pictures that differ in {}.",
            shown(folder)
        );
    }
    choices(given, known)
}

/// Whether Windows says that another program has the file open.
pub fn is_held_open(error: &io::Error) -> bool {
    const SHARING_ERRORS: [i32; 3] = [32, 33, 1224];
    let code = error.raw_os_error();
    cfg!(windows) && code.is_some_and(|code| SHARING_ERRORS.contains(&code))
}

/// Words for the failures that users meet, the same on every system.
pub fn explained(error: &io::Error) -> String {
    use io::ErrorKind::*;
    const LOCKED: &str = "it is locked or read-only. Close the game or whatever has it open, \
        check its permissions, and try again";
    let has_own_words = error.get_ref().is_some();
    ended(match error.kind() {
        _ if has_own_words => printable(&error.to_string()).into_owned(),
        _ if is_held_open(error) => LOCKED.to_owned(),
        PermissionDenied | ResourceBusy | ReadOnlyFilesystem => LOCKED.to_owned(),
        NotFound => "it does not exist".to_owned(),
        StorageFull | QuotaExceeded => "the disk is full. Make room, and try again".to_owned(),
        _ => error.to_string(),
    })
}
