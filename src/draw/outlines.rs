//! The outlines of faces in a texture, on a transparent ground.

use std::collections::HashMap;

use crate::catalog::look::PartMeshes;
use crate::codec::bc::Rgba;
use crate::format::mesh::Mesh;
use crate::geometry::{Pixels, Point, Size};
use crate::texture::Picture;
use crate::warning::SourceWarning;
use crate::{Observer, Result};

/// A colour that few paintings have.
const BORDER: Rgba = [0, 255, 200, 255];
const INNER: Rgba = [0, 255, 200, 110];
/// Corners that are this close are one. Meshes split their vertices at sharp edges too.
const STEPS_PER_SIDE: f32 = 65536.0;
/// From this size on, borders are two pixels wide.
const LARGE_SIDE: u32 = 1024;
/// No more than this many times the picture's pixels are drawn.
const MAX_COVERINGS: u64 = 32;

/// In steps, from the top left.
type Corner = [i32; 2];

/// Those of the meshes that could be read. Fails if there are none.
pub fn of(parts: PartMeshes, size: Size<Pixels>, observer: &dyn Observer) -> Result<Picture> {
    let parts = parts.with_some(|| "Its mesh has no faces that are seen.".to_owned())?;
    for failure in &parts.failures {
        observer.tell(SourceWarning::PartLeftOut {
            cause: failure.to_string(),
        });
    }
    let mut edges = Vec::from_iter(edges(parts.drawn()));
    let is_inner = |sides: &[bool; 2]| *sides == [true; 2];
    edges.sort_by_key(|(ends, sides)| (is_inner(sides), *ends));
    let mut picture = Picture::new(size)?;
    let mut allowance = MAX_COVERINGS * size.area();
    for (ends, sides) in edges {
        let (colour, width) = if is_inner(&sides) {
            (INNER, 1)
        } else {
            (BORDER, 1 + u32::from(size.longer_side() >= LARGE_SIDE))
        };
        let Some(left) = allowance.checked_sub(draw_line(&mut picture, ends, colour, width)) else {
            break;
        };
        allowance = left;
    }
    Ok(picture)
}

/// Each edge, with whether it has a face on its left and on its right. Counting faces would not do,
/// since mirrored halves and the two sides of cloth lie on top of each other.
fn edges<'a>(meshes: impl Iterator<Item = &'a Mesh>) -> HashMap<[Corner; 2], [bool; 2]> {
    let mut edges = HashMap::<_, [bool; 2]>::new();
    for mesh in meshes {
        for triangle in &mesh.triangles {
            let uvs = triangle.map(|index| mesh.uvs[index as usize]);
            // The picture repeats.
            let home =
                [0, 1].map(|axis| (uvs.iter().map(|uv| uv[axis]).sum::<f32>() / 3.0).floor());
            let [a, b, c] = uvs.map(|uv| {
                [0, 1].map(|axis| {
                    ((uv[axis] - home[axis]).clamp(-2.0, 3.0) * STEPS_PER_SIDE).round() as i32
                })
            });
            for [one, other, third] in [[a, b, c], [b, c, a], [c, a, b]] {
                let [start, end] = [one.min(other), one.max(other)];
                let from_start =
                    |corner: Corner| [0, 1].map(|axis| i64::from(corner[axis] - start[axis]));
                let [[x, y], [to_x, to_y]] = [end, third].map(from_start);
                if x * to_y != y * to_x {
                    edges.entry([start, end]).or_default()[usize::from(x * to_y > y * to_x)] = true;
                }
            }
        }
    }
    edges
}

/// Returns its length in pixels.
fn draw_line(picture: &mut Picture, ends: [Corner; 2], colour: Rgba, width: u32) -> u64 {
    let size = picture.size();
    let sides = [size.width, size.height];
    let [start, end] = ends
        .map(|corner| [0, 1].map(|axis| corner[axis] as f32 / STEPS_PER_SIDE * sides[axis] as f32));
    let length = (end[0] - start[0])
        .abs()
        .max((end[1] - start[1]).abs())
        .ceil()
        .max(1.0);
    for step in 0..=length as u32 {
        let [x, y] = [0, 1].map(|axis| {
            let at = start[axis] + (end[axis] - start[axis]) * step as f32 / length;
            // The far edge belongs to the last pixel, and not to the next repeat.
            let at = if at == sides[axis] as f32 {
                at - 1.0
            } else {
                at
            };
            (at.floor() as i64).rem_euclid(sides[axis].into()) as u32
        });
        for point in Size::<Pixels>::new(width, width).whole().points() {
            let place = Point::new(x.saturating_sub(point.x), y.saturating_sub(point.y));
            let pixel = &mut picture.pixels_mut()[size.index_of(place)];
            *pixel = colour.max(*pixel);
        }
    }
    length as u64
}
