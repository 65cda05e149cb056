//! Where each texture goes in the atlas.

use std::cmp::Reverse;
use std::collections::HashMap;

use crate::geometry::{Level, Point, Rect, Size, Tiles};
use crate::limits;

/// Script Extender takes no more, and a set has one level for each halving of its shorter side.
pub const MAX_LEVELS: Level = 11;

#[derive(Debug)]
pub struct Placement {
    pub atlas: Size<Tiles>,
    /// In the order of the sizes that were given.
    pub corners: Vec<Point<Tiles>>,
}

pub fn level_count(atlas: Size<Tiles>) -> Level {
    atlas.shorter_side().max(1).ilog2() + 1
}

/// Places power-of-two `sizes`, each at a multiple of its own width and height, in the smallest
/// atlas of at least `levels` levels. `None` if the largest atlas cannot hold them.
pub fn place(sizes: &[Size<Tiles>], levels: Level) -> Option<Placement> {
    let mut largest_first: Vec<usize> = (0..sizes.len()).collect();
    largest_first.sort_by_key(|&index| Reverse(sizes[index].area()));
    let needed: u64 = sizes.iter().map(|size| size.area()).sum();

    for atlas in atlases_by_size() {
        let may_do = atlas.area() >= needed
            && (levels..=MAX_LEVELS).contains(&level_count(atlas))
            && sizes.iter().all(|&size| atlas.holds(size));
        if !may_do {
            continue;
        }
        for scan in [Scan::Rows, Scan::Columns] {
            if let Some(corners) = fill(atlas, sizes, &largest_first, scan) {
                return Some(Placement { atlas, corners });
            }
        }
    }
    None
}

fn atlases_by_size() -> Vec<Size<Tiles>> {
    let sides = (0..=limits::ATLAS_SIDE.most.ilog2()).map(|power| 1 << power);
    let mut atlases = Vec::new();
    for width in sides.clone() {
        atlases.extend(sides.clone().map(|height| Size::new(width, height)));
    }
    // Of equal areas the squarest has the most levels, and LSLib's atlases are wide, not tall.
    atlases.sort_by_key(|atlas| (atlas.area(), atlas.longer_side(), atlas.height));
    atlases
}

/// The order in which slots are tried. Where wide and tall textures mix, only one may succeed.
#[derive(Clone, Copy)]
enum Scan {
    Rows,
    Columns,
}

impl Scan {
    /// Slot number `index` of those that `size` has in `atlas`.
    fn slot(self, atlas: Size<Tiles>, size: Size<Tiles>, index: u32) -> Rect<Tiles> {
        let columns = atlas.width / size.width;
        let rows = atlas.height / size.height;
        match self {
            Self::Rows => size.at(index % columns * size.width, index / columns * size.height),
            Self::Columns => size.at(index / rows * size.width, index % rows * size.height),
        }
    }
}

fn fill(
    atlas: Size<Tiles>,
    sizes: &[Size<Tiles>],
    order: &[usize],
    scan: Scan,
) -> Option<Vec<Point<Tiles>>> {
    let mut is_taken = vec![false; atlas.area() as usize];
    let mut corners = vec![Point::new(0, 0); sizes.len()];
    // A taken slot never comes free, so each size goes on from where it stopped. That is linear.
    let mut next_slots: HashMap<Size<Tiles>, u32> = HashMap::new();
    for &texture in order {
        let size = sizes[texture];
        let slot_count = (atlas.area() / size.area()) as u32;
        let is_free = |&index: &u32| {
            let mut tiles = scan.slot(atlas, size, index).points();
            tiles.all(|tile| !is_taken[atlas.index_of(tile)])
        };
        let next_slot = next_slots.entry(size).or_default();
        *next_slot = (*next_slot..slot_count).find(is_free)?;

        let slot = scan.slot(atlas, size, *next_slot);
        for tile in slot.points() {
            is_taken[atlas.index_of(tile)] = true;
        }
        corners[texture] = slot.corner();
    }
    Some(corners)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn placed(sizes: &[(u32, u32)]) -> Option<(String, Vec<(u32, u32)>)> {
        let placement = place(
            &sizes
                .iter()
                .map(|&(w, h)| Size::new(w, h))
                .collect::<Vec<_>>(),
            1,
        )?;
        Some((
            placement.atlas.to_string(),
            placement
                .corners
                .iter()
                .map(|corner| (corner.x, corner.y))
                .collect(),
        ))
    }

    #[test]
    fn the_largest_goes_first_and_ties_keep_their_order() {
        assert_eq!(
            placed(&[(1, 1), (2, 2), (1, 1)]).unwrap(),
            ("4x2".into(), vec![(2, 0), (0, 0), (3, 0)])
        );
    }

    #[test]
    fn a_tall_and_a_wide_strip_do_not_cross() {
        assert_eq!(
            placed(&[(1, 64), (64, 1)]).unwrap(),
            ("128x64".into(), vec![(0, 0), (64, 0)])
        );
    }

    #[test]
    fn the_largest_atlas_is_the_limit() {
        assert_eq!(placed(&[(128, 128); 256]).unwrap().0, "4096x1024");
        assert_eq!(placed(&[(128, 128); 257]), None);
    }
}
