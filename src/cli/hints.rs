//! Pointers for the slips that people make on a command line. They follow a failure.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use vtex::Error;

use super::shell::path as argument;
use crate::words::{quoted, shown};

/// The most words that one path is taken to have been split into.
const MAX_WORDS_OF_A_PATH: usize = 12;

/// The words of the command line, after the program's name.
pub struct CommandLine {
    words: Vec<String>,
}

impl CommandLine {
    pub fn new(arguments: impl Iterator<Item = OsString>) -> Self {
        let words = arguments
            .skip(1)
            .map(|word| word.to_string_lossy().into_owned());
        Self {
            words: words.collect(),
        }
    }

    fn has_command(&self, commands: &[&str]) -> bool {
        self.words
            .iter()
            .any(|word| commands.contains(&word.as_str()))
    }

    /// For any failure, even one to make sense of the line.
    pub fn hint(&self) -> Option<String> {
        self.stray_quote()
            .or_else(|| self.input_taken_for_mappings())
            .or_else(|| self.split_path())
    }

    pub fn hint_for(&self, error: &Error) -> Option<String> {
        self.hint().or_else(|| match error {
            Error::NoVirtualTexture { found, .. }
                if found.has_plain_textures
                    && self.has_command(&["add", "extract"])
                    && !self.has_command(&["--plain"]) =>
            {
                Some("To get plain textures, run this again with --plain.".to_owned())
            }
            Error::NoMatch { name, .. } if self.has_command(&["add"]) => picture_given_to_add(name),
            Error::NoMatch { name, .. } => path_given_as_name(name),
            Error::Read { path, .. } if !path.exists() => {
                self.swapped(path).or_else(|| folder_without_config(path))
            }
            Error::Read { path, .. } | Error::Format { path, .. } | Error::Config { path, .. } => {
                self.wrong_kind(path)
            }
            _ => None,
        })
    }

    /// For a file that was given, and that `verify` could not read.
    pub fn wrong_kind(&self, path: &Path) -> Option<String> {
        let is_it = |word: &String| Path::new(word).canonicalize().ok() == path.canonicalize().ok();
        if !path.is_file() || !self.words.iter().any(is_it) {
            return None;
        }
        let wants_config = self.has_command(&["build"]);
        let wants_folder = self.has_command(&["init"]);
        let takes_config = self.has_command(&["build", "merge", "diff", "verify", "view"]);
        let advice = match extension(path).as_str() {
            _ if wants_folder => "is a file. Give the folder that has your pictures",
            "gts" | "gtp" | "pak" if wants_config => {
                "is already built. Use `vtex extract` to get its pictures and a config for them"
            }
            "xml" if !takes_config => {
                "is a config. Run `vtex build` on it, and then give the .gts or the mod's folder"
            }
            "dds" | "png" | "tga" | "tif" | "tiff" | "jpg" | "jpeg" | "psd" => {
                "is a picture. To build pictures into a tile set, run `vtex init` on their folder"
            }
            "zip" | "rar" | "7z" => "is a download. Unzip it, and give the .pak that is inside",
            "json" | "lsx" | "lsf" if !self.follows("--mappings", path) => {
                "is only one of a mod's files. Give the mod's folder"
            }
            "exe" => "is a program. Give the game's Data folder",
            _ => return None,
        };
        Some(format!("{} {advice}.", shown(path)))
    }

    fn follows(&self, flag: &str, path: &Path) -> bool {
        self.value_of(flag)
            .is_some_and(|value| Path::new(value) == path)
    }

    fn value_of(&self, flag: &str) -> Option<&str> {
        let position = self.words.iter().position(|word| word == flag)?;
        self.words.get(position + 1).map(String::as_str)
    }

    /// To Windows, the `\"` of `"Data\"` is a quote that is part of the path.
    fn stray_quote(&self) -> Option<String> {
        let (path, _) = self.words.iter().find_map(|word| word.split_once('"'))?;
        // A name can have a quote in it too.
        let is_path = Path::new(path).exists() || path.contains(['/', '\\']);
        is_path.then(|| {
            format!(
                "The path {0} ends in a stray quote, because Windows misreads \\\" at the end of \
                a path. Leave out the last backslash, and write {0}.",
                quoted(path)
            )
        })
    }

    /// `--mappings` takes the word after it for its file.
    pub fn input_taken_for_mappings(&self) -> Option<String> {
        let value = Path::new(self.value_of("--mappings")?);
        let is_an_input =
            value.is_dir() || ["xml", "gts", "gtp", "pak"].contains(&extension(value).as_str());
        is_an_input.then(|| {
            format!(
                "--mappings took {0} for the file to write the mappings to. Put it last, as in \
                `{0} --mappings`.",
                argument(value)
            )
        })
    }

    /// A path with spaces, and without quotes, arrives as several words.
    fn split_path(&self) -> Option<String> {
        for start in 1..self.words.len() {
            let mut joined = self.words[start].clone();
            for word in self.words[start + 1..].iter().take(MAX_WORDS_OF_A_PATH) {
                joined = format!("{joined} {word}");
                if Path::new(&joined).exists() {
                    return Some(format!(
                        "A path with spaces needs quotes around it: {}.",
                        quoted(&joined)
                    ));
                }
            }
        }
        None
    }

    /// The SOURCE is `missing`, but a later word would do as one.
    fn swapped(&self, missing: &Path) -> Option<String> {
        if !self.has_command(&["info", "find", "extract", "preview"]) {
            return None;
        }
        let position = self
            .words
            .iter()
            .position(|word| Path::new(word) == missing)?;
        let mut pairs = self.words[position..].windows(2);
        let exists = |word: &str| ["game", "mods"].contains(&word) || Path::new(word).exists();
        let is_source = |pair: &&[String]| !pair[0].starts_with('-') && exists(&pair[1]);
        let source = PathBuf::from(&pairs.find(is_source)?[1]);
        Some(format!(
            "The SOURCE comes first, and then the name: `{} {}`.",
            argument(&source),
            argument(missing)
        ))
    }
}

fn path_given_as_name(name: &str) -> Option<String> {
    let path = Path::new(name);
    let looks_like_path = path.exists() || name.contains(['/', '\\']) || extension(path) == "png";
    looks_like_path.then(|| {
        format!(
            "{0} looks like a path, but it stands where a texture's name belongs. This command \
            takes one SOURCE. To write to that path, put -o before it: `-o {0}`.",
            argument(path)
        )
    })
}

fn picture_given_to_add(name: &str) -> Option<String> {
    let hint = if Path::new(name).exists() {
        "To add your own pictures, put --new before them. To take textures from there, put --from."
    } else {
        "A name of several words needs quotes around it. `vtex find game TEXT` searches for names."
    };
    Some(hint.to_owned())
}

fn folder_without_config(missing: &Path) -> Option<String> {
    let folder = missing.parent().filter(|folder| folder.is_dir())?;
    missing.ends_with("VTexConfig.xml").then(|| {
        format!(
            "To write a config for the pictures in a folder, run `vtex init {}`.",
            argument(folder)
        )
    })
}

fn extension(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_ascii_lowercase()
}
