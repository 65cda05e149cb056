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

/// Places power-of-two `sizes` in the smallest atlas of at least `levels` levels, each at a multiple of its own
/// width and height. `None` if the largest atlas cannot hold them.
pub fn place(sizes: &[Size<Tiles>], levels: Level) -> Option<Placement> {
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    order.sort_by_key(|&at| Reverse(sizes[at].area()));
    let needed: u64 = sizes.iter().map(|size| size.area()).sum();

    let sides = || (0..=limits::ATLAS_SIDE.most.ilog2()).map(|power| 1 << power);
    let mut atlases: Vec<Size<Tiles>> = sides()
        .flat_map(|width| sides().map(move |height| Size::new(width, height)))
        .collect();
    atlases.retain(|&atlas| {
        atlas.area() >= needed && (levels..=MAX_LEVELS).contains(&level_count(atlas))
    });
    // Of equal areas the squarest has the most levels, and LSLib's atlases are wide rather than tall.
    atlases.sort_by_key(|atlas| (atlas.area(), atlas.longer_side(), atlas.height));

    atlases
        .into_iter()
        .filter(|atlas| sizes.iter().all(|&size| atlas.holds(size)))
        .find_map(|atlas| {
            let corners = [Scan::Rows, Scan::Columns]
                .into_iter()
                .find_map(|scan| fill(atlas, sizes, &order, scan))?;
            Some(Placement { atlas, corners })
        })
}

/// The order in which slots are tried. Where wide and tall textures mix, only one of the two may succeed.
#[derive(Clone, Copy)]
enum Scan {
    Rows,
    Columns,
}

fn fill(
    atlas: Size<Tiles>,
    sizes: &[Size<Tiles>],
    order: &[usize],
    scan: Scan,
) -> Option<Vec<Point<Tiles>>> {
    let mut is_taken = vec![false; atlas.area() as usize];
    let cell = |tile: Point<Tiles>| (tile.y * atlas.width + tile.x) as usize;
    let mut corners = vec![Point::new(0, 0); sizes.len()];
    // A taken slot never comes free, so each size goes on from where it last stopped. That keeps this linear.
    let mut next_slot: HashMap<Size<Tiles>, u32> = HashMap::new();
    for &at in order {
        let size = sizes[at];
        let (columns, rows) = (atlas.width / size.width, atlas.height / size.height);
        let slot = |index: u32| -> Rect<Tiles> {
            let (column, row) = match scan {
                Scan::Rows => (index % columns, index / columns),
                Scan::Columns => (index / rows, index % rows),
            };
            size.at(column * size.width, row * size.height)
        };
        let next = next_slot.entry(size).or_default();
        *next = (*next..columns * rows)
            .find(|&index| !slot(index).points().any(|tile| is_taken[cell(tile)]))?;
        let found = slot(*next);
        found.points().for_each(|tile| is_taken[cell(tile)] = true);
        corners[at] = Point::new(found.x, found.y);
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
