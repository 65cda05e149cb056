//! Sizes and rectangles that carry their unit, so that pixels, blocks and tiles cannot be mixed up.

use std::fmt;
use std::marker::PhantomData;

use serde::Serialize;

/// The side of a compressed block, in pixels.
pub const BLOCK_SIDE: u32 = 4;

/// A level of the atlas. 0 is the finest, and each next one halves it.
pub type Level = u32;
/// A place in one layer's own mip chain. Mip 0 of a half-size layer is at level 1.
pub type Mip = u32;
/// A layer's place in its tile set.
pub type LayerIndex = usize;

/// The unit of single pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Pixels {}
/// The unit of 4×4 pixel blocks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Blocks {}
/// The unit of tiles.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tiles {}

/// A width and a height in the unit `U`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(bound = "")]
pub struct Size<U> {
    /// The extent from left to right.
    pub width: u32,
    /// The extent from top to bottom.
    pub height: u32,
    #[serde(skip)]
    unit: PhantomData<U>,
}

impl<U: Copy> Size<U> {
    /// A size of `width` by `height`.
    pub const fn new(width: u32, height: u32) -> Self {
        Self {
            width,
            height,
            unit: PhantomData,
        }
    }

    pub(crate) fn area(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    pub(crate) fn longer_side(self) -> u32 {
        self.width.max(self.height)
    }

    pub(crate) fn shorter_side(self) -> u32 {
        self.width.min(self.height)
    }

    pub(crate) fn is_power_of_two(self) -> bool {
        self.width.is_power_of_two() && self.height.is_power_of_two()
    }

    pub(crate) fn holds(self, other: Self) -> bool {
        self.width >= other.width && self.height >= other.height
    }

    /// Whether the two have one aspect ratio.
    pub(crate) fn has_shape_of(self, other: Self) -> bool {
        u64::from(self.width) * u64::from(other.height)
            == u64::from(self.height) * u64::from(other.width)
    }

    /// The size after halving `times` times, never under 1.
    pub(crate) fn halved(self, times: u32) -> Self {
        let halve = |side: u32| side.checked_shr(times).unwrap_or(0).max(1);
        Self::new(halve(self.width), halve(self.height))
    }

    pub(crate) fn at(self, x: u32, y: u32) -> Rect<U> {
        Rect::new(x, y, self.width, self.height)
    }

    pub(crate) fn whole(self) -> Rect<U> {
        self.at(0, 0)
    }

    /// Where `point` is in something of this size that is stored row by row.
    pub(crate) fn index_of(self, point: Point<U>) -> usize {
        point.y as usize * self.width as usize + point.x as usize
    }
}

impl Size<Pixels> {
    pub(crate) fn blocks(self) -> Size<Blocks> {
        Size::new(
            self.width.div_ceil(BLOCK_SIDE),
            self.height.div_ceil(BLOCK_SIDE),
        )
    }

    /// How many mips a chain down to 1×1 has.
    pub(crate) fn full_mip_count(self) -> u32 {
        self.longer_side().max(1).ilog2() + 1
    }
}

impl<U> fmt::Display for Size<U> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

/// A place in the unit `U`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Point<U> {
    pub x: u32,
    pub y: u32,
    unit: PhantomData<U>,
}

impl<U> Point<U> {
    pub const fn new(x: u32, y: u32) -> Self {
        Self {
            x,
            y,
            unit: PhantomData,
        }
    }
}

/// A rectangle in the unit `U`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(bound = "")]
pub struct Rect<U> {
    /// The left edge.
    pub x: u32,
    /// The top edge.
    pub y: u32,
    /// The extent from left to right.
    pub width: u32,
    /// The extent from top to bottom.
    pub height: u32,
    #[serde(skip)]
    unit: PhantomData<U>,
}

impl<U: Copy> Rect<U> {
    pub(crate) const fn new(x: u32, y: u32, width: u32, height: u32) -> Self {
        Self {
            x,
            y,
            width,
            height,
            unit: PhantomData,
        }
    }

    fn between(left: u32, top: u32, right: u32, bottom: u32) -> Self {
        Self::new(
            left,
            top,
            right.saturating_sub(left),
            bottom.saturating_sub(top),
        )
    }

    /// The width and height.
    pub fn size(self) -> Size<U> {
        Size::new(self.width, self.height)
    }

    /// The top left.
    pub(crate) fn corner(self) -> Point<U> {
        Point::new(self.x, self.y)
    }

    pub(crate) fn right(self) -> u32 {
        self.x.saturating_add(self.width)
    }

    pub(crate) fn bottom(self) -> u32 {
        self.y.saturating_add(self.height)
    }

