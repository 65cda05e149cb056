//! Who leads to which texture, and the walks along that in both directions.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Key, User};
use crate::format::plain::PlainResource;
use crate::names::folded;
use crate::texture::tint::Palette;
use crate::user::{DeadEnd, remembered};

/// An index into a catalog's nodes.
pub(super) type NodeIndex = usize;

/// Links lead only to earlier nodes, so there are no loops.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Catalog {
    pub(super) nodes: Vec<Node>,
    /// The nodes of the resources of each folded GTex name.
    pub(super) resources: HashMap<String, Vec<NodeIndex>>,
    /// The node of each plain texture, by its ID.
    pub(super) plain_textures: HashMap<Key, NodeIndex>,
    pub(super) race_names: HashMap<Key, String>,
    /// Those of the races that items list, as they are written.
    pub(super) race_ids: HashMap<Key, String>,
    /// For each node, those that link to it.
    #[serde(skip)]
    pub(super) sources: OnceLock<Vec<Vec<NodeIndex>>>,
}

/// Its lists are boxed, since most are of one or two, and a `Vec` would keep room for four.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Node {
    pub role: Role,
    pub links: Box<[Link]>,
    pub detail: Option<Box<Detail>>,
}

/// What a node adds to the look of all that leads through it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) enum Detail {
    /// Those of an item or a character. They beat its materials'.
    Colours(Palette),
    /// The races that an item lists, in its order.
    Races(Vec<Key>),
    Mesh {
        file: Option<Box<str>>,
        /// The ID and the material of each object of the finest level of detail.
        objects: Box<[(Box<str>, Option<NodeIndex>)]>,
    },
    Finish(Finish),
}

/// A material, with what its shader adds.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Finish {
    /// Its plain textures, by parameter.
    pub inputs: Box<[(Box<str>, NodeIndex)]>,
    pub colours: Palette,
    pub is_two_sided: bool,
    pub has_cut_outs: bool,
    pub is_invisible: bool,
}

