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
        let bytes = |floats: &[f32]| {
            floats
                .iter()
                .flat_map(|float| float.to_le_bytes())
                .collect()
        };
        [
            bytes(self.positions.as_flattened()),
            bytes(self.normals.as_flattened()),
            bytes(self.tangents.as_flattened()),
            bytes(self.uvs.as_flattened()),
            self.triangles
                .as_flattened()
                .iter()
                .flat_map(|index| index.to_le_bytes())
                .collect(),
        ]
    }
}
