//! What can go wrong, in words that say what to do about it.
//!
//! [`Error::Refused`] is for the failures that have always had it. A new kind of failure gets a
//! variant that carries its values.

mod phrases;

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

use phrases::{
    GUARDED, choices, explained, how_to_set, indented, languages, lines, offered, options,
    suggested,
};
pub use phrases::{ended, is_held_open};

use crate::format::FormatError;
use crate::user::DeadEnd;
use crate::warning::{ModWarning, Remedy};
use crate::words::{counted, listed, printable, quoted, shown};

/// The result of anything that can fail with an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why vtex could not do its job. The message names the file, what is wrong, and what to do.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or folder could not be read.
    #[error("vtex cannot read {}: {}", shown(path), explained(cause))]
    #[non_exhaustive]
    Read {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A file or folder could not be written. What was there is as it was.
    #[error("vtex cannot write {}: {}", shown(path), explained(cause))]
    #[non_exhaustive]
    Write {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A file is damaged, or not of a kind that vtex reads.
    #[error("vtex cannot use {}: {}", shown(path), ended(cause))]
    #[non_exhaustive]
    Format {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: FormatError,
    },
    /// A config, or the pictures that it names, has mistakes. All of them are listed.
    #[error("{} has {}:{}", shown(path), counted(mistakes.len(), "mistake"), indented(mistakes))]
    #[non_exhaustive]
    Config {
        /// The config.
        path: PathBuf,
        /// In the order of their lines.
        mistakes: Vec<Mistake>,
    },
    /// One texture could not be handled.
    #[error("Texture {}: {cause}", quoted(name))]
    #[non_exhaustive]
    Texture {
        /// Its GTex name.
        name: String,
        /// Why not.
        cause: Box<Error>,
    },
    /// A name matches no texture.
    #[error("No texture matches {}. {}", quoted(name), suggested(closest))]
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
    #[error("vtex was interrupted. No file was left half written.")]
    Cancelled,
    /// The only tile sets that there are have been deleted by an archive of higher priority.
    #[error(
        "The game sees no tile set here, because {} deletes {}. To read that set all the same, \
        give its path as the SOURCE.",
        shown(archive),
        shown(set)
    )]
    #[non_exhaustive]
    SetDeleted {
        /// The first of the sets.
        set: PathBuf,
        /// The archive that deletes it.
        archive: PathBuf,
    },
    /// A name matches only textures of an archived set that a loose file hides.
    #[error(
        "The game does not see {}, because the loose file {} hides the tile set that has it. To \
        get it all the same, give {} as the SOURCE.",
        quoted(name),
        shown(hidden_by),
        shown(set)
    )]
    #[non_exhaustive]
    TextureHidden {
        /// The name or pattern that was asked for.
        name: String,
        /// The set that has it.
        set: PathBuf,
        /// The loose file at the same path.
        hidden_by: PathBuf,
    },
    /// A mod has a config, but its tile set is not there.
    #[error(
        "The tile set of {} has not been built yet. Run `vtex build` on that config first.",
        shown(config)
    )]
    #[non_exhaustive]
    NotBuilt {
        /// The config.
        config: PathBuf,
    },
    /// Two configs of one build would write the same tile set.
    #[error(
        "{} and {} would both be built into {}. Give one of them another Name, or build only the \
        one that you want.",
        shown(first),
        shown(second),
        shown(set)
    )]
    #[non_exhaustive]
    SameOutput {
        /// One config.
        first: PathBuf,
        /// The other.
        second: PathBuf,
        /// The `.gts` that both describe.
        set: PathBuf,
    },
    /// The source `game` is wanted, and the game is not where it usually is.
    #[error(
        "vtex cannot find Baldur's Gate 3. It looked in:{}\n{}",
        lines(looked_in),
        how_to_set("VTEX_GAME", "the game's folder", r"D:\Games\Baldurs Gate 3")
    )]
    #[non_exhaustive]
    GameNotFound {
        /// The folders that it is not in.
        looked_in: Vec<PathBuf>,
    },
    /// The player's `Mods` folder is wanted, and is not where it usually is.
    #[error(
        "vtex cannot find your Mods folder. If the game has never run, start it once. vtex looked \
        in:{}\n{}",
        lines(looked_in),
        how_to_set(
            "VTEX_USER",
            "the folder that has Mods and PlayerProfiles",
            r"D:\My BG3"
        )
    )]
    #[non_exhaustive]
    UserFolderNotFound {
        /// The folders that do not exist.
        looked_in: Vec<PathBuf>,
    },
    /// The source has no texts in the language that was asked for.
    #[error(
        "There are no texts in {} here. {}",
        quoted(language),
        languages(known)
    )]
    #[non_exhaustive]
    NoSuchLanguage {
        /// What was asked for.
        language: String,
        /// Those that there are.
        known: Vec<String>,
    },
    /// A name is that of something in the game, which has no virtual texture.
    #[error("{found}")]
    #[non_exhaustive]
    NoVirtualTexture {
        /// What it is, and what it has instead.
        found: DeadEnd,
    },
    /// A bank names a texture's or a mesh's file, which no archive or folder of the source has.
    #[error("The file of {} is not there: {}.", quoted(name), printable(file))]
    #[non_exhaustive]
    AssetMissing {
        /// What the file is of.
        name: String,
        /// Its path from the game's `Data`.
        file: String,
    },
    /// A name leads only to textures that are in no tile set of the source.
    #[error(
        "{} leads to {}, but no tile set here has that. Ask for it by that name, with `game` or \
        `mods` as the SOURCE.",
        quoted(name),
        listed(gtex_names.iter().map(|gtex| quoted(gtex)))
    )]
    #[non_exhaustive]
    TexturesElsewhere {
        /// The name or pattern that was asked for.
        name: String,
        /// Where it leads.
        gtex_names: Vec<String>,
    },
    /// A folder cannot be used as a mod's.
    #[error("{} cannot be used as a mod's folder: {reason}", shown(folder))]
    #[non_exhaustive]
    NotAMod {
        /// The folder.
        folder: PathBuf,
        /// Why not, and what to do.
        reason: String,
    },
    /// A file cannot go into an archive.
    #[error("{} cannot be packed: {reason}", shown(path))]
    #[non_exhaustive]
    Unpackable {
        /// The file.
        path: PathBuf,
        /// Why not, and what to do.
        reason: String,
    },
    /// An archive would replace a file that is not an earlier version of the same mod.
    #[error(
        "{} is already there, and is not this mod, so vtex leaves it alone. If it is an earlier try \
        of yours, delete it.",
        shown(path)
    )]
    #[non_exhaustive]
    AnotherMod {
        /// The file that is in the way.
        path: PathBuf,
        /// What else can be done.
        remedy: Option<Remedy>,
    },
    /// A mod's `meta.lsx` names another Folder than the one that it is in.
    #[error("{}", ModWarning::FolderDisagrees { stated: stated.clone(), actual: actual.clone() })]
    #[non_exhaustive]
    FolderDisagrees {
        /// What the file says.
        stated: String,
        /// The folder's name.
        actual: String,
        /// What can be done.
        remedy: Box<Remedy>,
    },
    /// A name matches none of a mod's textures.
    #[error(
        "{} has no texture {}. {}",
        shown(folder),
        quoted(name),
        offered(names)
    )]
    #[non_exhaustive]
    NotInMod {
        /// The mod's folder.
        folder: PathBuf,
        /// The name or pattern that was asked for.
        name: String,
        /// The mod's textures, those that are most like it first.
        names: Vec<String>,
    },
    /// A picture is to be made anew, and there is nothing to make it from.
    #[error(
        "{} has no original in the mod or in the game, so vtex cannot make it anew.",
        shown(picture)
    )]
    #[non_exhaustive]
    NoOriginal {
        /// The picture.
        picture: PathBuf,
    },
    /// A mod cannot be renamed, because that would put two files in one place.
    #[error(
        "{} is in the way of {}. Move one of them away.",
        shown(path),
        shown(of)
    )]
    #[non_exhaustive]
    InTheWay {
        /// The file that is there.
        path: PathBuf,
        /// The one that is to take its place.
        of: PathBuf,
    },
    /// A mod cannot be given some name as its Folder.
    #[error("The mod's Folder cannot be {}: {reason}", quoted(name))]
    #[non_exhaustive]
    NotAFolderName {
        /// What was given.
        name: String,
        /// Why not, and what to do.
        reason: String,
    },
    /// A text is not a mod's version.
    #[error(
        "{} is not a version. Give up to four numbers, as in 1.2 or 1.2.0.0. The first can be at most \
        127, the second 255, and the third 65535.",
        quoted(text)
    )]
    #[non_exhaustive]
    NotAVersion {
        /// What was given.
        text: String,
    },
    /// The viewer cannot take connections.
    #[error(
        "The viewer cannot listen on port {port}: {cause}. Leave out --port, and vtex picks a \
        free one."
    )]
    #[non_exhaustive]
    CannotListen {
        /// The port that was asked for, or 0 for any.
        port: u16,
        /// Why not.
        cause: io::Error,
    },
    /// The viewer was asked to change a mod that reaches out of its work folder.
    #[error(
        "{} leads out of {}, and the viewer writes only in there. Use `vtex add` and `vtex pack` \
        for this mod.",
        shown(path),
        shown(work)
    )]
    #[non_exhaustive]
    OutsideWork {
        /// The link, or the config that names a place outside.
        path: PathBuf,
        /// The work folder.
        work: PathBuf,
    },
    /// A mod is not in a patch. The others are.
    #[error(
        "The mod {} ({}) is left out. {cause} Disable it, or get a fresh copy and make the patch \
        again: while it is enabled, Script Extender still joins its tile sets with the patch.",
        quoted(name),
        shown(path)
    )]
    #[non_exhaustive]
    LeftOutOfPatch {
        /// What mod managers call it.
        name: String,
        /// Its archive or its folder.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// No mod that could go into a patch has a texture.
    #[error("No enabled mod here maps a virtual texture, so there is nothing to patch.")]
    NothingToPatch,
    /// None of the files that were given is a picture that belongs to a texture.
    #[error("There is no picture that can be placed. {reason}")]
    #[non_exhaustive]
    NoPictures {
        /// What is wrong with the first file.
        reason: String,
    },
    /// A plain texture was asked for, which is a file of the mod itself.
    #[error(
        "{} is your mod's own file, and is packed as it is. Paint that.",
        shown(path)
    )]
    #[non_exhaustive]
    OwnFile {
        /// The DDS file.
        path: PathBuf,
    },
    /// A mod has no option of that name.
    #[error(
        "The mod has no option {}. {}",
        quoted(name),
        options(name, known, folder)
    )]
    #[non_exhaustive]
    NoSuchOption {
        /// What was asked for.
        name: String,
        /// Those that there are.
        known: Vec<String>,
        /// The folder that it would have.
        folder: PathBuf,
    },
    /// A name leads to nothing that can be drawn.
    #[error("{} leads to no mesh here.", quoted(name))]
    #[non_exhaustive]
    NoMesh {
        /// That of a thing, or of a texture that nothing shows.
        name: String,
    },
    /// An item has no look for that race.
    #[error(
        "The race {} does not wear {}. {}",
        quoted(race),
        quoted(item),
        choices(race, known)
    )]
    #[non_exhaustive]
    NoSuchRace {
        /// What was asked for.
        race: String,
        /// The item's name.
        item: String,
        /// The races that wear it.
        known: Vec<String>,
    },
    /// A function of the library was given a value that it cannot take.
    #[error("{reason}")]
    #[non_exhaustive]
    BadArgument {
        /// The name of the parameter or the field.
        argument: &'static str,
        /// Why not.
        reason: String,
    },
}