/// A texture that is an ordinary DDS file.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct PlainTexture {
    /// The resources that have its ID, in load order. One that no file defines has none.
    pub resources: Vec<PlainResource>,
    /// The one by which materials take it, if any does.
    pub parameter: Box<str>,
    pub material_count: usize,
    /// Whether a shader gives it to the materials that name no other.
    pub is_a_default: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Role {
    Named(#[serde(with = "remembered")] Arc<User>),
    Resource {
        #[serde(with = "remembered")]
        user: Arc<User>,
        gtex: String,
    },
    /// A visual or a material as some character has changed it, or an item as one wears it.
    /// Its name means the original.
    Variant(#[serde(with = "remembered")] Arc<User>),
    /// The worn visuals of an item and of those that inherit them, or the items that a character wears.
    Equipment,
    Plain(Box<PlainTexture>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Link {
    pub to: NodeIndex,
    pub wearing: Wearing,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Wearing {
    Always,
    ByRace(Key),
    Dropped,
    /// For a plain texture that only goes with a virtual one, or is a default.
    Aside,
}

/// One way from something that a search matched to a texture.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Route {
    /// From what was matched to the texture's resource.
    pub steps: Vec<Arc<User>>,
    /// The races on which the item shows the texture, as far as their names are known.
    pub races: Vec<String>,
    /// Whether the item shows it only when it is not worn.
    pub is_dropped: bool,
}

/// Where the things that a name matches lead.
#[derive(Debug, Default)]
pub struct Reach<'a> {
    pub gtex_names: BTreeSet<&'a str>,
    /// The matches that lead to no virtual texture.
    pub(super) dead_ends: Vec<NodeIndex>,
    pub(super) matches: HashSet<NodeIndex>,
    /// For each node, whether a match leads to it.
    pub(super) is_reached: Vec<bool>,
}

impl Node {
    pub(super) fn own_user(&self) -> Option<&Arc<User>> {
        match &self.role {
            Role::Named(user) | Role::Resource { user, .. } => Some(user),
            _ => None,
        }
    }

    pub(super) fn user(&self) -> Option<&Arc<User>> {
        match &self.role {
            Role::Variant(user) => Some(user),
            _ => self.own_user(),
        }
    }
}

impl Catalog {
    pub fn reach(&self, is_match: impl Fn(&User) -> bool + Sync) -> Reach<'_> {
        let mut reach = Reach::default();
        let mut has_texture = Vec::with_capacity(self.nodes.len());
        let matches = self
            .nodes
            .par_iter()
            .map(|node| node.own_user().is_some_and(|user| is_match(user)));
        let mut is_reached: Vec<bool> = matches.collect();
        for (index, node) in self.nodes.iter().enumerate() {
            let is_resource = matches!(node.role, Role::Resource { .. });
            has_texture.push(is_resource || node.links.iter().any(|link| has_texture[link.to]));

            if is_reached[index] && has_texture[index] {
                reach.matches.insert(index);
            } else if is_reached[index] {
                reach.dead_ends.push(index);
            }
        }
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if !is_reached[index] {
                continue;
            }
            for link in &node.links {
                is_reached[link.to] = true;
            }
            if let Role::Resource { gtex, .. } = &node.role {
                reach.gtex_names.insert(gtex);
            }
        }
        reach.dead_ends.sort_by_key(|&index| self.rank(index));
        reach.is_reached = is_reached;
        reach
    }

    /// What is shown first: things that players see, by their names.
    pub(super) fn rank(&self, index: NodeIndex) -> impl Ord + use<'_> {
        let user = self.nodes[index].user();
        user.map(|user| {
            (
                user.kind,
                user.display_name.is_none(),
                user.best_name(),
                &user.name,
                &user.id,
            )
        })
    }

    /// The matches of `reach` that have no virtual texture, the best known first.
    pub fn dead_ends<'a>(&'a self, reach: &'a Reach<'_>) -> impl Iterator<Item = DeadEnd> + 'a {
        reach
            .dead_ends
            .iter()
            .filter_map(|&index| self.dead_end(index))
    }

    fn dead_end(&self, dead_end: NodeIndex) -> Option<DeadEnd> {
        let mut seen = HashSet::from([dead_end]);
        let mut waiting = vec![dead_end];
        let mut has_plain_textures = false;
        let mut paths = BTreeSet::new();
        while let Some(index) = waiting.pop() {
            let node = &self.nodes[index];
            if let Role::Plain(texture) = &node.role {
                has_plain_textures = true;
                paths.extend(texture.latest_path().map(str::to_owned));
            }
            let own = node
                .links
                .iter()
                .filter(|link| link.wearing != Wearing::Aside);
            let targets = own.map(|link| link.to);
            waiting.extend(targets.filter(|&target| seen.insert(target)));
        }
        Some(DeadEnd {
            user: Arc::clone(self.nodes[dead_end].user()?),
            has_plain_textures,
            plain_textures: paths.into_iter().collect(),
        })
    }

    pub fn users(&self) -> impl Iterator<Item = &Arc<User>> {
        self.nodes.iter().filter_map(Node::own_user)
    }

    /// For suggestions.
    pub fn display_names(&self) -> impl Iterator<Item = &str> {
        self.users().filter_map(|user| user.display_name.as_deref())
    }

    /// For each node, those that link to it.
    pub(super) fn sources(&self) -> &[Vec<NodeIndex>] {
        self.sources.get_or_init(|| self.find_sources())
    }

    /// All that leads to the texture of a GTex name, or to the plain one of an ID.
    pub fn usage(&self, gtex: &str) -> Usage<'_> {
        let sources = self.sources();
        let resources = self.resources.get(&folded(gtex)).into_iter().flatten();
        let plain = self.plain_textures.get(&Key::of(gtex));
        let mut waiting: Vec<NodeIndex> = resources.chain(plain).copied().collect();
        let mut nodes: HashSet<NodeIndex> = waiting.iter().copied().collect();
        while let Some(index) = waiting.pop() {
            waiting.extend(
                sources[index]
                    .iter()
                    .filter(|&&source| nodes.insert(source)),
            );
        }
        Usage {
            catalog: self,
            nodes,
        }
    }

    fn find_sources(&self) -> Vec<Vec<NodeIndex>> {
        let mut sources = vec![Vec::new(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            for link in &node.links {
                sources[link.to].push(index);
            }
        }
        sources
    }
}

/// The part of a catalog that leads to one texture.
pub struct Usage<'a> {
    catalog: &'a Catalog,
    pub(super) nodes: HashSet<NodeIndex>,
}

impl Usage<'_> {
    /// Items first, and resources last.
    pub fn users(&self) -> Vec<Arc<User>> {
        let mut nodes: Vec<NodeIndex> = self.nodes.iter().copied().collect();
        nodes.sort_by_key(|&index| self.catalog.rank(index));
        // A variant leads here only for the character that changed it.
        let users = nodes
            .iter()
            .filter_map(|&index| self.catalog.nodes[index].own_user());
        users.cloned().collect()
    }

    /// The way from the first of the matches of `reach` that leads here.
    pub fn route(&self, reach: &Reach<'_>) -> Option<Route> {
        let starts = self
            .nodes
            .iter()
            .filter(|index| reach.matches.contains(index));
        let start = starts
            .copied()
            .min_by_key(|&index| self.catalog.rank(index))?;
        let mut next = Some(start);
        let mut route = Route::default();
        while let Some(index) = next {
            let node = &self.catalog.nodes[index];
            route.steps.extend(node.user().cloned());
            let links = node.links.iter();
            let links: Vec<&Link> = links.filter(|link| self.nodes.contains(&link.to)).collect();
            route
                .races
                .extend(links.iter().filter_map(|link| self.race_name(link)));
            let taken = links
                .iter()
                .min_by_key(|link| link.wearing == Wearing::Dropped);
            route.is_dropped |= taken.is_some_and(|link| link.wearing == Wearing::Dropped);
            next = taken.map(|link| link.to);
        }
        route.races.sort();
        route.races.dedup();
        Some(route)
    }

    fn race_name(&self, link: &Link) -> Option<String> {
        let Wearing::ByRace(race) = link.wearing else {
            return None;
        };
        self.catalog.race_names.get(&race).cloned()
    }
}
