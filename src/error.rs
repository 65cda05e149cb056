//! What can go wrong, in words that say what to do about it.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

use crate::format::FormatError;
use crate::names::{counted, printable, quoted, shown};

/// The result of anything that can fail with an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why vtex could not do its job. The message names the file, what is wrong, and what to do.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or folder could not be read.
    #[error("cannot read {}: {}", shown(path), explained(cause))]
    #[non_exhaustive]
    Read {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A file or folder could not be written. What was there is as it was.
    #[error("cannot write {}: {}", shown(path), explained(cause))]
    #[non_exhaustive]
    Write {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A file is damaged, or not of a kind that vtex reads.
    #[error("{}: {cause}", shown(path))]
    #[non_exhaustive]
    Format {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: FormatError,
    },
    /// A config, or the sources that it names, has mistakes. All of them are listed.
    #[error("{} has {}:{}", shown(path), counted(mistakes.len(), "mistake"), indented(mistakes))]
    #[non_exhaustive]
    Config {
        /// The config.
        path: PathBuf,
        /// In the order of their lines.
        mistakes: Vec<Mistake>,
    },
    /// One texture could not be handled.
    #[error("texture {}: {cause}", quoted(name))]
    #[non_exhaustive]
    Texture {
        /// Its GTex name.
        name: String,
        /// Why not.
        cause: Box<Error>,
    },
    /// A name matches no texture.
    #[error("no texture matches {}; {}", quoted(name), suggested(closest))]
    #[non_exhaustive]
    NoMatch {
        /// The name or pattern that was asked for.
        name: String,
        /// The names that are most like it.
        closest: Vec<String>,
    },
    /// The request cannot be met as it stands.
    #[error("{}", printable(.0))]
    Refused(String),
    /// The [`Observer`](crate::Observer) asked to stop.
    #[error("interrupted; no file was left half written")]
    Cancelled,
}

impl Error {
    pub(crate) fn read(path: &Path, cause: io::Error) -> Self {
        Self::Read {
            path: path.to_owned(),
            cause,
        }
    }

    pub(crate) fn write(path: &Path, cause: io::Error) -> Self {
        Self::Write {
            path: path.to_owned(),
            cause,
        }
    }

    pub(crate) fn in_texture(self, name: &str) -> Self {
        match self {
            Self::Cancelled | Self::Write { .. } => self,
            cause => Self::Texture {
                name: name.to_owned(),
                cause: Box::new(cause),
            },
        }
    }
}

/// Names the file that a parser's error is about.
pub trait InFile<T> {
    fn in_file(self, path: &Path) -> Result<T>;
}

impl<T, E: Into<FormatError>> InFile<T> for Result<T, E> {
    fn in_file(self, path: &Path) -> Result<T> {
        self.map_err(|error| match error.into() {
            FormatError::Io(cause) => Error::read(path, cause),
            cause => Error::Format {
                path: path.to_owned(),
                cause,
            },
        })
    }
}

/// Returns [`Error::Refused`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::Error::Refused(format!($($message)+)))
    };
}
pub(crate) use refuse;

/// One thing that is wrong in a config.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mistake {
    /// The line, counted from 1.
    pub line: u32,
    /// The column, counted from 1, where the XML itself is at fault.
    pub column: Option<u32>,
    /// What is wrong, and what to do.
    pub message: String,
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let column = self
            .column
            .map(|column| format!(", column {column}"))
            .unwrap_or_default();
        write!(
            f,
            "line {}{column}: {}",
            self.line,
            printable(&self.message)
        )
    }
}

fn indented(mistakes: &[Mistake]) -> String {
    mistakes
        .iter()
        .map(|mistake| format!("\n  {mistake}"))
        .collect()
}

fn suggested(closest: &[String]) -> String {
    if closest.is_empty() {
        return "`vtex find` searches for part of a name".to_owned();
    }
    format!(
        "did you mean {}?",
        closest
            .iter()
            .map(|name| quoted(name))
            .collect::<Vec<_>>()
            .join(" or ")
    )
}

/// Words for the failures that users meet, the same on every system.
fn explained(error: &io::Error) -> String {
    use io::ErrorKind::*;
    const WINDOWS_SHARING_ERRORS: [i32; 3] = [32, 33, 1224];
    let is_held = cfg!(windows)
        && error
            .raw_os_error()
            .is_some_and(|code| WINDOWS_SHARING_ERRORS.contains(&code));
    match if is_held { ResourceBusy } else { error.kind() } {
        _ if error.get_ref().is_some() => printable(&error.to_string()).into_owned(),
        NotFound => "it does not exist".to_owned(),
        PermissionDenied | ResourceBusy | ReadOnlyFilesystem => {
            "it is locked or read-only; close the game or whatever has it open, check its permissions, and try again".to_owned()
        }
        StorageFull | QuotaExceeded => "the disk is full; make room and try again".to_owned(),
        _ => error.to_string(),
    }
}
