//! Warnings about the user's mod, and its archives.

use std::path::{Path, PathBuf};

use crate::words::{listed, listed_names, listed_paths, printable, quoted, shown};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ModWarning {
    #[error(
        "{} would lie inside the mod {}, so vtex took that mod.",
        shown(given),
        shown(root)
    )]
    InsideAnother { given: PathBuf, root: PathBuf },

    #[error(
        "The mod's textures will not show, since only Script Extender loads them. {} {}",
        .0,
        .0.advice()
    )]
    NoExtender(NoExtender),

    #[error("This patch no longer has what your mods have: {}.", printable(.0))]
    PatchOutOfDate(String),

    #[error("An earlier run was stopped while it changed this mod. The next change undoes that.")]
    Unsettled,

    #[error("An earlier run was stopped while it changed this mod. vtex has undone that change.")]
    Settled,

    #[error(
        "Before it stopped, vtex finished these textures, and no others: {}.",
        printable(&.0.join(", "))
    )]
    DoneSoFar(Vec<String>),

    #[error(
        "The texture {} is not the same there as when you added it. The mod keeps the original \
        that it has.",
        listed_names(.0)
    )]
    OriginalDiffers(Vec<String>),

    #[error(
        "{0} and {1} are both painted. The mod now has the newer painting, which is that of {0}.",
        shown(used),
        shown(other)
    )]
    TwoPaintings { used: PathBuf, other: PathBuf },

    #[error(
        "vtex kept {}, which is newer than {}. To replace it all the same, delete it, and add \
         your picture again.",
        shown(copy),
        shown(given)
    )]
    CopyIsNewer { copy: PathBuf, given: PathBuf },

    /// Each texture, with the names of those layers.
    #[error(
        "A layer without a picture is black in the game, and the config has none for {}.",
        listed(.0.iter().map(layers_of))
    )]
    LayersLacking(Vec<(String, Vec<String>)>),

    #[error("vtex cannot tell whether {} is painted, so that stays in the mod.", listed_names(.0))]
    NotKnownUnpainted(Vec<String>),

    #[error(
        "The mod lacks the original of {}, so what you have not painted there will differ a little \
        from the game's.",
        listed_paths(.0)
    )]
    NoOriginals(Vec<PathBuf>),

    #[error(
        "No config builds {}, so the game will not show what is painted there. {}",
        listed_paths(pictures),
        advice_on_unbuilt(misnamed_config.as_deref())
    )]
    NothingBuilds {
        pictures: Vec<PathBuf>,
        misnamed_config: Option<PathBuf>,
    },

    #[error(
        "{} builds into {}, which is not packed, so vtex passed over it. Its VirtualTextures must \
         be under the mod's Public folder.",
        shown(config),
        shown(set)
    )]
    BuildsElsewhere { config: PathBuf, set: PathBuf },

    #[error(
        "{} is in several configs, and the game shows only one of them. Keep it in just one of {}.",
        listed_names(textures),
        configs.iter().map(|config| shown(config)).collect::<Vec<_>>().join(", ")
    )]
    InSeveralConfigs {
        textures: Vec<String>,
        configs: Vec<PathBuf>,
    },

    #[error(
        "No config builds {}, but it has textures that one does, and the game may show its old \
        ones. Delete it and its page files, unless you need its other textures.",
        shown(.0)
    )]
    OldSetOverlaps(PathBuf),

    #[error(
        "The mod {}, and the game resets the whole load order when it meets such a mod.",
        flaw_of_uuid(.0.as_deref())
    )]
    BadUuid(Option<String>),

    #[error("The mod's Version64 is {}, but the game wants one whole number there.", quoted(.0))]
    BadVersion(String),

    #[error(
        "The mod's Folder is {} in its meta.lsx, but its folder is called {}. The two disagree, \
         so the game will not find its files.",
        quoted(stated),
        quoted(actual)
    )]
    FolderDisagrees { stated: String, actual: String },

    #[error("The mod has the Folder {}, which is one of the game's own modules.", quoted(.0))]
    NamedLikeTheGame(String),

    #[error(
        "Mod managers cannot tell that this mod needs Script Extender{}. Save this as {}: {text}",
        if *is_there { ", because its Config.json is not valid JSON" } else { "" }, shown(path)
    )]
    ExtenderConfig {
        path: PathBuf,
        is_there: bool,
        text: String,
    },

    #[error(
        "vtex does not follow a link that leads out of the mod's folder, or nowhere, so the \
        archive lacks {}. Copy the files in, if the mod needs them.",
        listed_paths(.0)
    )]
    LinksLeftOut(Vec<PathBuf>),

    #[error(
        "{} is packed as text, which the game may not read, since it cannot be compiled. Look at \
         its line {line}. {problem}",
        shown(text)
    )]
    Uncompiled {
        text: PathBuf,
        line: u32,
        problem: String,
    },

    #[error(
        "The game reads {}, which does not say the same as {}. If the latter is what you edit, \
         delete the former, and vtex will compile it as it packs.",
        shown(twin),
        shown(text)
    )]
    TwinDiffers { text: PathBuf, twin: PathBuf },

    #[error(
        "This mod needed no Script Extender so far. From now on its players do, since only that \
         loads a mod's virtual textures."
    )]
    NowNeedsExtender,

    #[error(
        "No option uses {}. An option's picture must be in the option's own folder, and have the \
        name and the format of the one that it replaces.",
        listed_paths(.0)
    )]
    ReplacesNothing(Vec<PathBuf>),

    #[error(
        "No option uses {}, since the mod or the option has several pictures of that name. Keep \
        one, in the same subfolder as the one that it replaces.",
        listed_paths(.0)
    )]
    ReplacesSeveral(Vec<PathBuf>),

    #[error("The option {} has no pictures, so it looks just like the mod itself.", shown(.0))]
    EmptyOption(PathBuf),

    #[error(
        "This mod is also installed as {}. Remove that, or the game may use it.",
        listed_paths(.0)
    )]
    AlsoInstalled(Vec<PathBuf>),

    #[error(
        "That name is taken: {} is installed, and is another mod. If it is an earlier try of \
        yours, delete it before you install this one.",
        shown(.0)
    )]
    NameTaken(PathBuf),

    #[error(
        "{} is the mod {}, which has this mod's UUID, {}, so the game takes them for one. vtex \
         moved it to {}. If they are two mods, this one needs a UUID of its own, and then install \
         both again.",
        shown(archive),
        quoted(other_folder),
        printable(uuid),
        shown(backup)
    )]
    SharedUuid {
        archive: PathBuf,
        other_folder: String,
        uuid: String,
        backup: PathBuf,
    },
}

