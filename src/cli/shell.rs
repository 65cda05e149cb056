//! Words of a command that is printed to be copied, quoted for the user's shell.

use std::env;
use std::path::Path;

use crate::words::{printable, shown};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Dialect {
    Posix,
    PowerShell,
    Cmd,
}

impl Dialect {
    /// Git Bash sets `MSYSTEM`, and only cmd sets `PROMPT`.
    fn of_the_user() -> Self {
        if !cfg!(windows) || env::var_os("MSYSTEM").is_some() {
            Self::Posix
        } else if env::var_os("PROMPT").is_some() {
            Self::Cmd
        } else {
            Self::PowerShell
        }
    }

    fn quote(self, word: &str) -> String {
        let is_plain = |c: char| {
            c.is_alphanumeric() || "_-./:+".contains(c) || (c == '\\' && self != Self::Posix)
        };
        if !word.is_empty() && word.chars().all(is_plain) {
            return word.to_owned();
        }
        match self {
            Self::Posix if word.contains(['$', '`', '"', '\\', '!']) => {
                format!("'{}'", word.replace('\'', r"'\''"))
            }
            Self::PowerShell if word.contains(['$', '`', '"']) => {
                format!("'{}'", word.replace('\'', "''"))
            }
            // Between quotes, cmd has no way to keep %NAME% from being a variable.
            Self::Cmd => format!("\"{}\"", word.replace('%', "\"^%\"")),
            _ => format!("\"{word}\""),
        }
    }
}

pub fn word(text: &str) -> String {
    Dialect::of_the_user().quote(&printable(text))
}

/// One that starts with a dash would be taken for a flag.
pub fn path(path: &Path) -> String {
    match shown(path) {
        text if text.is_empty() => ".".to_owned(),
        text if text.starts_with('-') => word(&shown(&Path::new(".").join(path))),
        text => word(&text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shells_of_windows_get_their_own_quotes() {
        assert_eq!(Dialect::PowerShell.quote("$it's"), "'$it''s'");
        assert_eq!(Dialect::PowerShell.quote("a;b"), "\"a;b\"");
        assert_eq!(Dialect::PowerShell.quote(r"D:\Mods"), r"D:\Mods");
        assert_eq!(Dialect::Cmd.quote("$x & y"), "\"$x & y\"");
        assert_eq!(Dialect::Cmd.quote("5%"), "\"5\"^%\"\"");
    }
}
