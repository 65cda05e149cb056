//! Checks the sets that are loaded together against each other.

use std::collections::BTreeMap;

use super::FaultCode::{
    ParameterClash, ParameterTypeClash, SharedTexture, TooManyToolkitSets, UnequalSetSizes,
};
use super::{CheckedSet, FaultCode, Faults};
use crate::format::parameters::Parameters;
use crate::game::load_order::Standing;
use crate::game::rules::MAX_TOOLKIT_SETS;
use crate::words::{counted, listed, quoted, shown};

/// How a set gets into the game.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    BaseGame,
    /// The official Toolkit made it, and the game loads it without Script Extender.
    Toolkit,
    /// Mappings name it. The last mod that does stands so.
    Mapped(Standing),
    /// It has no mappings around it, so it may yet be loaded with any other.
    Lone,
    /// Its mod is disabled, or has mappings that leave it out.
    Unused,
}

pub fn check(sets: &[(&CheckedSet, Role)], faults: &mut Faults) {
    let with_role = |is_wanted: fn(Role) -> bool| -> Vec<&CheckedSet> {
        let wanted = sets.iter().filter(|&&(_, role)| is_wanted(role));
        wanted.map(|&(set, _)| set).collect()
    };
    check_parameters(
        &with_role(|role| matches!(role, Role::Mapped(_) | Role::Lone)),
        faults,
    );
    check_shared_textures(sets, faults);
    check_sizes(&with_role(|role| matches!(role, Role::Mapped(_))), faults);
    check_toolkit_count(&with_role(|role| role == Role::Toolkit), faults);
}

fn paths_of(sets: &[&CheckedSet]) -> String {
    listed(sets.iter().map(|set| shown(set.file.path())))
}

/// A set, and what one parameter block id means in it.
type Use<'a> = (&'a CheckedSet, Parameters);

fn check_parameters(sets: &[&CheckedSet], faults: &mut Faults) {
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
        if !tell_clash(id, &uses, encoding, ParameterClash, faults) {
            tell_clash(id, &uses, data_type, ParameterTypeClash, faults);
        }
    }
}

/// Adds a fault, and returns `true`, if `uses` differ in their `meaning`.
fn tell_clash(
    id: u32,
    uses: &[Use<'_>],
    meaning: impl Fn(Parameters) -> String,
    code: FaultCode,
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
    let describe = |(meaning, sets): (&String, &Vec<_>)| format!("{meaning} in {}", paths_of(sets));
    let meanings: Vec<String> = sets_by_meaning.iter().map(describe).collect();
    let message = format!("Parameter block {id} means {}.", meanings.join(", but "));
    faults.add(code, last.file.path(), message);
    true
}

/// A mod that has one of the game's own textures is meant to, so those are left out.
fn check_shared_textures(sets: &[(&CheckedSet, Role)], faults: &mut Faults) {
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
        let (mut sets, standings): (Vec<_>, Vec<_>) =
            holders.iter().map(|&index| of_mods[index]).unzip();
        let Some(last) = sets.pop() else { continue };
        let mut message = format!("It shares {} with {}.", listed(names), paths_of(&sets));
        if let [.., Standing::Enabled(earlier), Standing::Enabled(later)] = standings[..]
            && earlier < later
        {
            message += " This mod comes later in the load order, so its mapping is the one used.";
        }
        faults.add(SharedTexture, last.file.path(), message);
    }
}

/// A large set that is joined after a smaller one lands off its own grid.
fn check_sizes(sets: &[&CheckedSet], faults: &mut Faults) {
    let Some(largest) = sets.iter().max_by_key(|set| set.atlas.area()) else {
        return;
    };
    let others = sets.iter().filter(|set| set.atlas != largest.atlas);
    if let Some(smallest) = others.min_by_key(|set| set.atlas.area()) {
        let message = format!(
            "Of the {} that are joined, this is the largest ({} tiles), and {} the smallest ({}).",
            counted(sets.len(), "set"),
            largest.atlas,
            shown(smallest.file.path()),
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
