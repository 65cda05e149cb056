//! Checks the sets that are loaded together against each other.

use std::collections::BTreeMap;

use super::FaultCode::{
    ParameterClash, ParameterTypeClash, SharedTexture, TooManyToolkitSets, UnequalSetSizes,
};
use super::{CheckedSet, Demand, Fault, FaultCode, Faults};
use crate::Remedy;
use crate::format::parameters::Parameters;
use crate::game::GameFiles;
use crate::game::load_order::Standing;
use crate::game::rules::MAX_TOOLKIT_SETS;
use crate::storage::paths;
use crate::words::{counted, listed, printable, quoted, shown};

/// How a set gets into the game.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    BaseGame,
    /// The official Toolkit made it, and the game loads it without Script Extender.
    Toolkit,
    /// Script Extender loads it. The last mod that maps it stands so.
    Mapped(Standing),
    /// It has no mappings around it, so it may yet be loaded with any other.
    Lone,
    /// Its mod is disabled or has mappings that leave it out, or later mods take over all its names.
    Unused,
}

pub fn check(sets: &[(&CheckedSet, Role)], game: &GameFiles, faults: &mut Faults) {
    let with_role = |is_wanted: fn(Role) -> bool| {
        let wanted = sets.iter().filter(move |&&(_, role)| is_wanted(role));
        wanted.map(|&(set, _)| set)
    };
    let joined = |is_wanted| -> Vec<_> {
        with_role(is_wanted)
            .filter(|set| set.can_be_joined)
            .collect()
    };
    check_parameters(
        &joined(|role| matches!(role, Role::Mapped(_) | Role::Lone)),
        game,
        faults,
    );
    check_shared_textures(sets, game, faults);
    check_sizes(
        &joined(|role| matches!(role, Role::Mapped(_))),
        game,
        faults,
    );
    check_toolkit_count(
        &Vec::from_iter(with_role(|role| role == Role::Toolkit)),
        faults,
    );
}

/// Players know a mod that is packed by its name, and authors their sets by their paths.
fn names_of(sets: &[&CheckedSet], game: &GameFiles) -> String {
    let name = |set: &&CheckedSet| match game.mod_name_of(&set.file).zip(set.file.archive()) {
        Some((name, archive)) => format!(
            "{} ({})",
            quoted(name),
            printable(&paths::file_name(archive.path()))
        ),
        None => shown(set.file.path()),
    };
    listed(sets.iter().map(name))
}

/// An author can rewrite loose sets. For any others, a patch is the way.
fn advise(fault: &mut Fault, sets: &[&CheckedSet], game: &GameFiles) {
    let is_loose =
        |set: &&CheckedSet| set.file.archive().is_none() && !game.is_installed(set.file.path());
    let paths = sets.iter().map(|set| set.file.path().to_owned());
    fault.action = sets
        .iter()
        .all(is_loose)
        .then(|| Remedy::Rewrite(paths.collect()));
    fault.is_beyond_a_patch = has_unmapped(sets);
}

fn has_unmapped(sets: &[&CheckedSet]) -> bool {
    sets.iter().any(|set| set.demand != Demand::All)
}

/// A set, and what one parameter block id means in it.
type Use<'a> = (&'a CheckedSet, Parameters);

fn check_parameters(sets: &[&CheckedSet], game: &GameFiles, faults: &mut Faults) {
    let mut uses_by_id = BTreeMap::<u32, Vec<Use<'_>>>::new();
    for &set in sets {
        for (&id, &parameters) in &set.parameters {
            uses_by_id.entry(id).or_default().push((set, parameters));
        }
    }
    let encoding = |found: Parameters| {
        let mips = if found.embedded_mip { " with mips" } else { "" };
        format!("{}{mips}", found.encoding.name())
    };
    let data_type = |found: Parameters| {
        found
            .data_type
            .map(|known| known.to_string())
            .unwrap_or_default()
    };
    for (id, uses) in uses_by_id {
        if !tell_clash(id, &uses, encoding, ParameterClash, game, faults) {
            tell_clash(id, &uses, data_type, ParameterTypeClash, game, faults);
        }
    }
}

