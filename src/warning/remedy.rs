//! What vtex can be asked to do about a warning or an error.

use std::path::PathBuf;

/// A way in which vtex can put something right.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Do the same again, and replace files that have other content.
    Overwrite,
    /// Do the same again, and point the config at the new files.
    Switch,
    /// Build again, and update the mappings.
    WriteMappings,
    /// Build again, and say where the config's paths start.
    GiveRoot,
    /// Build this config.
    Build(PathBuf),
    /// Pass each of these sets through `merge`, in place.
    Rewrite(Vec<PathBuf>),
    /// Make a patch mod, and install it.
    #[non_exhaustive]
    MakePatch {
        /// What to make it from.
        sources: Vec<PathBuf>,
        /// Its own folder.
        folder: PathBuf,
    },
    /// Do something to a mod.
    #[non_exhaustive]
    InMod {
        /// The mod's folder.
        folder: PathBuf,
        /// What to do to it.
        step: ModStep,
    },
}

/// Something that is done to a mod. A texture is given by a name that stands for it alone.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModStep {
    /// Add a texture.
    Add,
    /// Give a texture more of the user's own pictures.
    AddOwn,
    /// Give one of the user's own textures neutral pictures for the layers of these names.
    AddFlat(String, Vec<String>),
    /// Have this texture use the newer pictures that were saved beside its own.
    UseNewer(String),
    /// Bring back the originals of this texture's layers of these names.
    Revert(String, Vec<String>),
    /// Add these textures again, for the originals that the mod lacks.
    FetchOriginals(Vec<String>),
    /// Take this texture out.
    Remove(String),
    /// Give the mod a new UUID.
    NewUuid,
    /// Set the mod's version to this.
    SetVersion(String),
    /// Rename the mod's folders to this.
    Rename(String),
    /// Pack it.
    Pack,
    /// Pack it with a config that is kept outside it.
    PackWithConfig,
    /// Pack and install it.
    Install,
    /// Pack and install this option of it.
    InstallOption(String),
}
