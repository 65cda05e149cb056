//! Which of the user's pictures are for which of the textures that were asked for.

use crate::config::grouping::{GroupedPicture, GroupedTexture, Grouping, Unplaced, split_ending};
use crate::geometry::LayerIndex;
use crate::names::folded;
use crate::project::adding::Wanted;
use crate::tileset::Layer;
use crate::words::{listed, quoted};
use crate::{Error, Result};

/// Leaves one group for each of `wanted` that has pictures, and returns the GTex name for each.
/// A plain texture has one layer, so the pictures of one export go to several of those.
pub fn pair(grouping: &mut Grouping, wanted: &[Wanted]) -> Result<Vec<String>> {
    let mut groups = std::mem::take(&mut grouping.textures);
    let is_alone = groups.len() == 1;
    // So that of two groups for one texture, that with the closer name has it.
    groups.sort_by_key(|group| group.name.len());

    let mut gtex_names: Vec<String> = Vec::new();
    let mut unplaced = Vec::new();
    for group in groups {
        let taken = gtex_names.clone();
        for pictures in group.layers() {
            let found = texture_for(&group.name, pictures[0].layer, is_alone, wanted);
            match found.and_then(|found| untaken(found, &taken)) {
                Ok(found) => {
                    let place = gtex_names.iter().position(|gtex| *gtex == found.gtex);
                    let place = place.unwrap_or_else(|| {
                        gtex_names.push(found.gtex.clone());
                        grouping.textures.push(without_pictures(&group));
                        gtex_names.len() - 1
                    });
                    let own = &mut grouping.textures[place].pictures;
                    own.extend_from_slice(pictures);
                }
                Err(reason) => unplaced.extend(left_out(pictures, &reason)),
            }
        }
    }
    grouping.unplaced.splice(..0, unplaced);
    if gtex_names.is_empty() {
        return Err(Error::NoPictures {
            reason: grouping.first_obstacle(),
        });
    }
    Ok(gtex_names)
}

/// Fails with the reason why there is none. The only group need not be named after its texture.
fn texture_for<'a>(
    group: &str,
    layer: LayerIndex,
    is_alone: bool,
    wanted: &'a [Wanted],
) -> Result<&'a Wanted, String> {
    let has_layer = |wanted: &&Wanted| {
        let purpose = wanted.purpose;
        purpose.is_none_or(|purpose| purpose.game_layer() == Some(layer))
    };
    let mut candidates: Vec<&Wanted> = wanted.iter().filter(has_layer).collect();
    if let Some(named) = named_in(group, &candidates) {
        return Ok(named);
    }
    let all_names = listed(candidates.iter().copied().map(name_of));
    if candidates.iter().any(|wanted| !wanted.is_plain()) {
        candidates.retain(|wanted| !wanted.is_plain());
    }
    match candidates[..] {
        [] => Err(format!(
            "None of the textures that you asked for has the layer {}. To replace another kind of \
            plain texture, save your picture in the place of the mod's own.",
            Layer::GAME_NAMES[layer]
        )),
        [only] if is_alone => Ok(only),
        _ => Err(format!(
            "Its name does not say which texture it is for. Name it after one of {all_names}, or \
            ask for one texture, and give only its pictures."
        )),
    }
}

/// Programs put the mesh's name before the material's, so a part will do, and the longest wins.
fn named_in<'a>(group: &str, wanted: &[&'a Wanted]) -> Option<&'a Wanted> {
    let words = |name: &str| format!("_{}_", folded(name).replace([' ', '-', '.'], "_"));
    let fitness = |wanted: &Wanted| {
        let fitting = names_of(wanted).filter(|name| words(group).contains(&words(name)));
        Some((fitting.map(str::len).max()?, !wanted.is_plain()))
    };
    let best = wanted.iter().copied().filter_map(fitness).max()?;
    let mut fittest = wanted.iter().filter(|wanted| fitness(wanted) == Some(best));
    let first = fittest.next()?;
    fittest.next().is_none().then_some(first)
}

/// The plain textures `Sword_BM` and `Sword_NM` both go by `Sword`.
fn names_of(wanted: &Wanted) -> impl Iterator<Item = &str> {
    let readable = wanted.readable_name.as_deref();
    let shared = readable
        .filter(|_| wanted.is_plain())
        .and_then(split_ending);
    let names = [readable, shared.map(|(start, _)| start), Some(&wanted.gtex)];
    names.into_iter().flatten()
}

fn untaken<'a>(wanted: &'a Wanted, taken: &[String]) -> Result<&'a Wanted, String> {
    if taken.contains(&wanted.gtex) {
        return Err(format!(
            "Other pictures are for {} already.",
            name_of(wanted)
        ));
    }
    Ok(wanted)
}

fn name_of(wanted: &Wanted) -> String {
    quoted(wanted.readable_name.as_ref().unwrap_or(&wanted.gtex))
}

fn without_pictures(group: &GroupedTexture) -> GroupedTexture {
    GroupedTexture {
        name: group.name.clone(),
        pictures: Vec::new(),
        is_export: group.is_export,
    }
}

fn left_out(pictures: &[GroupedPicture], reason: &str) -> impl Iterator<Item = Unplaced> {
    pictures.iter().map(|picture| Unplaced {
        path: picture.path.clone(),
        reason: reason.to_owned(),
    })
}
