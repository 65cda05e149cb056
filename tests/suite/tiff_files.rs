//! What a TIFF file's tags can say.

use std::collections::BTreeMap;
use std::io::Write;

use crate::support::Sandbox;
use crate::support::dds::assert_near;
use crate::support::pictures::*;

const BITS: u16 = 258;
const COMPRESSION: u16 = 259;
const COLORS: u16 = 262;
const FILL_ORDER: u16 = 266;
const ORIENTATION: u16 = 274;
const SAMPLES: u16 = 277;
const PLANAR: u16 = 284;
const PREDICTOR: u16 = 317;
const PALETTE: u16 = 320;
const TILE_WIDTH: u16 = 322;
const EXTRA: u16 = 338;
const FORMAT: u16 = 339;

/// 8-bit RGB in one strip, unless its tags are changed.
#[derive(Clone)]
struct Tiff {
    pieces: Vec<Vec<u8>>,
    tags: BTreeMap<u16, Vec<u32>>,
    is_big: bool,
}

impl Tiff {
    fn of(pieces: Vec<Vec<u8>>, samples: u32) -> Self {
        let colors = if samples < 3 { 1 } else { 2 };
        let tags = [
            (256, SIDE),
            (257, SIDE),
            (BITS, 8),
            (COLORS, colors),
            (SAMPLES, samples),
        ];
        Self {
            pieces,
            tags: tags.map(|(tag, value)| (tag, vec![value])).into(),
            is_big: false,
        }
    }

    fn flat(pixel: &[u8], samples: u32) -> Self {
        Self::of(vec![pixel.repeat(PIXELS)], samples)
    }

    fn with(mut self, tag: u16, values: &[u32]) -> Self {
        self.tags.insert(tag, values.to_vec());
        self
    }

    fn tiled(self, side: u32) -> Self {
        self.with(TILE_WIDTH, &[side]).with(TILE_WIDTH + 1, &[side])
    }

    fn packed(mut self, compression: u32, pack: impl Fn(&[u8]) -> Vec<u8>) -> Self {
        self.pieces = self.pieces.iter().map(|piece| pack(piece)).collect();
        self.with(COMPRESSION, &[compression])
    }

    fn bytes(mut self) -> Vec<u8> {
        let word = if self.is_big { 8 } else { 4 };
        let number = |value: usize, bytes: usize| (value as u64).to_le_bytes()[..bytes].to_vec();
        let mut file = if self.is_big {
            b"II+\0\x08\0\0\0".to_vec()
        } else {
            b"II*\0".to_vec()
        };
        file.resize(2 * word, 0);
        let mut append = |bytes: &[u8]| {
            file.extend(bytes);
            file.len() - bytes.len()
        };
        let [offsets, sizes] = if self.tags.contains_key(&TILE_WIDTH) {
            [324, 325]
        } else {
            [273, 279]
        };
        for piece in &self.pieces {
            self.tags
                .entry(offsets)
                .or_default()
                .push(append(piece) as u32);
            self.tags.entry(sizes).or_default().push(piece.len() as u32);
        }

        let mut directory = number(self.tags.len(), if self.is_big { 8 } else { 2 });
        for (tag, values) in self.tags {
            let (kind, bytes) = if [offsets, sizes].contains(&tag) {
                (4, 4)
            } else {
                (3, 2)
            };
            let mut value: Vec<u8> = values
                .iter()
                .flat_map(|&value| number(value as usize, bytes))
                .collect();
            if value.len() > word {
                value = number(append(&value), word);
            }
            value.resize(word, 0);
            directory.extend(
                [
                    number(tag.into(), 2),
                    number(kind, 2),
                    number(values.len(), word),
                    value,
                ]
                .concat(),
            );
        }
        let at = append(&[directory, number(0, word)].concat());
        file[word..2 * word].copy_from_slice(&number(at, word));
        file
    }
}

fn lzw(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
    encoder.encode(bytes).unwrap()
}

