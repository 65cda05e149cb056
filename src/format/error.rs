//! Why bytes are not a valid file.
//!
//! Each message is a clause that follows a colon, and may go on with sentences of advice.

use crate::limits::LimitExceeded;
use crate::words::printable;

/// Why bytes are not a valid file of their format.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// The first bytes are those of another kind of file.
    #[error("it is not {expected}")]
    #[non_exhaustive]
    WrongKind {
        /// What it was read as.
        expected: &'static str,
    },
    /// The format has a version that vtex does not know.
    #[error("it is version {found}, and vtex reads {known}")]
    #[non_exhaustive]
    Version {
        /// The file's version.
        found: u32,
        /// The versions that vtex reads.
        known: &'static str,
    },
    /// A count or an offset leads past the end.
    #[error(
        "it is cut off or damaged, since {what} ({size} bytes at {offset}) would end past byte \
        {available}"
    )]
    #[non_exhaustive]
    OutOfBounds {
        /// The part that does not fit.
        what: &'static str,
        /// Where it starts.
        offset: u64,
        /// Its size in bytes.
        size: u64,
        /// Where the file ends, or the part of it that should hold this.
        available: u64,
    },
    /// The file asks for more than vtex accepts.
    #[error(transparent)]
    Limit(#[from] LimitExceeded),
    /// A value is one that the format does not allow, or that vtex cannot use.
    #[error("{}", printable(.0))]
    Invalid(String),
    /// The bytes could not be fetched.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl FormatError {
    pub(crate) fn invalid(problem: impl ToString) -> Self {
        Self::Invalid(problem.to_string())
    }

    /// For an error in bytes that were taken from `start` in their file.
    pub(crate) fn in_part_at(mut self, start: u64) -> Self {
        if let Self::OutOfBounds {
            offset, available, ..
        } = &mut self
        {
            *offset = offset.saturating_add(start);
            *available = available.saturating_add(start);
        }
        self
    }
}

impl From<binrw::Error> for FormatError {
    fn from(error: binrw::Error) -> Self {
        // binrw's own message is a coloured backtrace.
        match error.root_cause() {
            cause if cause.is_eof() => Self::invalid("it is cut off in the middle of a record"),
            cause => Self::invalid(cause),
        }
    }
}

/// Returns [`FormatError::Invalid`] with a formatted message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err($crate::format::FormatError::Invalid(format!($($message)+)).into());
        }
    };
}
pub(crate) use require;
