//! Follows a mod's own links: from a material to a resource, to a mapping, to a set.

use std::collections::HashSet;

use super::FaultCode::{
    MappingWithoutResource, MaterialMissingResource, ReadableNameAsGtex, ResourceMissingSet,
    ResourceMissingTexture, UnusedTexture,
};
use super::across::Role;
use super::{CheckedSet, Faults, naming};
use crate::catalog::{Key, NameFiles, Names, UserKind, read_resources};
use crate::format::FormatError;
use crate::format::resource::{FromResource, ResourceNode};
use crate::game::load_order::Standing;
use crate::game::{GameFiles, layout};
use crate::names::{folded, misspelling_of};
use crate::source::SourceFiles;
use crate::storage::TreeFile;
use crate::words::quoted;
use crate::{Observer, limits};

/// Each takes a pass over all resources.
const MAX_SUGGESTIONS: usize = 10;

/// What one of a mod's banks names, as it is written there.
#[derive(Default)]
struct BankLinks {
    resources: Vec<ResourceLinks>,
    materials: Vec<MaterialLink>,
}

struct ResourceLinks {
    name: String,
    gtex: String,
    /// Only the Toolkit's have it.
    set_name: Option<String>,
}

struct MaterialLink {
    material: String,
    resource_id: String,
}

impl FromResource for BankLinks {
    const KEYWORDS: &[&str] = &["VirtualTexture"];

    fn visit<'a>(&mut self, node: impl ResourceNode<'a>) -> Result<(), FormatError> {
        if node.name() != "Resource" {
            return Ok(());
        }
        let text = |attribute| {
            node.spelt(attribute)
                .filter(|text| !text.is_empty())
                .map(String::from)
        };
        let name = text("Name").or_else(|| text("ID")).unwrap_or_default();
        for parameter in node.children_called("VirtualTextureParameters") {
            if !parameter.is_disabled() && Key::in_attribute(parameter, "ID").is_some() {
                let resource_id = parameter.spelt("ID").unwrap_or_default().into();
                self.materials.push(MaterialLink {
                    material: name.clone(),
                    resource_id,
                });
            }
        }
        if let Some(gtex) = text("GTexFileName") {
            self.resources.push(ResourceLinks {
                name,
                gtex,
                set_name: text("TileSetFileName"),
            });
        }
        Ok(limits::NAMED_THINGS.check(self.resources.len() + self.materials.len())?)
    }
}

/// `names` are those around `files`.
pub fn check<'a>(
    sets: &[(&CheckedSet, Role)],
    files: &SourceFiles,
    banks: &SeenBanks,
    names: impl Fn() -> &'a Names,
    faults: &mut Faults,
    observer: &dyn Observer,
) {
    naming::check(sets, || names().banks(observer), faults);
    let game = &files.game;
    let mut own = Vec::new();
    for file in &banks.of_mods {
        own.extend(
            read_resources::<BankLinks>(std::slice::from_ref(file), observer)
                .into_iter()
                .map(|links| (file, links)),
        );
    }
    let in_sets: HashSet<&str> = sets
        .iter()
        .flat_map(|(set, _)| &set.textures)
        .map(String::as_str)
        .collect();
    check_set_names(&own, sets, game, faults);

    let sees_the_game = || {
        game.places.data.is_some() && banks.all.iter().any(|file| game.is_in_data(file))
            || game.places.data_beneath().is_some() && names().files.banks.len() > banks.all.len()
    };
    let has_links = own
        .iter()
        .any(|(_, links)| !links.resources.is_empty() || !links.materials.is_empty());
    let has_mapped = sets.iter().any(|(_, role)| matches!(role, Role::Mapped(_)));
    if !(has_links || has_mapped) || !sees_the_game() {
        return;
    }
    let world = World {
        names: names(),
        in_sets,
        has_the_games_sets: game.places.data.is_some(),
        observer,
    };
    world.check_materials(&own, faults);
    world.check_resources(&own, faults);
    world.check_mapped(sets, faults);
}

/// The banks in the tree that is checked, in load order.
pub struct SeenBanks {
    all: Vec<TreeFile>,
    /// Those of the enabled mods that were asked for.
    pub of_mods: Vec<TreeFile>,
}

impl SeenBanks {
    pub fn of(files: &SourceFiles) -> Self {
        let all = NameFiles::of(&files.game).banks;
        let is_checked =
            |file: &&TreeFile| files.includes(file) && is_of_an_enabled_mod(file, &files.game);
        let of_mods = all.iter().filter(is_checked).cloned().collect();
        Self { all, of_mods }
    }
}

