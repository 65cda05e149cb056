//! A mesh as plain arrays, in glTF's space: metres, Y up, right-handed, and facing +Z.

/// Its numbers are finite, its directions one unit long, and its indices in range.
#[derive(Debug, Clone, Default)]
pub struct Mesh {
    /// The one by which visuals find it.
    pub name: String,
    /// One for each vertex, as in the next three.
    pub positions: Vec<[f32; 3]>,
    /// They point outwards.
    pub normals: Vec<[f32; 3]>,
    /// The way in which u grows. The last number is -1 where the picture is mirrored, and else 1.
    pub tangents: Vec<[f32; 4]>,
    /// 0, 0 is the picture's top left.
    pub uvs: Vec<[f32; 2]>,
    /// Counter-clockwise, seen from the front.
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// Its five arrays, in little-endian bytes.
    pub fn arrays(&self) -> [Vec<u8>; 5] {
        let floats = |all: &[f32]| all.iter().flat_map(|one| one.to_le_bytes()).collect();
        let indices = self.triangles.as_flattened().iter();
        [
            floats(self.positions.as_flattened()),
            floats(self.normals.as_flattened()),
            floats(self.tangents.as_flattened()),
            floats(self.uvs.as_flattened()),
            indices.flat_map(|index| index.to_le_bytes()).collect(),
        ]
    }
}
