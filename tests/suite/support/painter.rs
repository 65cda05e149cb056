//! What an artist does to a mod, and sees of it. A stroke is one blue block in the top row.

use std::collections::BTreeSet;
use std::fs::File;
use std::path::Path;
use std::time::{Duration, SystemTime};

use vtex::TileSet;
use vtex::internals::archive_entries;

use super::pictures::{encoded, flat};
use super::{Run, Sandbox, dds};

pub const PICTURES: &str = "MyMod/Public/MyMod/Assets/Textures";
pub const CONFIG: &str = "MyMod/Mods/MyMod/VTexConfig.xml";
pub const META: &str = "MyMod/Mods/MyMod/meta.lsx";
pub const MAPPINGS: &str = "MyMod/Mods/MyMod/ScriptExtender/VirtualTextures.json";
pub const ARCHIVE: &str = "MyMod/MyMod.pak";

/// The columns of the blocks that are painted.
pub type Strokes = BTreeSet<u32>;

pub fn picture(name: &str) -> String {
    format!("{PICTURES}/{name}")
}

fn is_stroke([_, _, blue, _]: [u8; 4]) -> bool {
    blue > 250
}

fn strokes_in_blocks(mip: &[u8]) -> Strokes {
    let blocks = (0..32).zip(mip.chunks(16));
    blocks
        .filter(|(_, block)| is_stroke(dds::first_pixel(block)))
        .map(|(column, _)| column)
        .collect()
}

/// `None` for a file that is no picture.
pub fn strokes_in(file: &Path) -> Option<Strokes> {
    if file.extension()? == "dds" {
        return Some(strokes_in_blocks(
            &dds::parse(&std::fs::read(file).ok()?).mips[0],
        ));
    }
    let pixels = image::open(file).ok()?.into_rgba8();
    Some(
        (0..32)
            .filter(|column| is_stroke(pixels[(4 * column, 0)].0))
            .collect(),
    )
}

impl Sandbox {
    /// The small game, and `MyMod` with its texture `Grass`.
    pub fn with_grass(flags: &str) -> Self {
        let sandbox = Self::with_game();
        sandbox
            .vtex(format!("add MyMod Grass {flags}").trim())
            .clean();
        sandbox
    }

    pub fn paint(&self, file: &str, column: u32) {
        self.paint_as(file, file, column);
    }

    /// Opens `file`, makes a stroke that leaves alpha alone, and saves that as `saved`.
    pub fn paint_as(&self, file: &str, saved: &str, column: u32) {
        if file.ends_with(".dds") {
            let mut bytes = self.read(file);
            let header = if &bytes[84..88] == b"DX10" { 148 } else { 128 };
            bytes[header + 16 * column as usize + 8..][..8]
                .copy_from_slice(&[0x1F, 0x84, 0x1F, 0x84, 0, 0, 0, 0]);
            self.write(saved, bytes);
        } else {
            let mut pixels = image::open(self.path(file)).unwrap().into_rgba8();
            for at in 0..16 {
                pixels[(4 * column + at % 4, at / 4)].0[..3].copy_from_slice(&[132, 130, 255]);
            }
            pixels.save(self.path(saved)).unwrap();
        }
        // The file system's own clock is too coarse to tell quick saves apart.
        self.date(saved, SystemTime::now());
    }

    pub fn repaint(&self, file: &str, change: impl Fn(u32, u32, [u8; 4]) -> [u8; 4]) {
        let mut pixels = image::open(self.path(file)).unwrap().into_rgba8();
        for (x, y, pixel) in pixels.enumerate_pixels_mut() {
            pixel.0 = change(x, y, pixel.0);
        }
        pixels.save(self.path(file)).unwrap();
    }

    /// Three pictures in `art`.
    pub fn own_art(&self, name: &str) {
        for (suffix, colour) in [
            ("BM", [9, 9, 9, 255]),
            ("NM", [0, 128, 200, 128]),
            ("PM", [0, 200, 0, 255]),
        ] {
            self.write(
                &format!("art/{name}_{suffix}.png"),
                encoded(&flat(colour), image::ImageFormat::Png),
            );
        }
    }

