//! Warnings about what a SOURCE or a NAME stands for.

use std::path::PathBuf;

use crate::limits::LimitExceeded;
use crate::words::{counted, listed, listed_names, printable, quoted, shown};

/// A `cause` is the message of the error that was passed over.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum SourceWarning {
    #[error("{cause} It is skipped.")]
    Skipped { cause: String },

    #[error("{cause} Its readable names are left out.")]
    NamesUnread { cause: String },

    #[error("{cause} All mods are taken to be enabled.")]
    LoadOrderUnread { cause: String },

    #[error(
        "There is no load order for {}, so vtex takes all its mods to be enabled, in the order of \
        their names.", shown(.0)
    )]
    NoLoadOrder(PathBuf),

    #[error(
        "The mod {} maps {}, which its tile set lacks. That stays black, as it is without a patch.",
        quoted(mod_name),
        listed_names(textures)
    )]
    Unfilled {
        mod_name: String,
        textures: Vec<String>,
    },

    #[error("Some names cannot be followed, because {0}.")]
    TooManyLinks(LimitExceeded),

    #[error(
        "The files of {} take only {} KiB, but its textures unpack to {} MiB. That is usual only \
        if they are mostly flat colour.",
        shown(set), stored_bytes >> 10, claimed_bytes >> 20
    )]
    SurprisingGrowth {
        set: PathBuf,
        stored_bytes: u64,
        claimed_bytes: u64,
    },

    #[error(
        "{} lists {} more than once. vtex is using the last.",
        shown(set),
        listed_names(textures)
    )]
    ListedTwice { set: PathBuf, textures: Vec<String> },

    #[error(
        "A mod's tile set hides the game's own texture: vtex is using {} from {}. To get the \
        game's, give {} as the SOURCE.",
        listed_names(textures),
        shown(used),
        shown(hidden)
    )]
    HidesTheGames {
        textures: Vec<String>,
        used: PathBuf,
        hidden: PathBuf,
    },

    #[error(
        "Two tile sets have the same texture: vtex is using {} from {}. To get the one that this \
        hides, give {} as the SOURCE.",
        listed_names(textures),
        shown(used),
        shown(hidden)
    )]
    InTwoSets {
        textures: Vec<String>,
        used: PathBuf,
        hidden: PathBuf,
    },

    #[error(
        "Two configs have the same texture: vtex is using {} from {}, which hides the one in {}.",
        quoted(texture),
        shown(used),
        shown(hidden)
    )]
    InTwoConfigs {
        texture: String,
        used: PathBuf,
        hidden: PathBuf,
    },

    #[error(
        "The loose file {} hides {} tile set of the same name. To get that one's textures, give \
        {} as the SOURCE.",
        shown(loose), if *is_the_games { "the game's own" } else { "the packed" }, shown(hidden)
    )]
    LooseSetHides {
        loose: PathBuf,
        hidden: PathBuf,
        is_the_games: bool,
    },

    #[error(
        "The search also leads to {} in no tile set here: {}.",
        counted(.0.len(), "texture"), listed_names(.0)
    )]
    TexturesElsewhere(Vec<String>),

    #[error(
        "That is {}. If you want fewer, stop vtex, and ask for some of these by name: {}.",
        counted(.0.len(), "texture"), printable(&.0.join(", "))
    )]
    ManyTextures(Vec<String>),

    /// Each GTex name, with the names of its resources.
    #[error(
        "Several of the game's resources share the GTex name {}. Script Extender gives your \
        texture to only one of them, so some items may keep the game's.",
        listed(.0.iter().map(|(gtex, names)| format!("{} ({})", quoted(gtex), listed_names(names))))
    )]
    SharedGtex(Vec<(String, Vec<String>)>),

    #[error("Nothing was written, because no texture has the layers that you asked for.")]
    NoSuchLayers,

    #[error(
        "No normal map is converted, since no layer that is taken from {} is one in the game's \
        layout.",
        shown(.0)
    )]
    NoNormalMap(PathBuf),
    #[error(
        "The plain texture {} is left out, since it is used by {}, and painting it changes them \
        all. To have it all the same, ask for it by that name.",
        quoted(name),
        users_of(*materials, *is_a_default)
    )]
    SharedLeftOut {
        name: String,
        materials: usize,
        is_a_default: bool,
    },
    #[error(
        "The plain texture {} is used by {}. What you paint there shows on all of them.",
        quoted(name),
        users_of(*materials, *is_a_default)
    )]
    SharedTaken {
        name: String,
        materials: usize,
        is_a_default: bool,
    },
    #[error("{cause} The guide {} is not drawn.", shown(guide))]
    NoGuide { cause: String, guide: PathBuf },
    #[error("{cause} The item is shown without it.")]
    PartLeftOut { cause: String },
}

fn users_of(materials: usize, is_a_default: bool) -> String {
    counted(materials, "material")
        + if is_a_default {
            ", as a shader's default"
        } else {
            ""
        }
}
