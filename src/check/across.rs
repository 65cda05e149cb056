//! Checks sets against each other.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::FaultCode::{ParameterClash, ParameterTypeClash, SharedTexture};
use super::Faults;
use crate::format::Gts;
use crate::format::parameters::Parameters;
use crate::game::rules;
use crate::names::{listed, quoted, shown};
use crate::tileset::TileSet;

/// What is kept of a set for comparing, since the game's are too large to keep whole.
pub struct Summary {
    path: PathBuf,
    textures: BTreeSet<String>,
    /// Empty for another game's set, which nothing joins.
    parameters: BTreeMap<u32, Parameters>,
}

impl Summary {
    pub fn new(set: &TileSet, gts: &Gts) -> Self {
        let blocks = gts
            .parameter_blocks
            .iter()
            .filter(|_| gts.version == rules::VERSION);
        Self {
            path: set.path().to_owned(),
            textures: set
                .textures()
                .iter()
                .map(|texture| texture.name.clone())
                .collect(),
            parameters: blocks
                .filter_map(|block| Some((block.id, Parameters::parse(block).ok()?)))
                .collect(),
        }
    }
}

pub fn check(sets: &[Summary], faults: &mut Faults) {
    let paths = |indices: &[usize]| listed(indices.iter().map(|&index| shown(&sets[index].path)));

    let mut by_id = BTreeMap::<u32, Vec<(usize, Parameters)>>::new();
    let mut by_name = BTreeMap::<&str, Vec<usize>>::new();
    for (index, set) in sets.iter().enumerate() {
        set.parameters
            .iter()
            .for_each(|(&id, &parameters)| by_id.entry(id).or_default().push((index, parameters)));
        set.textures
            .iter()
            .for_each(|name| by_name.entry(name).or_default().push(index));
    }

    for (id, uses) in by_id.into_iter().filter(|(_, uses)| uses.len() > 1) {
        let meanings = |meaning: fn(Parameters) -> String| {
            let mut meanings = BTreeMap::<String, Vec<usize>>::new();
            uses.iter().for_each(|&(index, parameters)| {
                meanings.entry(meaning(parameters)).or_default().push(index)
            });
            meanings
        };
        let encodings = meanings(|found| {
            format!(
                "{}{}",
                found.encoding.name(),
                if found.embedded_mip { " with mips" } else { "" }
            )
        });
        let data_types = meanings(|found| {
            found
                .data_type
                .map(|data_type| data_type.to_string())
                .unwrap_or_default()
        });
        if let Some((code, meanings)) = [
            (ParameterClash, encodings),
            (ParameterTypeClash, data_types),
        ]
        .into_iter()
        .find(|(_, meanings)| meanings.len() > 1)
        {
            let meanings: Vec<_> = meanings
                .iter()
                .map(|(meaning, sets)| format!("{meaning} in {}", paths(sets)))
                .collect();
            faults.add(
                code,
                &sets[uses[uses.len() - 1].0].path,
                format_args!("parameter block {id} means {}", meanings.join(", but ")),
            );
        }
    }

    let mut by_providers = BTreeMap::<Vec<usize>, Vec<String>>::new();
    for (name, providers) in by_name
        .into_iter()
        .filter(|(_, providers)| providers.len() > 1)
    {
        by_providers
            .entry(providers)
            .or_default()
            .push(quoted(name));
    }
    for (providers, names) in by_providers {
        if let Some((&last, others)) = providers.split_last() {
            faults.add(
                SharedTexture,
                &sets[last].path,
                format_args!("it shares {} with {}", listed(names), paths(others)),
            );
        }
    }
}