fn deflate(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Four colours that BC3 has exactly, in the four quarters of the picture.
const QUARTERS: [[u8; 4]; 4] = [
    [255, 0, 0, 10],
    [0, 255, 0, 20],
    [0, 0, 255, 30],
    [255, 255, 0, 40],
];

fn quarter_at(x: u32, y: u32) -> [u8; 4] {
    QUARTERS[usize::from(x >= SIDE / 2) + 2 * usize::from(y >= SIDE / 2)]
}

/// Tiles of `side`, of those channels.
fn quarter_tiles(side: u32, channels: std::ops::Range<usize>) -> Vec<Vec<u8>> {
    let across = SIDE.div_ceil(side);
    let tile = |tile: u32| {
        let pixel = |at: u32| {
            quarter_at(
                tile % across * side + at % side,
                tile / across * side + at / side,
            )
        };
        (0..side * side)
            .flat_map(|at| pixel(at)[channels.clone()].to_vec())
            .collect()
    };
    (0..across * across).map(tile).collect()
}

/// The corners of what is built: top left, top right, bottom left, bottom right.
fn corners(tiff: Tiff) -> [[u8; 4]; 4] {
    let sandbox = Sandbox::new();
    build(&sandbox, "a.tif", &tiff.bytes(), "Albedo").clean();
    sandbox.vtex("extract Built --format png -o out").clean();
    let picture = image::open(sandbox.path("out/a_0.png"))
        .unwrap()
        .into_rgba8();
    [(0, 0), (127, 0), (0, 127), (127, 127)].map(|corner| picture[corner].0)
}

#[test]
fn every_kind_of_sample_gives_its_colour() {
    let palette: Vec<u32> = (0..48)
        .map(|at| {
            if at % 16 == 3 {
                [200, 100, 50][at / 16] * 257
            } else {
                0
            }
        })
        .collect();
    let floats = COLOR.map(|value| (f32::from(value) / 255.0).to_le_bytes());
    let unmarked_alpha = Tiff::flat(&COLOR, 4).with(EXTRA, &[0]);
    let cases = [
        ("rgb", Tiff::flat(&COLOR[..3], 3), OPAQUE),
        ("rgba", Tiff::flat(&COLOR, 4).with(EXTRA, &[2]), COLOR),
        ("alpha as data", unmarked_alpha.clone(), COLOR),
        (
            "BigTIFF",
            Tiff {
                is_big: true,
                ..unmarked_alpha
            },
            COLOR,
        ),
        (
            "premultiplied",
            Tiff::flat(&[63, 31, 16, 80], 4).with(EXTRA, &[1]),
            COLOR,
        ),
        (
            "five channels",
            Tiff::flat(&[200, 100, 50, 7, 80], 5).with(EXTRA, &[0, 2]),
            COLOR,
        ),
        (
            "an alpha channel after blank transparency",
            Tiff::flat(&[200, 100, 50, 255, 80], 5).with(EXTRA, &[1, 0]),
            COLOR,
        ),
        (
            "16 bits",
            Tiff::flat(&[190, 200, 110, 100, 40, 50, 90, 80], 4).with(BITS, &[16]),
            COLOR,
        ),
        (
            "floats",
            Tiff::flat(floats.as_flattened(), 4)
                .with(BITS, &[32])
                .with(FORMAT, &[3]),
            COLOR,
        ),
        ("grey", Tiff::flat(&[90], 1), [90, 90, 90, 255]),
        ("grey and alpha", Tiff::flat(&[90, 80], 2), [90, 90, 90, 80]),
        (
            "negative",
            Tiff::flat(&[55, 80], 2).with(COLORS, &[0]),
            [200, 200, 200, 80],
        ),
        (
            "reversed bits",
            Tiff::flat(&[0x03], 1).with(FILL_ORDER, &[2]),
            [192, 192, 192, 255],
        ),
        (
            "palette",
            Tiff::flat(&[0x33], 1)
                .with(BITS, &[4])
                .with(COLORS, &[3])
                .with(PALETTE, &palette),
            OPAQUE,
        ),
    ];
    for (name, tiff, expected) in cases {
        assert_near(corners(tiff)[3], expected, name);
    }
}

#[test]
fn every_layout_puts_the_pixels_in_their_places() {
    let planes = |side| {
        (0..4)
            .flat_map(|channel| quarter_tiles(side, channel..channel + 1))
            .collect()
    };
    let differences = |tile: &[u8]| {
        let difference =
            |at: usize| tile[at].wrapping_sub(if at % (4 * 48) < 4 { 0 } else { tile[at - 4] });
        deflate(&(0..tile.len()).map(difference).collect::<Vec<_>>())
    };
    let runs = |plane: &[u8]| {
        plane
            .chunks(64)
            .flat_map(|run| [128, 193, run[0]])
            .collect()
    };
    let tiles = Tiff::of(quarter_tiles(48, 0..4), 4).tiled(48);
    for tiff in [
        tiles.clone().packed(5, lzw),
        tiles.packed(8, differences).with(PREDICTOR, &[2]),
        Tiff::of(planes(SIDE), 4)
            .with(PLANAR, &[2])
            .packed(32773, runs),
        Tiff::of(planes(48), 4)
            .with(PLANAR, &[2])
            .tiled(48)
            .packed(5, lzw),
        Tiff::of(planes(256), 4).with(PLANAR, &[2]).tiled(256),
    ] {
        assert_eq!(corners(tiff), QUARTERS);
    }
}

#[test]
fn every_orientation_is_turned_upright() {
    let stored_corners = [
        [0, 1, 2, 3],
        [1, 0, 3, 2],
        [3, 2, 1, 0],
        [2, 3, 0, 1],
        [0, 2, 1, 3],
        [2, 0, 3, 1],
        [3, 1, 2, 0],
        [1, 3, 0, 2],
    ];
    for (orientation, expected) in (1..).zip(stored_corners) {
        let tiff = Tiff::of(quarter_tiles(SIDE, 0..4), 4).with(ORIENTATION, &[orientation]);
        assert_eq!(
            corners(tiff),
            expected.map(|at| QUARTERS[at]),
            "{orientation}"
        );
    }
}

#[test]
fn the_rest_is_refused_by_name() {
    for (tag, value, words) in [
        (COLORS, 5, "CMYK colours"),
        (COLORS, 6, "YCbCr colours"),
        (COLORS, 8, "Lab colours"),
        (BITS, 12, "12 bits a channel"),
        (FORMAT, 2, "signed or complex numbers"),
        (COMPRESSION, 50000, "Zstandard compression"),
        (254, 1, "a thumbnail as its first picture"),
    ] {
        assert_refused(
            "a.tif",
            &Tiff::flat(&COLOR, 4).with(tag, &[value]).bytes(),
            words,
        );
    }
    assert_refused("a.tif", &Tiff::flat(&COLOR, 4).bytes()[..999], "cut off");
    let garbled = Tiff::flat(&COLOR, 4).with(COMPRESSION, &[8]).bytes();
    build(&Sandbox::new(), "a.tif", &garbled, "Albedo").fails("cannot be unpacked");
}
