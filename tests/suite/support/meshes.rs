//! `.GR2` files, from code that shares nothing with vtex. All is in the game's left-handed space,
//! in which a front faces -Z, and +X is to the right of whoever looks at it.

type Vector = [f32; 3];

#[derive(Default, Clone)]
pub struct Shape {
    pub name: String,
    pub vertices: Vec<(Vector, [f32; 2])>,
    pub triangles: Vec<[u16; 3]>,
    pub is_cloth_proxy: bool,
}

fn cross([a, b, c]: Vector, [x, y, z]: Vector) -> Vector {
    [b * z - c * y, c * x - a * z, a * y - b * x]
}

fn dot(a: Vector, b: Vector) -> f32 {
    (0..3).map(|at| a[at] * b[at]).sum()
}

fn mix(a: Vector, of_a: f32, b: Vector, of_b: f32) -> Vector {
    std::array::from_fn(|at| a[at] * of_a + b[at] * of_b)
}

fn unit(a: Vector) -> Vector {
    a.map(|part| part / dot(a, a).sqrt().max(1e-20))
}

impl Shape {
    pub fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::default()
        }
    }

    /// With one more sheet. `place` takes how far right and down it is on that, seen from its front.
    pub fn with_sheet(
        mut self,
        columns: u16,
        rows: u16,
        place: impl Fn(f32, f32) -> (Vector, [f32; 2]),
    ) -> Self {
        let first = self.vertices.len() as u16;
        for (row, column) in
            (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column)))
        {
            self.vertices.push(place(
                f32::from(column) / f32::from(columns),
                f32::from(row) / f32::from(rows),
            ));
            if row < rows && column < columns {
                let [here, below] = [row, row + 1].map(|row| first + row * (columns + 1) + column);
                self.triangles
                    .extend([[here, here + 1, below], [here + 1, below + 1, below]]);
            }
        }
        self
    }

    /// For each vertex, its normal and the ways in which u and v grow.
    fn frames(&self) -> Vec<[Vector; 3]> {
        let mut frames = vec![[[0.0; 3]; 3]; self.vertices.len()];
        for triangle in &self.triangles {
            let [(start, [u, v]), (one, [u1, v1]), (other, [u2, v2])] =
                triangle.map(|at| self.vertices[usize::from(at)]);
            let [one, other] = [one, other].map(|end| mix(end, 1.0, start, -1.0));
            let turn = (u1 - u) * (v2 - v) - (u2 - u) * (v1 - v);
            let own = [
                cross(one, other),
                mix(one, (v2 - v) * turn, other, (v - v1) * turn),
                mix(one, (u - u2) * turn, other, (u1 - u) * turn),
            ];
            for &at in triangle {
                let sums = &mut frames[usize::from(at)];
                *sums = std::array::from_fn(|way| mix(sums[way], 1.0, own[way], 1.0));
            }
        }
        frames
    }

    fn vertex_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (&(position, uv), frame) in self.vertices.iter().zip(self.frames()) {
            bytes.extend(position.iter().flat_map(|part| part.to_le_bytes()));
            bytes.extend(
                quaternion(frame)
                    .iter()
                    .flat_map(|part| ((part * 32767.0).round() as i16).to_le_bytes()),
            );
            bytes.extend(
                uv.iter()
                    .flat_map(|&part| half::f16::from_f32(part).to_le_bytes()),
            );
        }
        bytes
    }
}

/// Its rotation takes X to the way of u, and Y against that of v. Its sign says where Z goes.
fn quaternion([normal, along_u, along_v]: [Vector; 3]) -> [f32; 4] {
    let normal = unit(normal);
    let x = unit(mix(along_u, 1.0, normal, -dot(along_u, normal)));
    let sign = dot(cross(along_v, x), normal).signum();
    let z = normal.map(|part| sign * part);
    let y = cross(z, x);
    let multiples = [
        [
            1.0 + x[0] - y[1] - z[2],
            x[1] + y[0],
            x[2] + z[0],
            y[2] - z[1],
        ],
        [
            x[1] + y[0],
            1.0 - x[0] + y[1] - z[2],
            y[2] + z[1],
            z[0] - x[2],
        ],
        [
            x[2] + z[0],
            y[2] + z[1],
            1.0 - x[0] - y[1] + z[2],
            x[1] - y[0],
        ],
        [
            y[2] - z[1],
            z[0] - x[2],
            x[1] - y[0],
            1.0 + x[0] + y[1] + z[2],
        ],
    ];
    let largest = (0..4)
        .max_by(|&a, &b| multiples[a][a].total_cmp(&multiples[b][b]))
        .unwrap();
    let length = multiples[largest]
        .iter()
        .map(|part| part * part)
        .sum::<f32>()
        .sqrt();
    let [a, b, c, w] =
        multiples[largest].map(|part| part / length * multiples[largest][3].signum());
    [a, b, c, w.max(1.0 / 32767.0)].map(|part| sign * part)
}

