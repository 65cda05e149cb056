//! The plain textures that names lead to.

use super::graph::{NodeIndex, PlainTexture, Role};
use super::{Catalog, DeadEnd, Key, Reach, User, UserKind};

/// The races of one suit may have a material each, but a name leads to all of those.
const MANY_MATERIALS: usize = 5;

impl PlainTexture {
    /// That of the first resource, which is the game's where a mod replaces it.
    pub fn name(&self) -> &str {
        self.resources.first().map_or("", |resource| &resource.name)
    }

    pub fn id(&self) -> &str {
        self.resources.first().map_or("", |resource| &resource.id)
    }

    pub fn path(&self) -> &str {
        self.resources.first().map_or("", |resource| &resource.path)
    }

    /// That of the last resource, which is the one that the game uses.
    pub fn latest_path(&self) -> Option<&str> {
        Some(&self.resources.last()?.path)
    }

    pub fn as_dead_end(&self) -> DeadEnd {
        let [name, id, path] = [self.name(), self.id(), self.path()].map(str::to_owned);
        DeadEnd {
            user: User::new(UserKind::Resource, name, id).into(),
            has_plain_textures: true,
            plain_textures: vec![path],
        }
    }

    /// Whether painting it changes much more than one item.
    pub fn is_shared(&self) -> bool {
        self.is_a_default || self.material_count >= MANY_MATERIALS
    }
}

/// A plain texture that a name leads to.
#[derive(Clone, Copy)]
pub struct Reached<'a> {
    pub texture: &'a PlainTexture,
    /// Whether it belongs as much to many things that were not named.
    pub is_borrowed: bool,
}

impl Catalog {
    pub(super) fn plain_at(&self, node: NodeIndex) -> Option<&PlainTexture> {
        match &self.nodes[node].role {
            Role::Plain(texture) if !texture.resources.is_empty() => Some(texture),
            _ => None,
        }
    }

    pub fn plain_texture(&self, id: &str) -> Option<&PlainTexture> {
        self.plain_at(*self.plain_textures.get(&Key::of(id))?)
    }

    pub fn all_plain_textures(&self) -> impl Iterator<Item = &PlainTexture> {
        (0..self.nodes.len()).filter_map(|node| self.plain_at(node))
    }

    /// Those that the matches of `reach` lead to.
    pub fn plain_textures_in(&self, reach: &Reach<'_>) -> Vec<Reached<'_>> {
        let reached = |node: NodeIndex| {
            let texture = self.plain_at(node).filter(|_| reach.is_reached[node])?;
            let named = |material: &&NodeIndex| reach.is_reached[**material];
            let others = || {
                texture
                    .material_count
                    .saturating_sub(self.sources()[node].iter().filter(named).count())
            };
            let is_borrowed =
                texture.is_a_default || texture.is_shared() && others() >= MANY_MATERIALS;
            Some(Reached {
                texture,
                is_borrowed,
            })
        };
        (0..self.nodes.len()).filter_map(reached).collect()
    }
}
