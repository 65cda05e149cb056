//! Larian's archives and banks. The benchmarks use these too.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub const STORED: u8 = 0;
pub const ZLIB: u8 = 1;
pub const LZ4: u8 = 2;
pub const ZSTANDARD: u8 = 3;

fn pack(method: u8, bytes: &[u8]) -> Vec<u8> {
    match method {
        ZLIB => {
            let mut encoder =
                flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
            encoder.write_all(bytes).unwrap();
            encoder.finish().unwrap()
        }
        LZ4 => lz4_flex::block::compress(bytes),
        ZSTANDARD => {
            ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
        }
        _ => bytes.to_vec(),
    }
}

/// Writes a `.pak` and its parts.
pub struct Pak {
    path: PathBuf,
    version: u32,
    /// Each part, and where it ends.
    parts: Vec<(File, u64)>,
    list: Vec<u8>,
    count: u32,
    pub priority: u8,
    pub flags: u8,
}

impl Pak {
    pub fn new(path: &Path, version: u32, parts: usize) -> Self {
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        let stem = path.file_stem().unwrap().to_string_lossy();
        let part = |number| match number {
            0 => (File::create(path).unwrap(), 40),
            _ => (
                File::create(path.with_file_name(format!("{stem}_{number}.pak"))).unwrap(),
                0,
            ),
        };
        Self {
            path: path.to_owned(),
            version,
            parts: (0..parts).map(part).collect(),
            list: Vec::new(),
            count: 0,
            priority: 0,
            flags: 0,
        }
    }

    pub fn add(&mut self, name: &str, bytes: &[u8], method: u8, part: usize) -> &mut Self {
        let stored = pack(method, bytes);
        self.add_raw(
            name,
            &stored,
            [
                stored.len() as u64,
                if method == STORED {
                    0
                } else {
                    bytes.len() as u64
                },
            ],
            method,
            part,
        )
    }

    /// `sizes` are the stored and the full size. What `stored` lacks of the first is a hole in the
    /// file.
    pub fn add_raw(
        &mut self,
        name: &str,
        stored: &[u8],
        sizes: [u64; 2],
        method: u8,
        part: usize,
    ) -> &mut Self {
        let (file, end) = &mut self.parts[part];
        let offset = std::mem::replace(end, *end + sizes[0]);
        file.seek(SeekFrom::Start(offset)).unwrap();
        file.write_all(stored).unwrap();
        self.add_entry(name, offset, sizes, method, part)
    }

    pub fn add_entry(
        &mut self,
        name: &str,
        offset: u64,
        sizes: [u64; 2],
        method: u8,
        part: usize,
    ) -> &mut Self {
        // The high bits are the compression level, which a reader must ignore.
        let method = if method == STORED { 0 } else { method | 0x20 };
        self.list
            .extend(name.bytes().chain(std::iter::repeat(0)).take(256));
        if self.version == 18 {
            self.list.extend(
                offset
                    .to_le_bytes()
                    .into_iter()
                    .take(6)
                    .chain([part as u8, method]),
            );
            self.list
                .extend(sizes.iter().flat_map(|&size| (size as u32).to_le_bytes()));
        } else {
            self.list.extend(
                [offset, sizes[0], sizes[1]]
                    .iter()
                    .flat_map(|number| number.to_le_bytes()),
            );
            self.list.extend(
                [part as u32, method.into(), 0, 0]
                    .iter()
                    .flat_map(|number| number.to_le_bytes()),
            );
        }
        self.count += 1;
        self
    }

    pub fn finish(&mut self) -> PathBuf {
        self.parts
            .iter()
            .for_each(|(file, end)| file.set_len(*end).unwrap());
        let list = pack(LZ4, &self.list);
        let parts = self.parts.len() as u16;
        let (main, end) = &mut self.parts[0];
        main.seek(SeekFrom::Start(*end)).unwrap();
        main.write_all(
            &[
                &self.count.to_le_bytes()[..],
                &(list.len() as u32).to_le_bytes(),
                &list,
            ]
            .concat(),
        )
        .unwrap();
        let sizes = [
            &self.version.to_le_bytes()[..],
            &end.to_le_bytes(),
            &(list.len() as u32 + 8).to_le_bytes(),
        ]
        .concat();
        main.rewind().unwrap();
        main.write_all(
            &[
                b"LSPK",
                &sizes[..],
                &[self.flags, self.priority],
                &[0; 16],
                &parts.to_le_bytes(),
            ]
            .concat(),
        )
        .unwrap();
        self.path.clone()
    }
}

