//! What the user should know, as values. The words say what is wrong and name no command: what
//! vtex can do about it is a [`Remedy`], which the command line and the viewer each word their way.

mod of_files;
mod of_mods;
mod of_pictures;
mod of_sources;
mod remedy;

use std::fmt;
use std::path::{Path, PathBuf};

use serde::ser::{Serialize, SerializeStruct, Serializer};

pub use of_files::FileWarning;
pub use of_mods::{ModWarning, NoExtender};
pub use of_pictures::{NewerPicture, NormalFlaw, PictureWarning};
pub use of_sources::SourceWarning;
pub use remedy::{ModStep, Remedy};

/// Something that the user should know, but that does not stop the work.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    pub(crate) topic: Topic,
    remedies: Vec<Remedy>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Topic {
    Source(SourceWarning),
    Picture(PictureWarning),
    File(FileWarning),
    Mod(ModWarning),
}

impl Warning {
    /// What vtex can do about it. Any one of them will do.
    pub fn remedies(&self) -> &[Remedy] {
        &self.remedies
    }

    /// The pictures that the game will not show as their painter means.
    pub(crate) fn flawed_pictures(&self) -> Vec<&Path> {
        use PictureWarning::*;
        match &self.topic {
            Topic::Picture(
                Premultiplied(pictures)
                | AlphaLost(pictures)
                | StaleMips(pictures)
                | Unbuildable(pictures)
                | NormalMaps { pictures, .. },
            ) => pictures.iter().map(PathBuf::as_path).collect(),
            Topic::Picture(
                SelectsNoSlot { picture, .. }
                | ChannelsLost { picture, .. }
                | HolesAreBlack(picture),
            ) => {
                vec![picture]
            }
            Topic::Picture(NewerUnused(pairs)) => pairs.iter().map(|pair| &*pair.used).collect(),
            _ => Vec::new(),
        }
    }

    pub(crate) fn new(topic: impl Into<Topic>, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        Self {
            topic: topic.into(),
            remedies: remedies.into_iter().collect(),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.topic {
            Topic::Source(warning) => warning.fmt(f),
            Topic::Picture(warning) => warning.fmt(f),
            Topic::File(warning) => warning.fmt(f),
            Topic::Mod(warning) => warning.fmt(f),
        }
    }
}

impl Serialize for Warning {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Warning", 1)?;
        fields.serialize_field("message", &self.to_string())?;
        fields.end()
    }
}

macro_rules! topics {
    ($($variant:ident($kind:ty)),+) => {$(
        impl From<$kind> for Topic {
            fn from(warning: $kind) -> Self {
                Self::$variant(warning)
            }
        }

        impl From<$kind> for Warning {
            fn from(warning: $kind) -> Self {
                Self::new(warning, [])
            }
        }
    )+};
}

topics!(
    Source(SourceWarning),
    Picture(PictureWarning),
    File(FileWarning),
    Mod(ModWarning)
);
