//! The item that shows a texture, with the textures that go with that one.

use std::sync::Arc;

use super::group::{Group, Opened, Role};
use super::names::Names;
use super::reply::Refusal;
use super::session::Session;
use crate::catalog::look::{Address, Look, PartMeshes};
use crate::catalog::{Catalog, User, UserKind};
use crate::draw::model::Textures;
use crate::source::{Meshes, Source};
use crate::tileset::Layer;
use crate::write::LayerContent;
use crate::{Error, Result};

/// Only this many of the things that show a texture are offered.
const MAX_OFFERED: usize = 100;

pub struct Item {
    pub look: Look,
    /// All that could be shown in its place.
    pub others: Vec<Arc<User>>,
    pub names: Names,
    source: Arc<Source>,
    /// Where its textures are looked for, in this order.
    groups: Vec<Arc<Group>>,
}

impl Item {
    /// The thing of the ID `id`, or else the best known that shows `gtex`.
    pub fn showing(
        session: &Session,
        own: &Arc<Group>,
        gtex: &str,
        id: Option<&str>,
        race: Option<&str>,
    ) -> Option<Self> {
        let names = session.names();
        let find_in = |source: &Arc<Source>| {
            let (look, others) = look_in(source.catalog(&()), gtex, id, race)?;
            Some((look, others, Arc::clone(source)))
        };
        // The install comes last, and has a mod's names together with those that it borrows.
        let found = names.sources.iter().rev().filter_map(find_in);
        let (look, others, source) = found.min_by_key(|(look, ..)| !look.has_mesh_for(gtex))?;
        Some(Self {
            look,
            others,
            source,
            names,
            groups: groups_around(own, session),
        })
    }

    /// The group that has `texture`.
    pub fn group_of(&self, texture: &str) -> Option<&Arc<Group>> {
        self.groups
            .iter()
            .find(|group| !group.list(|name| name == texture).is_empty())
    }

    pub fn opened(&self, texture: &str) -> Result<(&Arc<Group>, Opened), Refusal> {
        let missing =
            || Refusal::Failed("One of the item's textures is in no tile set here.".to_owned());
        let group = self.group_of(texture).ok_or_else(missing)?;
        Ok((group, group.open(texture)?))
    }

    /// A mod's visual may name one of the game's meshes.
    pub fn meshes(&self) -> PartMeshes {
        let sources = [&self.source].into_iter().chain(&self.names.sources);
        let sources: Vec<&Source> = sources.map(Arc::as_ref).collect();
        Meshes::for_parts(&sources, self.look.parts.iter()).of(&self.look.parts)
    }
}

/// With all that could be shown in its place.
fn look_in(
    catalog: &Catalog,
    gtex: &str,
    id: Option<&str>,
    race: Option<&str>,
) -> Option<(Look, Vec<Arc<User>>)> {
    let things = catalog.things_with(gtex, None);
    let usual = Look::showing(gtex, &things)?.user;
    let with_id = |id: &str| things.iter().find(|thing| thing.user.id == id);
    let thing = id.and_then(with_id).or_else(|| with_id(&usual.id))?;
    // Visuals and materials are offered only where no item or character has it.
    let last_kind = usual.kind.max(UserKind::Character);
    let users = things.iter().take(MAX_OFFERED).map(|thing| thing.user);
    let others = users.filter(|user| user.kind <= last_kind).cloned();
    Some((thing.look(race, Some(gtex)), others.collect()))
}

/// Those of the same mod come first, and other mods' not at all.
fn groups_around(own: &Arc<Group>, session: &Session) -> Vec<Arc<Group>> {
    let is_its_fellow = |group: &Group| {
        group.package == own.package && group.role == own.role && group.option() == own.option()
    };
    let mut groups = session.groups();
    groups.retain(|group| {
        is_its_fellow(group)
            || group.is_of_the_game
            || group.role == Role::Shown && group.package == own.package
    });
    groups.sort_by_key(|group| !is_its_fellow(group));
    [vec![Arc::clone(own)], groups, session.plain_groups()].concat()
}

impl Textures for Item {
    fn open(&self, address: &Address) -> Result<Option<(Layer, LayerContent)>> {
        let (_, opened) = self
            .opened(&address.texture)
            .map_err(|refusal| Error::Refused(refusal.to_string()))?;
        let mut layers = opened.layers.into_iter().zip(opened.content.layers);
        Ok(layers
            .nth(address.layer)
            .and_then(|(layer, content)| Some((layer, content?))))
    }

    fn name_of(&self, texture: &str) -> Option<String> {
        self.names.readable(texture).next().map(str::to_owned)
    }
}
