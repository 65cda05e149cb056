//! Which of the user's pictures are for which of the textures that were asked for.

use crate::config::grouping::{Grouping, Unplaced};
use crate::error::refuse;
use crate::names::folded;
use crate::project::adding::Wanted;
use crate::words::{listed, quoted};
use crate::{Error, Result};

/// Leaves only the groups that are for one of `wanted`, and returns the GTex name for each.
pub fn pair(grouping: &mut Grouping, wanted: &[Wanted]) -> Result<Vec<String>> {
    let wanted: &[&Wanted] = &Vec::from_iter(wanted.iter().filter(|wanted| !wanted.is_plain));
    if wanted.is_empty() {
        refuse!(
            "Pictures can be laid only over virtual textures. Add a plain one by itself, and save your picture in its place."
        );
    }
    if let ([_], [only]) = (&grouping.textures[..], wanted) {
        return Ok(vec![only.gtex.clone()]);
    }
    let name_of = |wanted: &Wanted| quoted(wanted.readable_name.as_ref().unwrap_or(&wanted.gtex));
    let all_names = listed(wanted.iter().copied().map(name_of));

    let mut gtex_names = Vec::new();
    // So that of two groups for one texture, that with the closer name has it.
    grouping.textures.sort_by_key(|group| group.name.len());
    for group in std::mem::take(&mut grouping.textures) {
        let reason = match named_in(&group.name, wanted) {
            Some(found) if !gtex_names.contains(&found.gtex) => {
                gtex_names.push(found.gtex.clone());
                grouping.textures.push(group);
                continue;
            }
            Some(found) => format!("Other pictures are for {} already.", name_of(found)),
            None => format!(
                "Its name does not say which texture it is for. Name it after one of {all_names}, or ask for one texture, and give only its pictures."
            ),
        };
        let paths = group.pictures.into_iter().map(|picture| picture.path);
        let unplaced = paths.map(|path| Unplaced {
            path,
            reason: reason.clone(),
        });
        grouping.unplaced.splice(..0, unplaced);
    }
    if gtex_names.is_empty() {
        return Err(Error::NoPictures {
            reason: grouping.first_obstacle(),
        });
    }
    Ok(gtex_names)
}

/// Programs put the mesh's name before the material's, so a part will do, and the longest wins.
fn named_in<'a>(group: &str, wanted: &[&'a Wanted]) -> Option<&'a Wanted> {
    let words = |name: &str| format!("_{}_", folded(name).replace([' ', '-', '.'], "_"));
    let fit = |wanted: &'a Wanted| {
        let names = wanted.readable_name.iter().chain([&wanted.gtex]);
        let length = names
            .filter(|name| words(group).contains(&words(name)))
            .map(String::len)
            .max()?;
        Some((length, wanted))
    };
    wanted
        .iter()
        .copied()
        .filter_map(fit)
        .max_by_key(|&(length, _)| length)
        .map(|(_, wanted)| wanted)
}
