//! The things that have a name, and use a texture.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use crate::words::{listed, printable, quoted};

/// The steps from a name that players see to a texture, in their order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum UserKind {
    /// The template of an item, or of a piece of scenery.
    Item,
    /// The template of a character, or one that is placed in a level.
    Character,
    /// An entry in a file such as `Armor.txt`.
    Stats,
    /// A mesh with its materials, or a character's set of them.
    Visual,
    /// A material, or a terrain brush.
    Material,
    /// What ties materials to a GTex name.
    Resource,
}

impl UserKind {
    const ALL: [Self; 6] = [
        Self::Item,
        Self::Character,
        Self::Stats,
        Self::Visual,
        Self::Material,
        Self::Resource,
    ];
}

impl fmt::Display for UserKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Item => "item",
            Self::Character => "character",
            Self::Stats => "stats",
            Self::Visual => "visual",
            Self::Material => "material",
            Self::Resource => "resource",
        })
    }
}

/// Something in the game that leads to a texture.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct User {
    /// What it is.
    pub kind: UserKind,
    /// Its name in the game's files.
    pub name: String,
    /// Its UUID. A stats entry has its name here.
    pub id: String,
    /// The name that players see.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub display_name: Option<String>,
}

impl User {
    pub(crate) fn new(kind: UserKind, name: String, id: String) -> Self {
        Self {
            kind,
            name,
            id,
            display_name: None,
        }
    }

    /// The name that most people would know it by.
    pub fn best_name(&self) -> &str {
        match &self.display_name {
            Some(name) => name,
            None if self.name.is_empty() => &self.id,
            None => &self.name,
        }
    }

    /// How messages call it. Players know display names, and modders the others.
    pub fn label(&self) -> String {
        match &self.display_name {
            Some(name) => quoted(name),
            None => printable(self.best_name()).into_owned(),
        }
    }

    /// A short list of the items and characters among `users`, or if there are none, of the next
    /// best known kind. `users` are in the order of their kinds.
    pub fn best_known(users: &[Arc<Self>], except: &[Arc<Self>]) -> Option<String> {
        let first = users
            .first()
            .filter(|first| first.kind != UserKind::Resource)?;
        let is_as_well_known = |user: &&Arc<Self>| user.kind <= first.kind.max(UserKind::Character);
        let others = users
            .iter()
            .filter(is_as_well_known)
            .filter(|user| !except.contains(user));
        let mut labels: Vec<String> = others.map(|user| user.label()).collect();
        labels.dedup();
        (!labels.is_empty()).then(|| listed(labels))
    }
}

/// Something that a search matched, and that leads to no virtual texture.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct DeadEnd {
    /// What it is.
    #[serde(flatten)]
    pub user: Arc<User>,
    /// Whether it has ordinary DDS textures. If not, its way leads out of the source, or nowhere.
    pub has_plain_textures: bool,
    /// The paths of those, as far as they are known.
    pub plain_textures: Vec<String>,
}

impl fmt::Display for DeadEnd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "The {} {} ",
            self.user.kind,
            quoted(self.user.best_name())
        )?;
        if !self.has_plain_textures {
            return f.write_str("leads to no texture here.");
        }
        f.write_str("has only plain textures, which are ordinary DDS files, and no virtual one")?;
        if self.plain_textures.is_empty() {
            return f.write_str(".");
        }
        let paths = self
            .plain_textures
            .iter()
            .map(|path| printable(path).into_owned());
        write!(f, ": {}.", listed(paths))
    }
}

/// A user in the cache, which has no field names, and so cannot leave a field out as JSON does.
pub(crate) mod remembered {
    use std::sync::Arc;

    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{User, UserKind};

    pub fn serialize<S: Serializer>(user: &Arc<User>, serializer: S) -> Result<S::Ok, S::Error> {
        (user.kind as usize, &user.name, &user.id, &user.display_name).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Arc<User>, D::Error> {
        let (number, name, id, display_name): (usize, _, _, _) =
            Deserialize::deserialize(deserializer)?;
        let kind = UserKind::ALL
            .into_iter()
            .find(|&kind| kind as usize == number);
        let kind = kind.ok_or_else(|| D::Error::custom("no such kind"))?;
        Ok(Arc::new(User {
            kind,
            name,
            id,
            display_name,
        }))
    }
}