/// Why a game has no Script Extender.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum NoExtender {
    /// The file that it would be.
    #[error("It is not installed, as there is no {}.", shown(.0))]
    Missing(PathBuf),
    #[error(
        "The game in {} is the one for Linux, which has no official Script Extender.",
        shown(.0)
    )]
    OnLinux(PathBuf),
    #[error(
        "The game in {} is the one for macOS, which has no official Script Extender.",
        shown(.0)
    )]
    OnMacOs(PathBuf),
}

impl NoExtender {
    pub fn advice(&self) -> &'static str {
        match self {
            Self::Missing(_) => {
                "Install Script Extender, which BG3 Mod Manager does from its Tools menu."
            }
            Self::OnLinux(_) => {
                "Have Steam run the Windows game through Proton, under Compatibility in the game's \
                 properties, and install Script Extender for that."
            }
            Self::OnMacOs(_) => "Play the Windows game, and install Script Extender for that.",
        }
    }
}

fn layers_of((texture, layers): &(String, Vec<String>)) -> String {
    format!("{} of {}", printable(&layers.join(" or ")), quoted(texture))
}

fn advice_on_unbuilt(misnamed_config: Option<&Path>) -> String {
    match misnamed_config {
        Some(config) => format!(
            "{} is a config, but its name must end in .xml.",
            shown(config)
        ),
        None => "Add the texture again, or delete what you do not need.".to_owned(),
    }
}

fn flaw_of_uuid(uuid: Option<&str>) -> String {
    match uuid {
        Some(uuid) => format!("has {} for its UUID, which is not one", quoted(uuid)),
        None => "has no UUID".to_owned(),
    }
}
