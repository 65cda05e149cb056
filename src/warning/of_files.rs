//! Warnings about configs, sets, mappings and other files that are written.

use std::path::PathBuf;

use crate::words::{counted, listed, listed_names, listed_paths, printable, quoted, shown};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum FileWarning {
    #[error("This run is waiting for another vtex that is writing to {}.", shown(.0))]
    Waiting(PathBuf),

    /// `reason` is a sentence.
    #[error("{reason} vtex moved the old {} to {}.", listed(names.iter().cloned()), shown(folder))]
    BackedUp {
        reason: String,
        names: Vec<String>,
        folder: PathBuf,
    },

    #[error("{}, line {line}: {remark}", shown(config))]
    InConfig {
        config: PathBuf,
        line: u32,
        remark: String,
    },

    #[error("This is a fault in vtex itself, which stopped the viewer's work: {}", printable(.0))]
    Panicked(String),

    #[error("vtex kept {}, which has other content.", shown(.0))]
    Kept(PathBuf),

    #[error("{} still builds from {}.", shown(config), listed_paths(pictures))]
    StillBuildsFrom {
        config: PathBuf,
        pictures: Vec<PathBuf>,
    },

    #[error(
        "{} no longer builds from {}, which has other content. To keep what you painted there, \
        copy it into the new picture.",
        shown(config),
        listed_paths(pictures)
    )]
    NoLongerBuildsFrom {
        config: PathBuf,
        pictures: Vec<PathBuf>,
    },

    #[error(
        "{} has other layers than {}, so that set's textures were not added to it. Extract them \
        into a folder of their own.",
        shown(config),
        shown(set)
    )]
    OtherLayers { config: PathBuf, set: PathBuf },

    #[error(
        "{} still has the {} layer of {} ({}), which {} does not have. Remove its line unless you \
        mean to add that layer.",
        shown(config),
        printable(layer),
        quoted(texture),
        shown(picture),
        shown(set)
    )]
    SurplusLayer {
        config: PathBuf,
        set: PathBuf,
        texture: String,
        layer: String,
        picture: PathBuf,
    },

    #[error("This set is not for Baldur's Gate 3. {breach}")]
    NotForTheGame { breach: String },

    #[error("This set will look wrong in the game. {problem}")]
    LayerOrder { problem: String },

    #[error("verify: [{code}] {message}")]
    Fault { code: &'static str, message: String },

    #[error(
        "{} also lists {}, which is being replaced. A copy of a set needs copies of its page \
        files, in another folder.",
        shown(other_set),
        shown(page_file)
    )]
    SharedPageFile {
        other_set: PathBuf,
        page_file: PathBuf,
    },

    #[error(
        "A later tile set replaces a texture as a whole, so the result lacks {}. To replace only \
        some layers, merge a config that names those.",
        listed(layers.iter().cloned())
    )]
    LayersReplaced { layers: Vec<String> },

    #[error(
        "The new pictures have another aspect ratio than the old ones, so the result lacks {}. \
        Give them the old shape, or add pictures for those layers to the config.",
        listed(layers.iter().cloned())
    )]
    LayersMisshapen { layers: Vec<String> },

    /// Each of `entries` is a GTex name and a set.
    #[error(
        "{} also maps {}. Remove those entries if this set replaces them.",
        shown(mappings),
        listed(entries.iter().map(|(gtex, gts)| format!("{} to {}", quoted(gtex), quoted(gts))))
    )]
    RivalMappings {
        mappings: PathBuf,
        entries: Vec<(String, String)>,
    },

    #[error(
        "The game will not use {} that VirtualTextures.json does not map ({}).",
        counted(.0.len(), "texture"), listed_names(.0)
    )]
    Unmapped(Vec<String>),
}