/// The game's own archives are not followed, nor an `.lsx` that has been compiled.
fn is_of_an_enabled_mod(bank: &TreeFile, game: &GameFiles) -> bool {
    let is_the_games = game.is_in_data(bank) && bank.archive().is_some();
    let is_on = game.standing(bank.package()) != Standing::Disabled
        || layout::game_module_of(bank.name()).is_some();
    let compiled = bank
        .name()
        .strip_suffix(".lsx")
        .map(|stem| [format!("{stem}.lsf"), stem.to_owned()]);
    !is_the_games
        && is_on
        && !compiled
            .iter()
            .flatten()
            .any(|name| bank.lookup(name).is_some())
}

type OwnBanks<'a> = [(&'a TreeFile, BankLinks)];

/// Script Extender fills the name in for a texture that is mapped.
fn check_set_names(
    own: &OwnBanks<'_>,
    sets: &[(&CheckedSet, Role)],
    game: &GameFiles,
    faults: &mut Faults,
) {
    let stems: HashSet<String> = game
        .all_sets()
        .iter()
        .map(|set| folded(set.stem()))
        .collect();
    let is_mapped = |gtex: &String| {
        sets.iter()
            .any(|(set, role)| matches!(role, Role::Mapped(_)) && set.textures.contains(gtex))
    };
    for (file, links) in own {
        for ResourceLinks {
            name,
            gtex,
            set_name,
        } in &links.resources
        {
            if let Some(set) = set_name
                && !stems.contains(&folded(set))
                && !is_mapped(gtex)
            {
                faults.add(
                    ResourceMissingSet,
                    file.path(),
                    format!(
                        "The texture {} names the tile set {}.",
                        quoted(name),
                        quoted(set)
                    ),
                );
            }
        }
    }
}

/// The game and the mods together.
struct World<'a> {
    names: &'a Names,
    /// The GTex names in all sets that were checked.
    in_sets: HashSet<&'a str>,
    has_the_games_sets: bool,
    observer: &'a dyn Observer,
}

impl World<'_> {
    fn check_materials(&self, own: &OwnBanks<'_>, faults: &mut Faults) {
        let resources = self.names.banks(self.observer).latest_resources();
        let links = own
            .iter()
            .flat_map(|(file, links)| links.materials.iter().map(move |link| (file, link)));
        let broken = links.filter(|(_, link)| !resources.contains_key(&Key::of(&link.resource_id)));
        for (count, (file, link)) in broken.enumerate() {
            let mut message = format!(
                "The material {} names the ID {}.",
                quoted(&link.material),
                quoted(&link.resource_id)
            );
            let ids = resources
                .values()
                .filter_map(|resource| resource.id.as_deref());
            if count < MAX_SUGGESTIONS
                && let Some(likely) = misspelling_of(&link.resource_id, ids)
            {
                message += &format!(
                    " Did you mean {likely}, which is that of {}?",
                    quoted(&resources[&Key::of(likely)].name)
                );
            }
            faults.add(MaterialMissingResource, file.path(), message);
        }
    }

    fn check_resources(&self, own: &OwnBanks<'_>, faults: &mut Faults) {
        let banks = self.names.banks(self.observer);
        for (file, links) in own {
            for ResourceLinks {
                name,
                gtex,
                set_name,
            } in &links.resources
            {
                if self.in_sets.contains(&**gtex) {
                    let users = self.names.catalog(self.observer).usage(gtex).users();
                    if users.iter().all(|user| user.kind == UserKind::Resource) {
                        let id = users.first().map_or("", |user| &user.id);
                        faults.add(
                            UnusedTexture,
                            file.path(),
                            format!("No material has the ID of {}, which is {id}.", quoted(name)),
                        );
                    }
                    continue;
                }
                // Without the game's sets, one of its GTex names is known by its own resource.
                let may_be_the_games =
                    !self.has_the_games_sets && banks.distinct_resources(gtex).len() > 1;
                if set_name.is_none() && !may_be_the_games {
                    faults.add(
                        ResourceMissingTexture,
                        file.path(),
                        format!("The texture {} has the GTex name {gtex}.", quoted(name)),
                    );
                }
            }
        }
    }

    fn check_mapped(&self, sets: &[(&CheckedSet, Role)], faults: &mut Faults) {
        let banks = self.names.banks(self.observer);
        for (set, _) in sets
            .iter()
            .filter(|(_, role)| matches!(role, Role::Mapped(_)))
        {
            let path = set.file.path();
            if faults.has(ReadableNameAsGtex, path) {
                continue;
            }
            for gtex in set
                .textures
                .iter()
                .filter(|gtex| banks.names_of(gtex).next().is_none())
            {
                faults.add(
                    MappingWithoutResource,
                    path,
                    format!("No resource has the GTex name {}.", quoted(gtex)),
                );
            }
        }
    }
}
