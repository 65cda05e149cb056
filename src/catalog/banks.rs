//! Readable names, from the game's `VirtualTextureBank` resources.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::looks::Looks;
use super::{Key, read_resources};
use crate::format::lsf::{self, Lsf, NewNode, NewValue};
use crate::format::resource::{FromResource, ResourceNode};
use crate::format::{FormatError, lsx, text, text_edit};
use crate::names::folded;
use crate::storage::TreeFile;
use crate::{Observer, codec, limits};

const BANK: &str = "VirtualTextureBank";
const RESOURCE: &str = "Resource";

/// What ties the game's materials to a GTex.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Resource {
    /// The readable name.
    pub name: String,
    pub id: Option<String>,
    pub gtex: String,
}

impl Resource {
    fn of<'a>(node: impl ResourceNode<'a>) -> Option<Self> {
        Some(Self {
            gtex: node.spelt("GTexFileName")?.into(),
            name: node.spelt("Name")?.into(),
            id: node.spelt("ID").map(String::from),
        })
    }

    /// A bank of just this, with the values that all published ones have.
    pub fn to_bank(&self) -> Result<Vec<u8>, FormatError> {
        let id = self.id.as_deref().unwrap_or_default();
        let resource = NewNode::new(RESOURCE)
            .with("GTexFileName", NewValue::fixed_string(&self.gtex))
            .with("ID", NewValue::fixed_string(id))
            .with("Name", NewValue::ls_string(&self.name))
            .with("Prefetch", NewValue::bool(false))
            .with("PrefetchMipLevel", NewValue::int8(-1))
            .with("ReferencedColorSpaces", NewValue::uint32(6))
            .with("VirtualTextureLayerConfig", NewValue::uint32(3));
        Lsf::of(&[NewNode::new(BANK).above([resource])]).to_bytes()
    }
}

/// The resources of some banks.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Banks {
    /// In the order of their files.
    resources: Vec<Resource>,
    /// Places in `resources`, in alphabetical order.
    by_folded_gtex: HashMap<String, Vec<usize>>,
    has_plain_textures: bool,
    /// [`Names`](super::Names) takes them out, to make its catalog of.
    #[serde(skip)]
    pub looks: Looks,
}

impl FromResource for Banks {
    const KEYWORDS: &[&str] = &[
        BANK,
        "MaterialBank",
        "VisualBank",
        "TextureBank",
        "TerrainBrushBank",
        "MaterialPresetBank",
    ];

    fn visit<'a>(&mut self, node: impl ResourceNode<'a>) -> Result<(), FormatError> {
        if node.name() != BANK {
            return self.looks.add_bank(node);
        }
        for resource in node.children_called(RESOURCE).filter_map(Resource::of) {
            self.resources.push(resource);
            limits::TEXTURES.check(self.resources.len())?;
        }
        Ok(())
    }
}

impl Banks {
    pub fn read(files: &[TreeFile], observer: &dyn Observer) -> Self {
        observer.start("Reading names", files.len() as u64);
        let mut banks = Self::default();
        for later in read_resources::<Self>(files, observer) {
            banks.resources.extend(later.resources);
            banks.looks.append(later.looks);
        }
        banks.has_plain_textures = !banks.looks.plain_textures.is_empty();
        let mut places: Vec<usize> = (0..banks.resources.len()).collect();
        places.sort_by_key(|&place| &banks.resources[place]);
        for place in places {
            let gtex = folded(&banks.resources[place].gtex);
            banks.by_folded_gtex.entry(gtex).or_default().push(place);
        }
        banks
    }

    fn resources_of(&self, gtex: &str) -> impl Iterator<Item = &Resource> + use<'_> {
        let places = self.by_folded_gtex.get(&folded(gtex)).into_iter().flatten();
        places.map(|&place| &self.resources[place])
    }

    /// The readable names of a GTex, each once, in alphabetical order.
    pub fn names_of(&self, gtex: &str) -> impl Iterator<Item = &str> + use<'_> {
        let mut previous = None;
        let names = self
            .resources_of(gtex)
            .map(|resource| resource.name.as_str());
        names.filter(move |&name| previous.replace(name) != Some(name))
    }

    /// The resources of a GTex. One that stands in several banks, under one ID, counts once.
    pub fn distinct_resources(&self, gtex: &str) -> Vec<&Resource> {
        let mut seen = HashSet::new();
        let mut resources: Vec<_> = self.resources_of(gtex).collect();
        resources
            .retain(|resource| seen.insert(folded(resource.id.as_ref().unwrap_or(&resource.name))));
        resources
    }

    pub fn has_plain_textures(&self) -> bool {
        self.has_plain_textures
    }

    pub fn resources(&self) -> impl DoubleEndedIterator<Item = &Resource> {
        self.resources.iter()
    }

    /// Of each ID, the resource that the game uses.
    pub fn latest_resources(&self) -> BTreeMap<Key, &Resource> {
        let key = |resource: &Resource| Key::of(resource.id.as_ref().unwrap_or(&resource.name));
        self.resources()
            .map(|resource| (key(resource), resource))
            .collect()
    }
}

/// The bytes of an `.lsf` or `.lsx` without the resources of `gtex_names`, unless no other is left.
pub fn without(file: &[u8], gtex_names: &HashSet<&str>) -> Result<Option<Vec<u8>>, FormatError> {
    fn is_among<'a>(node: impl ResourceNode<'a>, gtex_names: &HashSet<&str>) -> bool {
        node.name() == RESOURCE
            && Resource::of(node).is_some_and(|found| gtex_names.contains(&*found.gtex))
    }
    if file.starts_with(lsf::MAGIC) {
        let mut lsf = Lsf::parse(file, codec::unpack)?;
        lsf.remove_nodes(|node| is_among(node, gtex_names));
        let has_more = lsf.nodes().any(|node| node.children().next().is_some());
        return has_more.then(|| lsf.to_bytes()).transpose();
    }
    let mut has_more = false;
    let edited = text_edit::edited(&text::decode(file), |editor, root| {
        for node in lsx::nodes(root, RESOURCE) {
            if is_among(node, gtex_names) {
                editor.remove(node.range());
            } else {
                has_more = true;
            }
        }
    })?;
    Ok(has_more.then(|| text::encode_like(file, &edited)))
}