/// The one section of a file, and its links.
#[derive(Default)]
struct Section {
    bytes: Vec<u8>,
    links: Vec<u8>,
}

enum Field {
    Number(u32),
    Pointer(u32),
}
use Field::{Number, Pointer};

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

impl Section {
    fn data(&mut self, bytes: &[u8]) -> u32 {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        start as u32
    }

    fn text(&mut self, text: &str) -> u32 {
        self.data(format!("{text}\0").as_bytes())
    }

    fn record(&mut self, fields: impl IntoIterator<Item = Field>) -> u32 {
        let start = self.bytes.len() as u32;
        for field in fields {
            match field {
                Number(number) => self.bytes.extend(number.to_le_bytes()),
                Pointer(target) => {
                    self.links
                        .extend(words(&[self.bytes.len() as u32, 0, target]));
                    self.bytes.extend([0xEE; 8]);
                }
            }
        }
        start
    }

    /// Each member has a name, a kind, another type and a repeat.
    fn kind(&mut self, members: &[(&str, u32, Option<u32>, u32)]) -> u32 {
        let mut fields = Vec::new();
        for &(name, kind, other, repeat) in members {
            fields.extend([Number(kind), Pointer(self.text(name))]);
            fields.extend(other.map_or(vec![Number(0), Number(0)], |other| vec![Pointer(other)]));
            fields.extend([repeat, 0, 0, 0, 0, 0].map(Number));
        }
        self.record(fields.into_iter().chain([0; 11].map(Number)))
    }
}

pub type Pack = fn(&[u8]) -> Vec<u8>;

/// With `pack`, its section is in BitKnit 2.
pub fn gr2(shapes: &[Shape], pack: Option<Pack>) -> Vec<u8> {
    let mut all = Section::default();
    let vertex = all.kind(&[
        ("Position", 10, None, 3),
        ("QTangent", 17, None, 4),
        ("TextureCoordinates0", 21, None, 2),
    ]);
    let vertex_data = all.kind(&[("Vertices", 7, None, 0)]);
    let index = all.kind(&[("Int16", 15, None, 0)]);
    let topology = all.kind(&[("Indices16", 3, Some(index), 0)]);
    let properties = all.kind(&[("Flags", 20, None, 4)]);
    let extended = all.kind(&[("UserMeshProperties", 2, Some(properties), 0)]);
    let mesh = all.kind(&[
        ("Name", 8, None, 0),
        ("PrimaryVertexData", 2, Some(vertex_data), 0),
        ("PrimaryTopology", 2, Some(topology), 0),
        ("ExtendedData", 5, None, 0),
    ]);
    let root_type = all.kind(&[("Meshes", 4, Some(mesh), 0)]);
    let mut meshes = Vec::new();
    for shape in shapes {
        let name = all.text(&shape.name);
        let vertices = all.data(&shape.vertex_bytes());
        let vertices = all.record([
            Pointer(vertex),
            Number(shape.vertices.len() as u32),
            Pointer(vertices),
        ]);
        let indices = all.data(&Vec::from_iter(
            shape
                .triangles
                .as_flattened()
                .iter()
                .flat_map(|index| index.to_le_bytes()),
        ));
        let indices = all.record([Number(3 * shape.triangles.len() as u32), Pointer(indices)]);
        let flags = all.record([0, 0, 0x100 * u32::from(shape.is_cloth_proxy), 0].map(Number));
        let more = all.record([Pointer(flags)]);
        meshes.push(Pointer(all.record([
            Pointer(name),
            Pointer(vertices),
            Pointer(indices),
            Pointer(extended),
            Pointer(more),
        ])));
    }
    let list = all.record(meshes);
    let root = all.record([Number(shapes.len() as u32), Pointer(list)]);

    let (compression, stored, links) = match pack {
        Some(pack) => (
            4,
            pack(&all.bytes),
            [words(&[pack(&all.links).len() as u32]), pack(&all.links)].concat(),
        ),
        None => (0, all.bytes.clone(), all.links.clone()),
    };
    let [stored_size, size, link_count] =
        [stored.len(), all.bytes.len(), all.links.len() / 12].map(|count| count as u32);
    let body = [
        words(&[
            compression,
            148,
            stored_size,
            size,
            4,
            0,
            0,
            148 + stored_size,
            link_count,
            0,
            0,
        ]),
        stored,
        links,
    ]
    .concat();
    let mut checksum = flate2::Crc::new();
    checksum.update(&body);
    let mut file = [
        &0xE59B495E_6F631F14_1E13EBA9_90BEEDC4_u128.to_be_bytes()[..],
        &words(&[148, 0, 0, 0]),
    ]
    .concat();
    file.extend(words(&[
        7,
        104 + body.len() as u32,
        checksum.sum(),
        72,
        1,
        0,
        root_type,
        0,
        root,
        0x8000_0039,
    ]));
    file.resize(104, 0);
    [file, body].concat()
}