impl Error {
    /// What vtex can do about it.
    pub fn remedies(&self) -> Vec<&Remedy> {
        match self {
            Self::Config { mistakes, .. } => mistakes
                .iter()
                .flat_map(|mistake| &mistake.remedies)
                .collect(),
            Self::Texture { cause, .. } => cause.remedies(),
            Self::AnotherMod { remedy, .. } => remedy.iter().collect(),
            Self::FolderDisagrees { remedy, .. } => vec![remedy],
            _ => Vec::new(),
        }
    }

    pub(crate) fn bad_argument(argument: &'static str, reason: String) -> Self {
        Self::BadArgument { argument, reason }
    }

    pub(crate) fn read(path: &Path, mut cause: io::Error) -> Self {
        if cause.kind() == io::ErrorKind::NotFound && path.is_symlink() {
            cause = io::Error::new(cause.kind(), "it is a link that leads nowhere");
        }
        let path = path.to_owned();
        Self::Read { path, cause }
    }

    pub(crate) fn write(path: &Path, mut cause: io::Error) -> Self {
        // vtex makes the folders that it needs, so "not found" is how a guard says no.
        let has_place = || {
            let whole = std::path::absolute(path).unwrap_or_default();
            whole.ancestors().skip(1).any(Path::is_dir)
        };
        if cause.kind() == io::ErrorKind::NotFound && has_place() {
            cause = io::Error::new(cause.kind(), GUARDED);
        }
        let path = path.to_owned();
        Self::Write { path, cause }
    }

