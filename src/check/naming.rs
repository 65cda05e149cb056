//! Finds readable names that stand where a GTex name belongs.

use std::collections::HashMap;

use super::FaultCode::ReadableNameAsGtex;
use super::across::Role;
use super::{CheckedSet, Faults};
use crate::catalog::banks::Banks;
use crate::names::folded;
use crate::words::quoted;

/// The banks are read only if some name is not one of the usual kind.
pub fn check<'a>(
    sets: &[(&CheckedSet, Role)],
    read_banks: impl FnOnce() -> &'a Banks,
    faults: &mut Faults,
) {
    let mut suspects = Vec::new();
    for &(set, role) in sets.iter().filter(|(_, role)| *role != Role::BaseGame) {
        let unusual = set.textures.iter().filter(|name| !is_usual_gtex(name));
        suspects.extend(unusual.map(|name| (set, role, name)));
    }
    if suspects.is_empty() {
        return;
    }
    let banks = read_banks();
    let resources = banks.resources();
    let gtex_by_name: HashMap<String, &str> = resources
        .map(|resource| (folded(&resource.name), &resource.gtex[..]))
        .collect();
    for (set, role, name) in suspects {
        let has_resource = banks.names_of(name).next().is_some();
        let message = match gtex_by_name.get(&folded(name)) {
            _ if has_resource => continue,
            Some(gtex) => format!(
                "{} is the readable name of the GTex {}.",
                quoted(name),
                quoted(gtex)
            ),
            None if matches!(role, Role::Mapped(_)) && looks_readable(name) => {
                format!(
                    "{} looks like a readable name, and no resource here has it as its GTex name.",
                    quoted(name)
                )
            }
            None => continue,
        };
        faults.add(ReadableNameAsGtex, set.file.path(), message);
    }
}

pub fn is_usual_gtex(name: &str) -> bool {
    name.len() == 32 && name.chars().all(|c| c.is_ascii_hexdigit())
}

/// Like the game's `HUM_F_NKD_Body_A`.
fn looks_readable(name: &str) -> bool {
    name.contains('_') && name.starts_with(|c: char| c.is_ascii_uppercase())
}
