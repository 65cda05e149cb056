//! The version of each texture that the enabled mods leave standing, which is what a patch holds.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::SourceFiles;
use crate::error::InFile;
use crate::format::{BlockFormat, FormatError, require};
use crate::game::load_order::Standing;
use crate::game::mappings::LoadedMappings;
use crate::game::patch::Share;
use crate::game::{install, layout};
use crate::names::folded;
use crate::storage::{TreeFile, paths};
use crate::tileset::{Layer, Texture, TileSet};
use crate::words::quoted;
use crate::{Error, Result, limits};

/// A mod whose mappings Script Extender reads.
pub struct MappingMod {
    pub name: String,
    pub folder: String,
    /// Its archive, or its own folder.
    pub path: PathBuf,
    /// What it maps, unless that cannot be read.
    pub sets: Result<Vec<MappedSet>>,
}

pub struct MappedSet {
    pub set: Arc<TileSet>,
    hash: u128,
    /// Each GTex name that is mapped to it, with its texture if the set has that.
    entries: BTreeMap<String, Option<Texture>>,
}

/// Where the last word on a GTex name was said.
#[derive(Clone, Copy)]
pub struct Winner<'a> {
    pub owner: &'a MappingMod,
    pub set: &'a MappedSet,
    /// `None` for a name that is mapped, but that no mod has.
    pub texture: Option<&'a Texture>,
}

/// In load order, and then those outside it in the order of `sources`. Patches are left out.
pub fn mapping_mods(files: &SourceFiles, sources: &[PathBuf]) -> Vec<MappingMod> {
    let game = &files.game;
    let patches = game
        .tree
        .all(|name| layout::folder_of_patch(name).is_some());
    let patches: HashSet<String> = patches
        .iter()
        .filter_map(|file| layout::folder_of_patch(file.name()))
        .map(folded)
        .collect();
    let sources: Vec<PathBuf> = sources
        .iter()
        .filter_map(|source| install::resolved(source).ok())
        .collect();
    let mut ranked = Vec::new();
    for file in game
        .tree
        .visible(|name| layout::folder_of_mappings(name).is_some())
    {
        let folder = layout::folder_of_mappings(file.name())
            .unwrap_or_default()
            .to_owned();
        let rank = match game.standing_of_mappings(&file, &folder) {
            _ if patches.contains(&folded(&folder)) || !files.includes(&file) => continue,
            Standing::Disabled => continue,
            Standing::Enabled(place) => (false, Some(place)),
            Standing::Unknown => (
                true,
                sources
                    .iter()
                    .rposition(|source| paths::is_under(file.blob.disk_path(), source)),
            ),
        };
        ranked.push((
            rank,
            MappingMod {
                name: game.mod_name_of(&file).unwrap_or(&folder).to_owned(),
                path: file.package_path().to_owned(),
                sets: mapped_sets(&file),
                folder,
            },
        ));
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, found)| found).collect()
}

fn mapped_sets(mappings: &TreeFile) -> Result<Vec<MappedSet>> {
    let loaded = LoadedMappings::parse(&mappings.blob.read_all(limits::TEXT_BYTES)?)
        .in_file(mappings.path())?;
    let last_paths: BTreeMap<String, String> = loaded
        .mappings
        .into_iter()
        .map(|mapping| (mapping.gtex, mapping.gts))
        .collect();
    let mut names_by_path = BTreeMap::<String, Vec<String>>::new();
    for (gtex, gts) in last_paths {
        names_by_path.entry(gts).or_default().push(gtex);
    }
    let open = |(gts, names): (String, Vec<String>)| match mappings.lookup(&gts) {
        Some(file) => MappedSet::open(&file, names),
        None => {
            let problem = format!("it names {}, which is not there", quoted(&gts));
            Err(Error::format(
                mappings.path(),
                FormatError::invalid(problem),
            ))
        }
    };
    names_by_path.into_iter().map(open).collect()
}

impl MappedSet {
    /// The GTex names that are mapped to it, and that it has.
    pub fn textures(&self) -> impl Iterator<Item = &str> {
        self.entries
            .values()
            .flatten()
            .map(|texture| &*texture.name)
    }

    fn open(file: &TreeFile, names: Vec<String>) -> Result<Self> {
        let set = TileSet::open_file(file)?;
        let by_name: BTreeMap<&str, &Texture> = set
            .textures()
            .iter()
            .map(|texture| (&*texture.name, texture))
            .collect();
        let with_texture = |name: String| {
            let texture = by_name.get(&*name).copied().cloned();
            (name, texture)
        };
        let entries: BTreeMap<_, _> = names.into_iter().map(with_texture).collect();
        check_movable(&set, entries.values().flatten()).in_file(file.path())?;
        Ok(Self {
            hash: file.blob.content_hash()?,
            entries,
            set: Arc::new(set),
        })
    }
}

fn check_movable<'a>(
    set: &TileSet,
    textures: impl Iterator<Item = &'a Texture>,
) -> Result<(), FormatError> {
    let is_bc3 = |layer: &Layer| layer.format == BlockFormat::Bc3;
    require!(
        set.layers().len() == Layer::GAME_NAMES.len() && set.layers().iter().all(is_bc3),
        "it does not have the game's three layers in BC3"
    );
    for size in textures.map(|texture| texture.area.size()) {
        require!(
            size.is_power_of_two(),
            "it has a texture of {size}, but vtex places only powers of two"
        );
    }
    Ok(())
}

/// By GTex name. A mod that maps a texture which it lacks does not win over one that has it.
pub fn winners<'a>(
    mods: impl IntoIterator<Item = &'a MappingMod>,
) -> BTreeMap<&'a str, Winner<'a>> {
    let mut winners = BTreeMap::<&str, Winner<'_>>::new();
    for owner in mods {
        for set in owner.sets.iter().flatten() {
            for (gtex, texture) in &set.entries {
                if texture.is_some() || !winners.contains_key(&**gtex) {
                    winners.insert(
                        gtex,
                        Winner {
                            owner,
                            set,
                            texture: texture.as_ref(),
                        },
                    );
                }
            }
        }
    }
    winners
}

/// What a patch of `winners` is made from.
pub fn shares(winners: &BTreeMap<&str, Winner<'_>>) -> Vec<Share> {
    let mut shares = BTreeMap::new();
    for (&gtex, winner) in winners {
        let share = shares
            .entry((&winner.owner.name, winner.set.hash))
            .or_insert_with(|| Share {
                mod_name: winner.owner.name.clone(),
                hash: format!("{:032x}", winner.set.hash),
                textures: BTreeSet::new(),
                unfilled: BTreeSet::new(),
            });
        let names = if winner.texture.is_some() {
            &mut share.textures
        } else {
            &mut share.unfilled
        };
        names.insert(gtex.to_owned());
    }
    shares.into_values().collect()
}

/// The shares of a patch of the mods in the player's folder, but for those that `is_left_out`.
pub fn installed_shares(
    mods_folder: &Path,
    is_left_out: impl Fn(&MappingMod) -> bool,
) -> Result<Vec<Share>> {
    let sources = [mods_folder.to_owned()];
    let mods = mapping_mods(&SourceFiles::as_installed(&sources)?, &sources);
    Ok(shares(&winners(
        mods.iter().filter(|found| !is_left_out(found)),
    )))
}
