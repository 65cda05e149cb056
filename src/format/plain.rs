//! The resource of a plain texture: one that is an ordinary DDS file, and not virtual.

use serde::{Deserialize, Serialize};

use super::lsf::{NewNode, NewValue};
use super::resource::ResourceNode;

pub const BANK: &str = "TextureBank";
const TEMPLATE: &str = "Template";
const SRGB: &str = "SRGB";

/// What a replacement copies from the game's resource, besides its names.
const SETTINGS: [(&str, Kind); 6] = [
    ("Depth", Kind::Int32),
    ("Localized", Kind::Bool),
    (SRGB, Kind::Bool),
    ("Streaming", Kind::Bool),
    ("Type", Kind::Int32),
    ("_OriginalFileVersion_", Kind::Int64),
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Bool,
    Int32,
    Int64,
}

/// A `TextureBank` resource.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PlainResource {
    pub id: String,
    pub name: String,
    /// Its `SourceFile`, from `Data`.
    pub path: String,
    /// Its width and height. Only the file's own are binding.
    pub sides: Option<[u32; 2]>,
    template: Option<String>,
    /// In the order of [`SETTINGS`].
    settings: [Option<i64>; SETTINGS.len()],
}

impl PlainResource {
    pub fn of_node<'a>(node: impl ResourceNode<'a>) -> Option<Self> {
        Self::of(|name| node.spelt(name).map(String::from)).filter(|found| !found.path.is_empty())
    }

    /// `attribute` gives the text of each attribute that it has.
    pub fn of(attribute: impl Fn(&str) -> Option<String>) -> Option<Self> {
        let id = attribute("ID").filter(|id| !id.is_empty())?;
        let path = attribute("SourceFile").unwrap_or_default();
        let file = path.rsplit(['/', '\\']).next().unwrap_or_default();
        let stem = file.rsplit_once('.').map(|(stem, _)| stem.to_owned());
        let name = attribute("Name").filter(|name| !name.is_empty()).or(stem);
        let side = |name| attribute(name)?.parse().ok();
        Some(Self {
            name: name.unwrap_or_else(|| id.clone()),
            sides: side("Width").zip(side("Height")).map(Into::into),
            template: attribute(TEMPLATE),
            settings: SETTINGS.map(|(name, _)| number_in(&attribute(name)?)),
            id,
            path,
        })
    }

    /// Whether its colours are sRGB. The file's header does not say.
    pub fn is_srgb(&self) -> bool {
        self.given_settings()
            .any(|(name, _, value)| name == SRGB && value != 0)
    }

    fn given_settings(&self) -> impl Iterator<Item = (&'static str, Kind, i64)> {
        let pairs = SETTINGS.into_iter().zip(self.settings);
        pairs.filter_map(|((name, kind), value)| Some((name, kind, value?)))
    }

    /// The attributes from which [`of`](Self::of) gives it back, less its name and its file.
    pub fn attributes(&self) -> Vec<(&'static str, Option<String>)> {
        let spelt = |(name, kind, value): (_, _, i64)| match kind {
            Kind::Bool => (name, Some((value != 0).to_string())),
            _ => (name, Some(value.to_string())),
        };
        let names = [
            ("ID", Some(self.id.clone())),
            (TEMPLATE, self.template.clone()),
        ];
        names
            .into_iter()
            .chain(self.given_settings().map(spelt))
            .collect()
    }

    pub fn to_node(&self) -> NewNode {
        let mut node = NewNode::new("Resource")
            .with("ID", NewValue::fixed_string(&self.id))
            .with("Name", NewValue::ls_string(&self.name))
            .with("SourceFile", NewValue::ls_string(&self.path));
        if let Some(template) = &self.template {
            node = node.with(TEMPLATE, NewValue::fixed_string(template));
        }
        if let Some([width, height]) = self.sides {
            node = node.with("Width", NewValue::int32(width as i32));
            node = node.with("Height", NewValue::int32(height as i32));
        }
        for (name, kind, value) in self.given_settings() {
            let value = match kind {
                Kind::Bool => NewValue::bool(value != 0),
                Kind::Int32 => NewValue::int32(value as i32),
                Kind::Int64 => NewValue::int64(value),
            };
            node = node.with(name, value);
        }
        node
    }
}

fn number_in(text: &str) -> Option<i64> {
    let truth = text.to_ascii_lowercase().parse::<bool>().ok();
    truth.map(i64::from).or_else(|| text.parse().ok())
}
