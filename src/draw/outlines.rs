//! The outlines of faces in a texture, on a transparent ground.

use std::collections::BTreeMap;

use tiny_skia::{Paint, PathBuilder, PixmapMut, Stroke, Transform};

use crate::catalog::look::{Look, PartMeshes};
use crate::format::mesh::Mesh;
use crate::geometry::{Pixels, Size};
use crate::texture::Picture;
use crate::warning::SourceWarning;
use crate::{Observer, Result};

/// A colour that few paintings have.
const INK: [u8; 3] = [0, 255, 200];
const INNER: Pen = Pen {
    width: 1.0,
    alpha: 140,
};
const BORDER: Pen = Pen {
    width: 2.0,
    alpha: 255,
};
/// Corners that are this close are one. Meshes split their vertices at sharp edges too.
const STEPS_PER_SIDE: f32 = 65536.0;
/// A face is followed for this many repeats of the picture, each way.
const MAX_REPEATS: f32 = 2.0;
/// No more than this many times the picture's pixels are drawn.
const MAX_COVERINGS: f64 = 32.0;

/// In steps, from the top left.
type Corner = [i32; 2];
/// In sides of the picture, from the top left.
type Line = [[f32; 2]; 2];

struct Pen {
    /// In pixels.
    width: f32,
    alpha: u8,
}

/// Those of the meshes that could be read. Fails if there are none.
pub fn of(
    look: &Look,
    parts: PartMeshes,
    size: Size<Pixels>,
    observer: &dyn Observer,
) -> Result<Picture> {
    let parts = parts.with_some(look.user.best_name())?;
    for failure in &parts.failures {
        let cause = failure.to_string();
        observer.tell(SourceWarning::PartLeftOut { cause });
    }
    let mut edges = Vec::from_iter(edges(parts.drawn()));
    let is_inner = |sides: &[bool; 2]| *sides == [true; 2];
    // Borders matter more, if there is too much to draw.
    edges.sort_by_key(|(_, sides)| is_inner(sides));

    let mut picture = Picture::new(size)?;
    let mut allowance = MAX_COVERINGS * size.area() as f64;
    for (ends, sides) in edges {
        let pen = if is_inner(&sides) { INNER } else { BORDER };
        for line in repeats(ends) {
            allowance -= f64::from(draw_line(&mut picture, line, &pen));
        }
        if allowance < 0.0 {
            break;
        }
    }
    let [red, green, blue] = INK;
    picture.map(|[.., alpha]| [red, green, blue, alpha]);
    Ok(picture)
}

/// Each edge, with whether it has a face on its left and on its right. Counting faces would not do,
/// since mirrored halves and the two sides of cloth lie on top of each other.
fn edges<'a>(meshes: impl Iterator<Item = &'a Mesh>) -> BTreeMap<[Corner; 2], [bool; 2]> {
    let mut edges = BTreeMap::<_, [bool; 2]>::new();
    for mesh in meshes {
        for triangle in &mesh.triangles {
            let [a, b, c] = corners(triangle.map(|index| mesh.uvs[index as usize]));
            for [one, other, third] in [[a, b, c], [b, c, a], [c, a, b]] {
                let ends = [one.min(other), one.max(other)];
                if let Some(side) = side_of(third, ends) {
                    edges.entry(ends).or_default()[side] = true;
                }
            }
        }
    }
    edges
}

/// The picture repeats, so a face is moved until its middle is in it.
fn corners(uvs: [[f32; 2]; 3]) -> [Corner; 3] {
    let middle = |axis: usize| uvs.iter().map(|uv| uv[axis]).sum::<f32>() / 3.0;
    let home = [0, 1].map(|axis| middle(axis).floor());
    let steps = |at: f32| (at.clamp(-MAX_REPEATS, 1.0 + MAX_REPEATS) * STEPS_PER_SIDE).round();
    uvs.map(|uv| [0, 1].map(|axis| steps(uv[axis] - home[axis]) as i32))
}

/// 0 or 1, or `None` if it is in line with them.
fn side_of(corner: Corner, [start, end]: [Corner; 2]) -> Option<usize> {
    let from_start = |to: Corner| [0, 1].map(|axis| i64::from(to[axis] - start[axis]));
    let [x, y] = from_start(end);
    let [to_x, to_y] = from_start(corner);
    let turn = x * to_y - y * to_x;
    (turn != 0).then_some(usize::from(turn > 0))
}

/// An edge, once for each repeat of the picture that it is in.
fn repeats(ends: [Corner; 2]) -> impl Iterator<Item = Line> {
    let line = ends.map(|corner| corner.map(|steps| steps as f32 / STEPS_PER_SIDE));
    let [columns, rows] = [0, 1].map(|axis| {
        let [one, other] = line.map(|end| end[axis]);
        // The far side of the picture is still its own.
        let first = one.min(other).floor().min(0.0) as i32;
        let past_last = one.max(other).ceil().max(1.0) as i32;
        first..past_last
    });
    let shifts = rows.flat_map(move |row| columns.clone().map(move |column| [column, row]));
    shifts.map(move |[column, row]| line.map(|[u, v]| [u - column as f32, v - row as f32]))
}

/// Draws into alpha. Returns the line's length in pixels.
fn draw_line(picture: &mut Picture, line: Line, pen: &Pen) -> f32 {
    let size = picture.size();
    let [[x, y], [to_x, to_y]] = line.map(|[u, v]| [u * size.width as f32, v * size.height as f32]);
    let mut path = PathBuilder::new();
    path.move_to(x, y);
    path.line_to(to_x, to_y);
    let mut paint = Paint::default();
    paint.set_color_rgba8(0, 0, 0, pen.alpha);
    let stroke = Stroke {
        width: pen.width,
        ..Stroke::default()
    };
    let bytes = picture.pixels_mut().as_flattened_mut();
    let canvas = PixmapMut::from_bytes(bytes, size.width, size.height);
    if let Some((mut canvas, path)) = canvas.zip(path.finish()) {
        canvas.stroke_path(&path, &paint, &stroke, Transform::identity(), None);
    }
    (to_x - x).hypot(to_y - y).max(1.0)
}