    pub(crate) fn format(path: &Path, cause: impl Into<FormatError>) -> Self {
        let path = path.to_owned();
        match cause.into() {
            FormatError::Io(cause) => Self::Read { path, cause },
            cause => Self::Format { path, cause },
        }
    }

    /// The file that could not be read or written.
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::Read { path, .. } | Self::Write { path, .. } | Self::Format { path, .. } => {
                Some(path)
            }
            _ => None,
        }
    }

    /// The file that was to be read, if it is not there.
    pub(crate) fn missing_file(&self) -> Option<&Path> {
        match self {
            Self::Read { path, cause } if cause.kind() == io::ErrorKind::NotFound => Some(path),
            Self::Texture { cause, .. } => cause.missing_file(),
            _ => None,
        }
    }

    /// A full disk would fail all that follows, unlike one locked file.
    pub(crate) fn spoils_the_rest(&self) -> bool {
        match self {
            Self::Write { cause, .. } => cause.kind() != io::ErrorKind::PermissionDenied,
            other => matches!(other, Self::Cancelled),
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
        self.map_err(|cause| Error::format(path, cause))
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
    /// What vtex can do about it.
    pub remedies: Vec<Remedy>,
    /// The picture that it is about, if it is about one.
    pub picture: Option<PathBuf>,
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}", self.line)?;
        if let Some(column) = self.column {
            write!(f, ", column {column}")?;
        }
        write!(f, ": {}", ended(printable(&self.message)))
    }
}