    /// Runs `vtex` in `folder`.
    pub fn vtex_in(&self, folder: &str, line: &str) -> Run {
        let mut command = self.command(&line.split(' ').collect::<Vec<_>>());
        Run::new(
            line.to_owned(),
            command.current_dir(self.path(folder)).output().unwrap(),
        )
    }

    pub fn date(&self, file: &str, time: SystemTime) {
        File::options()
            .write(true)
            .open(self.path(file))
            .unwrap()
            .set_modified(time)
            .unwrap();
    }

    pub fn age(&self, file: &str) {
        self.date(file, SystemTime::now() - Duration::from_secs(3600));
    }

    pub fn names_in(&self, archive: &str) -> Vec<String> {
        let entries = archive_entries(&self.path(archive)).unwrap();
        entries.into_iter().map(|(name, _)| name).collect()
    }

    /// The strokes in each layer of the texture that the mappings in `archive` give the game.
    pub fn packed(&self, archive: &str, gtex: &str) -> Option<[Vec<u32>; 3]> {
        let entries = archive_entries(&self.path(archive)).unwrap();
        let (_, mappings) = entries
            .iter()
            .find(|(name, _)| name.ends_with("VirtualTextures.json"))?;
        let mappings: serde_json::Value = serde_json::from_slice(mappings).unwrap();
        let mut mapped = mappings["Mappings"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|entry| entry["GTexName"] == gtex);
        let gts = mapped.next()?["GTS"].as_str().unwrap();
        assert_eq!(mapped.next(), None, "{gtex} is mapped twice");
        let unpacked = Self::new();
        entries
            .iter()
            .for_each(|(name, bytes)| unpacked.write(name, bytes));
        let set = TileSet::open(unpacked.path(gts)).unwrap();
        let texture = set
            .textures()
            .iter()
            .find(|texture| texture.name == gtex)
            .unwrap();
        let strokes = |layer| {
            set.read_layer(texture, layer)
                .unwrap()
                .map(|chain| strokes_in_blocks(chain.mips().next().unwrap()))
        };
        Some([0, 1, 2].map(|layer| Vec::from_iter(strokes(layer).unwrap_or_default())))
    }

    /// The first mip of a layer in `source`, or `None` if the texture lacks it.
    pub fn pixels(&self, source: &str, gtex: &str, layer: usize) -> Option<image::RgbaImage> {
        let sets = TileSet::open_all(self.path(source)).unwrap();
        let texture = sets[0]
            .textures()
            .iter()
            .find(|texture| texture.name == gtex)
            .unwrap();
        let chain = sets[0].read_layer(texture, layer).unwrap()?;
        image::RgbaImage::from_raw(
            chain.size().width,
            chain.size().height,
            chain.to_rgba(0).unwrap(),
        )
    }

    /// A square picture of one colour, in the format of its name.
    pub fn draw(&self, file: &str, side: u32, colour: [u8; 4]) {
        self.write(file, "");
        image::RgbaImage::from_pixel(side, side, image::Rgba(colour))
            .save(self.path(file))
            .unwrap();
        self.date(file, SystemTime::now());
    }

    /// Packs `MyMod` without a warning, and gives the strokes in `Grass`.
    #[track_caller]
    pub fn packed_grass(&self) -> [Vec<u32>; 3] {
        self.vtex("pack MyMod").clean();
        self.packed(ARCHIVE, &super::game::gtex("Grass")).unwrap()
    }

    /// The state of each picture, as `status` gives them.
    #[track_caller]
    pub fn states(&self, folder: &str) -> Vec<String> {
        let report = self.vtex(&format!("status {folder} --json")).clean().json();
        let textures = report["textures"].as_array().unwrap().iter();
        let pictures = textures.flat_map(|texture| texture["pictures"].as_array().unwrap());
        pictures
            .map(|picture| picture["state"].as_str().unwrap().to_owned())
            .collect()
    }

    /// Runs the command that `run` advises, which starts with `vtex` and `command`.
    #[track_caller]
    pub fn follow(&self, run: &Run, command: &str) -> Run {
        let said = format!("{}{}", run.out, run.err);
        let start = said
            .find(&format!(": vtex {command} "))
            .unwrap_or_else(|| panic!("no {command} in:\n{}", run.transcript()));
        self.vtex(said[start + ": vtex ".len()..].lines().next().unwrap())
    }
}
