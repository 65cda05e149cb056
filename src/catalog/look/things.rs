//! Which things have a look, and which of them to show a texture on.

use std::sync::Arc;

use super::Look;
use crate::catalog::graph::NodeIndex;
use crate::catalog::{Catalog, Key, Reach, User, UserKind};

/// Thousands of things can have one name, or show one texture.
const MAX_TRIED: usize = 8;

/// Something that has a look.
#[derive(Clone, Copy)]
pub struct Thing<'a> {
    pub(super) catalog: &'a Catalog,
    pub(super) node: NodeIndex,
    pub user: &'a Arc<User>,
}

impl Catalog {
    fn things(&self, nodes: impl Iterator<Item = NodeIndex>) -> Vec<Thing<'_>> {
        let thing = |node: NodeIndex| {
            Some(Thing {
                catalog: self,
                node,
                user: self.nodes[node].own_user()?,
            })
        };
        let mut things: Vec<_> = nodes.filter_map(thing).collect();
        things.retain(|thing| thing.user.kind != UserKind::Resource);
        things.sort_by_key(|thing| self.rank(thing.node));
        things
    }

    pub fn is_race_id(&self, id: Key, name: &str) -> bool {
        self.race_names.get(&id).is_some_and(|own| own == name)
    }

    /// The matches of `reach`, the best known first.
    pub fn things_in(&self, reach: &Reach<'_>) -> Vec<Thing<'_>> {
        self.things(reach.matches.iter().chain(&reach.dead_ends).copied())
    }

    /// All that show `texture`, the best known first. Those that `asked_for` leads to go before them.
    pub fn things_with(&self, texture: &str, asked_for: Option<&Reach<'_>>) -> Vec<Thing<'_>> {
        let mut things = self.things(self.usage(texture).nodes.into_iter());
        things.sort_by_key(|thing| asked_for.is_some_and(|reach| !reach.is_reached[thing.node]));
        things
    }
}

impl Look {
    /// That of the first of `things` which has a mesh for `texture`, or else of the very first.
    pub fn showing(texture: &str, things: &[Thing<'_>]) -> Option<Self> {
        let looks = things.iter().map(|thing| thing.look(None, Some(texture)));
        Self::best_of(looks, |look| look.has_mesh_for(texture))
    }

    /// The first that `is_good`, or else the very first.
    pub fn best_of(
        looks: impl Iterator<Item = Self>,
        is_good: impl Fn(&Self) -> bool,
    ) -> Option<Self> {
        let mut looks = looks.take(MAX_TRIED);
        let first = looks.next()?;
        if is_good(&first) {
            return Some(first);
        }
        Some(looks.find(is_good).unwrap_or(first))
    }
}