    pub(crate) fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }

    pub(crate) fn contains(self, point: Point<U>) -> bool {
        (self.x..self.right()).contains(&point.x) && (self.y..self.bottom()).contains(&point.y)
    }

    pub(crate) fn intersection(self, other: Self) -> Option<Self> {
        let common = Self::between(
            self.x.max(other.x),
            self.y.max(other.y),
            self.right().min(other.right()),
            self.bottom().min(other.bottom()),
        );
        (!common.is_empty()).then_some(common)
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self::between(
            self.x.min(other.x),
            self.y.min(other.y),
            self.right().max(other.right()),
            self.bottom().max(other.bottom()),
        )
    }

    pub(crate) fn moved(self, right: u32, down: u32) -> Self {
        self.size().at(self.x + right, self.y + down)
    }

    /// The same area, measured from the corner of `outer`, which must hold it.
    pub(crate) fn within(self, outer: Self) -> Self {
        self.size().at(self.x - outer.x, self.y - outer.y)
    }

    /// Wider by `margin` on every side, but not past 0.
    pub(crate) fn grown(self, margin: u32) -> Self {
        Self::between(
            self.x.saturating_sub(margin),
            self.y.saturating_sub(margin),
            self.right() + margin,
            self.bottom() + margin,
        )
    }

    /// The cells of a coarser grid that this rectangle touches.
    pub(crate) fn touched<V: Copy>(self, cell: Size<U>) -> Rect<V> {
        Rect::between(
            self.x / cell.width,
            self.y / cell.height,
            self.right().div_ceil(cell.width),
            self.bottom().div_ceil(cell.height),
        )
    }

    /// The cells of a coarser grid that lie wholly inside this rectangle.
    pub(crate) fn covered<V: Copy>(self, cell: Size<U>) -> Rect<V> {
        Rect::between(
            self.x.div_ceil(cell.width),
            self.y.div_ceil(cell.height),
            self.right() / cell.width,
            self.bottom() / cell.height,
        )
    }

    /// This rectangle in a coarser grid, if it is made of whole cells.
    pub(crate) fn exactly<V: Copy + PartialEq>(self, cell: Size<U>) -> Option<Rect<V>> {
        let cells = self.covered(cell);
        (!cells.is_empty() && cells == self.touched(cell)).then_some(cells)
    }

    /// Every place inside, row by row.
    pub(crate) fn points(self) -> impl Iterator<Item = Point<U>> + Clone {
        let row = move |y| (self.x..self.right()).map(move |x| Point::new(x, y));
        (self.y..self.bottom()).flat_map(row)
    }

    /// Full-width strips that end on multiples of `rows`.
    pub(crate) fn bands(self, rows: u32) -> impl Iterator<Item = Self> + Clone {
        let band =
            move |index| self.intersection(Self::new(self.x, index * rows, self.width, rows));
        (self.y / rows..self.bottom().div_ceil(rows)).filter_map(band)
    }
}

impl Rect<Pixels> {
    /// The tiles of `level` that this level 0 rectangle touches.
    pub(crate) fn tiles_at(self, level: Level, tile: Size<Pixels>) -> Rect<Tiles> {
        self.touched(Size::new(tile.width << level, tile.height << level))
    }

    /// This level 0 rectangle at `level`, if it lies on whole blocks there.
    pub(crate) fn blocks_at(self, level: Level) -> Option<Rect<Blocks>> {
        self.exactly(Size::new(BLOCK_SIDE << level, BLOCK_SIDE << level))
    }
}

impl Point<Tiles> {
    /// The blocks of this tile, given the blocks of one.
    pub fn area(self, tile: Size<Blocks>) -> Rect<Blocks> {
        tile.at(self.x * tile.width, self.y * tile.height)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_straddling_rectangle_touches_more_tiles_than_it_covers() {
        let area = Rect::<Blocks>::new(16, 0, 64, 32);
        let tile = Size::new(32, 32);
        assert_eq!(area.touched::<Tiles>(tile), Rect::new(0, 0, 3, 1));
        assert_eq!(area.covered::<Tiles>(tile), Rect::new(1, 0, 1, 1));
        assert_eq!(area.exactly::<Tiles>(tile), None);
    }

    #[test]
    fn a_rectangle_leaves_whole_blocks_where_its_corner_does() {
        let area = Rect::<Pixels>::new(128, 0, 512, 512);
        assert_eq!(area.blocks_at(5), Some(Rect::new(1, 0, 4, 4)));
        assert_eq!(area.blocks_at(6), None);
    }

    #[test]
    fn bands_end_on_the_grid() {
        let bands: Vec<_> = Rect::<Blocks>::new(1, 30, 2, 40)
            .bands(32)
            .map(|b| (b.y, b.height))
            .collect();
        assert_eq!(bands, [(30, 2), (32, 32), (64, 6)]);
    }
}