/// Adds a fault, and returns `true`, if `uses` differ in their `meaning`.
fn tell_clash(
    id: u32,
    uses: &[Use<'_>],
    meaning: impl Fn(Parameters) -> String,
    code: FaultCode,
    game: &GameFiles,
    faults: &mut Faults,
) -> bool {
    let mut sets_by_meaning = BTreeMap::<String, Vec<&CheckedSet>>::new();
    for &(set, parameters) in uses {
        sets_by_meaning
            .entry(meaning(parameters))
            .or_default()
            .push(set);
    }
    let Some((last, _)) = uses.last().filter(|_| sets_by_meaning.len() > 1) else {
        return false;
    };
    let describe =
        |(meaning, sets): (&String, &Vec<_>)| format!("{meaning} in {}", names_of(sets, game));
    let meanings: Vec<String> = sets_by_meaning.iter().map(describe).collect();
    let message = format!("Parameter block {id} means {}.", meanings.join(", but "));
    let sets: Vec<&CheckedSet> = uses.iter().map(|&(set, _)| set).collect();
    faults.add_with(code, last.file.path(), message, |fault| {
        advise(fault, &sets, game)
    });
    true
}

/// A joined index lists such a texture twice, whichever mod maps it last.
///
/// A mod that has one of the game's own textures is meant to, so those are left out.
fn check_shared_textures(sets: &[(&CheckedSet, Role)], game: &GameFiles, faults: &mut Faults) {
    let mut of_mods: Vec<(&CheckedSet, Standing)> = Vec::new();
    for &(set, role) in sets {
        match role {
            Role::Mapped(standing) => of_mods.push((set, standing)),
            Role::Toolkit | Role::Lone => of_mods.push((set, Standing::Unknown)),
            Role::BaseGame | Role::Unused => {}
        }
    }
    of_mods.sort_by_key(|&(_, standing)| standing);

    let mut holders_by_name = BTreeMap::<&str, Vec<usize>>::new();
    for (index, (set, _)) in of_mods.iter().enumerate() {
        for name in &set.textures {
            holders_by_name.entry(name).or_default().push(index);
        }
    }
    let mut names_by_holders = BTreeMap::<Vec<usize>, Vec<String>>::new();
    for (name, holders) in holders_by_name {
        if holders.len() > 1 {
            names_by_holders
                .entry(holders)
                .or_default()
                .push(quoted(name));
        }
    }
    for (holders, names) in names_by_holders {
        let mut sets: Vec<_> = holders
            .iter()
            .map(|&index| of_mods[index])
            .map(|(set, _)| set)
            .collect();
        let Some(last) = sets.pop() else { continue };
        let message = format!(
            "It shares {} with {}.",
            listed(names),
            names_of(&sets, game)
        );
        let is_beyond = has_unmapped(&sets) || has_unmapped(&[last]);
        faults.add_with(SharedTexture, last.file.path(), message, |fault| {
            fault.is_beyond_a_patch = is_beyond
        });
    }
}

/// An older join puts a set off its own grid if it comes after one with a shorter side.
fn check_sizes(sets: &[&CheckedSet], game: &GameFiles, faults: &mut Faults) {
    let side = |set: &&&CheckedSet| set.atlas.shorter_side();
    if let Some(largest) = sets.iter().max_by_key(side)
        && let Some(smallest) = sets.iter().min_by_key(side)
        && side(&smallest) < side(&largest)
    {
        let message = format!(
            "Of the {} that are joined, this is the largest ({} tiles), and {} the smallest ({}). \
            That matters only on older versions of Script Extender, such as 32.",
            counted(sets.len(), "set"),
            largest.atlas,
            names_of(&[smallest], game),
            smallest.atlas
        );
        faults.add(UnequalSetSizes, largest.file.path(), message);
    }
}

fn check_toolkit_count(sets: &[&CheckedSet], faults: &mut Faults) {
    if let Some(first_too_many) = sets.get(MAX_TOOLKIT_SETS) {
        let message = format!(
            "It is one of {}, and the game takes {MAX_TOOLKIT_SETS}.",
            sets.len()
        );
        faults.add(TooManyToolkitSets, first_too_many.file.path(), message);
    }
}
