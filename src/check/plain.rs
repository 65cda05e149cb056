//! Checks the plain textures that mods' banks name.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::FaultCode::{PlainFileCase, PlainFileMissing, PlainReplacedTwice};
use super::Faults;
use crate::Observer;
use crate::catalog::banks::Banks;
use crate::catalog::{Key, read_resources};
use crate::format::plain::PlainResource;
use crate::game::{GameFiles, layout};
use crate::names::{folded, folded_path};
use crate::storage::TreeFile;
use crate::words::{listed, printable, quoted, shown};

/// `banks` are those of the enabled mods, in load order. Returns how many plain textures they have.
pub fn check(
    banks: &[TreeFile],
    game: &GameFiles,
    faults: &mut Faults,
    observer: &dyn Observer,
) -> usize {
    let mut resources = Vec::new();
    for bank in banks {
        let read = read_resources::<Banks>(std::slice::from_ref(bank), observer).into_iter();
        resources.extend(
            read.flat_map(|found| found.looks.plain_textures)
                .map(|resource| (bank, resource)),
        );
    }
    if !resources.is_empty() {
        check_files(&resources, game, faults);
        check_rivals(&resources, game, faults);
    }
    resources.len()
}

fn check_files(resources: &[(&TreeFile, PlainResource)], game: &GameFiles, faults: &mut Faults) {
    let names = resources
        .iter()
        .map(|(_, resource)| folded_path(&resource.path));
    let mut spellings = HashMap::<String, Vec<String>>::new();
    for file in game.tree.fetch(&names.collect()) {
        spellings
            .entry(folded(file.name()))
            .or_default()
            .push(file.name().to_owned());
    }
    for (bank, PlainResource { name, path, .. }) in resources {
        let said = format!("The texture {} names {}", quoted(name), printable(path));
        // What is in the game's own folders may be in archives that were not searched.
        let module = path
            .split(['/', '\\'])
            .nth(1 + usize::from(layout::is_generated(&folded_path(path))));
        let may_be_the_games =
            game.places.data.is_none() && module.and_then(layout::game_module_rank).is_some();
        match spellings.get(&folded_path(path)) {
            None if may_be_the_games => {}
            None => faults.add(PlainFileMissing, bank.path(), said),
            Some(found) if found.contains(&path.replace('\\', "/")) => {}
            Some(found) => faults.add(
                PlainFileCase,
                bank.path(),
                format!("{said}, and the file is {}", printable(&found[0])),
            ),
        }
    }
}

fn check_rivals(resources: &[(&TreeFile, PlainResource)], game: &GameFiles, faults: &mut Faults) {
    let mod_of = |bank: &TreeFile| Some(game.mod_name_of(bank)?.to_owned());
    let mut by_id = BTreeMap::<Key, Vec<_>>::new();
    for entry in resources.iter().filter(|(bank, _)| mod_of(bank).is_some()) {
        by_id.entry(Key::of(&entry.1.id)).or_default().push(entry);
    }
    for rivals in by_id.values() {
        let mut seen = HashSet::new();
        let mut names: Vec<String> = rivals.iter().filter_map(|(bank, _)| mod_of(bank)).collect();
        names.retain(|name| seen.insert(name.clone()));
        let has_one_file = rivals
            .iter()
            .all(|(_, resource)| resource.path == rivals[0].1.path);
        let Some((bank, resource)) = rivals.last().filter(|_| names.len() > 1 && !has_one_file)
        else {
            continue;
        };
        let mut message = format!(
            "{} is replaced by {}.",
            quoted(&resource.name),
            listed(names.iter().map(|name| quoted(name)))
        );
        if game.load_order.is_some() {
            message += &format!(" The game shows that of {}.", shown(bank.package_path()));
        }
        faults.add(PlainReplacedTwice, bank.path(), message);
    }
}