/// A bank as `.lsf`. `resources` are readable and GTex names, and `others` is how many materials it
/// has besides.
pub fn lsf_bank(
    resources: &[(&str, &str)],
    others: usize,
    version: u32,
    is_linked: bool,
    method: u8,
) -> Vec<u8> {
    const NAMES: [&str; 7] = [
        "VirtualTextureBank",
        "MaterialBank",
        "Resource",
        "Prefetch",
        "Name",
        "GTexFileName",
        "ID",
    ];
    let words = |words: &[u32]| {
        words
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .collect::<Vec<u8>>()
    };
    // Two names to a bucket, so that both halves of a name's number matter.
    let name = |index: u32| (index / 2) << 16 | (index % 2);
    let mut strings = words(&[NAMES.len().div_ceil(2) as u32]);
    for bucket in NAMES.chunks(2) {
        strings.extend((bucket.len() as u16).to_le_bytes());
        strings.extend(bucket.iter().flat_map(|name| {
            (name.len() as u16)
                .to_le_bytes()
                .into_iter()
                .chain(name.bytes())
        }));
    }

    const NONE: u32 = u32::MAX;
    let node = |index: u32, parent: u32, first: u32| {
        if is_linked {
            words(&[name(index), parent, NONE, first])
        } else {
            words(&[name(index), first, parent])
        }
    };
    let mut nodes = [node(0, NONE, NONE), node(1, NONE, NONE)].concat();
    let mut attributes = Vec::new();
    let mut values = Vec::new();
    let materials: Vec<_> = (0..others)
        .map(|index| (format!("Material_{index}"), format!("{index:032x}")))
        .collect();
    let all = (resources.iter().map(|&(name, gtex)| (0, name, gtex))).chain(
        materials
            .iter()
            .map(|(name, gtex)| (1, &name[..], &gtex[..])),
    );
    for (index, (parent, readable, gtex)) in (0..).zip(all) {
        nodes.extend(node(2, parent, 4 * index));
        let id = format!("00000000-0000-0000-0000-{index:012}\0");
        for (at, (kind, value)) in (0..).zip([
            (19, "\0".to_owned()),
            (23, format!("{readable}\0")),
            (22, format!("{gtex}\0")),
            (22, id),
        ]) {
            let kind = kind | (value.len() as u32) << 6;
            let next = if at == 3 { NONE } else { 4 * index + at + 1 };
            attributes.extend(if is_linked {
                words(&[name(3 + at), kind, next, values.len() as u32])
            } else {
                words(&[name(3 + at), kind, index + 2])
            });
            values.extend(value.bytes());
        }
    }

    let mut file = [
        &b"LSOF"[..],
        &words(&[version]),
        &[0; 8][..if version >= 5 { 8 } else { 4 }],
    ]
    .concat();
    let mut body = Vec::new();
    for (index, section) in [strings, nodes, attributes, values].iter().enumerate() {
        let mut stored = pack(method, section);
        if method == LZ4 && index > 0 && version >= 2 {
            let mut frame = lz4_flex::frame::FrameEncoder::new(Vec::new());
            frame.write_all(section).unwrap();
            stored = frame.finish().unwrap();
        }
        file.extend(words(&[
            section.len() as u32,
            if method == STORED {
                0
            } else {
                stored.len() as u32
            },
        ]));
        file.extend(words(if index == 0 && version >= 6 {
            &[0, 0]
        } else {
            &[]
        }));
        body.extend(stored);
    }
    [file, words(&[method.into(), is_linked.into()]), body].concat()
}
