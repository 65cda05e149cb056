//! Writes small valid files into `.fuzz/corpus`, for the fuzzers to start from.

#![allow(clippy::unwrap_used, dead_code)]

#[path = "../tests/suite/support/bitknit.rs"]
mod bitknit;
#[path = "../tests/suite/support/dds.rs"]
mod dds;
#[path = "../tests/suite/support/larian.rs"]
mod larian;
#[path = "../tests/suite/support/meshes.rs"]
mod meshes;
#[path = "../tests/suite/support/resources.rs"]
mod resources;

use std::fs;
use std::io::Cursor;
use std::path::Path;

use larian::{LZ4, Pak, STORED, ZLIB, ZSTANDARD, lsf_bank};
use vtex::format::Gtp;

fn seed(target: &str, bytes: &[u8]) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(".fuzz/corpus")
        .join(target);
    fs::create_dir_all(&folder).unwrap();
    fs::write(
        folder.join(format!("{:x}", twox_hash::XxHash3_128::oneshot(bytes))),
        bytes,
    )
    .unwrap();
}

fn sets(scratch: &Path) {
    fs::write(scratch.join("a.dds"), dds::bc3(16, 16, 1)).unwrap();
    fs::write(scratch.join("b.dds"), dds::bc3(8, 8, 2)).unwrap();
    for (compression, codec) in [("LZ4", "lz4"), ("LZ77", "fastlz")] {
        let config = format!(
            r#"<?xml version="1.0"?><TileSet Version="2" Name="Set"><Paths><SourceTextures>.</SourceTextures><VirtualTextures>.</VirtualTextures></Paths>
            <Textures><Texture Name="a"><Layer Name="Albedo" Source="a.dds"/><Layer Name="Normal" Source="b.dds"/></Texture>
            <Texture Name="b"><Layer Name="Albedo" Source="b.dds"/></Texture></Textures><TileSetConfig><Compression>{compression}</Compression>
            <TileWidth>8</TileWidth><TileHeight>8</TileHeight><PageSize>1500</PageSize></TileSetConfig></TileSet>"#
        );
        fs::write(scratch.join("c.xml"), &config).unwrap();
        vtex::ops::build(&scratch.join("c.xml"), &Default::default(), &()).unwrap();
        let [gts, gtp] = ["Set.gts", "Set.gtp"].map(|name| fs::read(scratch.join(name)).unwrap());
        let word = |at: usize| u32::from_le_bytes(gts[at..at + 4].try_into().unwrap()) as usize;
        seed("config", config.as_bytes());
        seed("gts", &gts);
        seed("metadata", &gts[word(0x94)..][..word(0x90)]);
        seed("gtp", &[&gtp[..1500], &[0; 1500]].concat());
        seed("tile_set", &[&gts[..], &gtp].concat());
        seed(
            codec,
            &Gtp::parse(&gtp, 1500).unwrap().pages[0].chunks[0].payload,
        );
        seed(codec, &dds::bc3(128, 128, 3));
    }
}

fn pictures() {
    seed("dds", &dds::bc3(16, 8, 1));
    for header in [b"DXT1", b"DXT3", b"ATI1", b"BC5S"].map(|code| dds::classic(8, 8, 2, code)) {
        seed("dds", &[header, vec![0x5A; 80]].concat());
    }
    for header in [
        dds::extended(4, 4, 1, 98, 1),
        dds::extended(4, 4, 2, 10, 1),
        dds::header(4, 4, 1, [0x41, 0, 16, 0xF00, 0xF0, 0xF, 0xF000]),
    ] {
        seed("dds", &[header, vec![0x5A; 160]].concat());
    }
    for format in [image::ImageFormat::Png, image::ImageFormat::Tga] {
        let mut file = Cursor::new(Vec::new());
        image::RgbImage::new(8, 8)
            .write_to(&mut file, format)
            .unwrap();
        seed("dds", file.get_ref());
    }
    let mut file = Cursor::new(Vec::new());
    tiff::encoder::TiffEncoder::new(&mut file)
        .unwrap()
        .write_image::<tiff::encoder::colortype::RGBA8>(4, 4, &[7; 64])
        .unwrap();
    seed("dds", file.get_ref());
}

fn names() {
    use resources::*;
    let swap = node("Object")
        .with("MapKey", text("Mesh.0"))
        .with("MapValue", id("Cloth"));
    let outfit = resource("Look").with("BodySetVisual", id("Mesh"));
    let item = template("Hat", "item").with("ParentTemplateId", id("Hat"));
    let tree = lsf(&[
        region(
            "VirtualTextureBank",
            [virtual_texture("Wool", "a", &uuid("Wool"))],
        ),
        region("MaterialBank", [material("Cloth", "Wool")]),
        region("VisualBank", [visual("Mesh", &["Cloth"])]),
        region(
            "CharacterVisualBank",
            [outfit.above([region("RealMaterialOverrides", [swap])])],
        ),
        region("Templates", [item.above([equipment(&[("Elf", "Mesh")])])]),
    ]);
    let xml = br#"<save><node id="VirtualTextureBank"><children><node id="Resource">
        <attribute id="Name" value="a"/><attribute id="GTexFileName" value="b"/>
        </node></children></node></save>"#;
    for target in ["lsf", "names"] {
        seed(target, &tree);
        seed(target, xml);
    }
    seed("loca", &loca([("a", "A Hat")].into_iter()));
    seed(
        "loca",
        br#"<contentList><content contentuid="h1">A <i>Hat</i></content></contentList>"#,
    );
    seed(
        "stats",
        b"new entry \"A\"\nusing \"B\"\ndata \"RootTemplate\" \"c\"\n",
    );
}

fn shapes() {
    let sheet = [meshes::Shape::named("a").with_sheet(2, 2, |x, y| ([x, -y, 0.0], [x, y]))];
    for pack in [None, Some(bitknit::compress as fn(&[u8]) -> Vec<u8>)] {
        let mut file = meshes::gr2(&sheet, pack);
        // With no checksum, changes get to the parser.
        file[40..44].fill(0);
        seed("gr2", &file);
        seed(
            "bitknit",
            &[&file.len().to_le_bytes()[..3], &bitknit::compress(&file)].concat(),
        );
    }
}

fn main() {
    shapes();
    let scratch = tempfile::tempdir().unwrap();
    sets(scratch.path());
    pictures();
    seed(
        "config",
        include_bytes!("../samples/Heraldry/Mods/Heraldry/VTexConfig.xml"),
    );
    seed(
        "config",
        include_bytes!("../samples/Heraldry/Mods/Heraldry/ScriptExtender/VirtualTextures.json"),
    );
    names();
    for (method, version) in [(STORED, 15), (ZLIB, 16), (LZ4, 18), (ZSTANDARD, 18)] {
        let banks = [
            lsf_bank(&[("Cloak", "a")], 1, 7, true, method),
            lsf_bank(&[("Cloak", "a")], 1, 2, false, method),
        ];
        banks.iter().for_each(|bank| seed("lsf", bank));
        seed(
            "pak",
            &fs::read(
                Pak::new(&scratch.path().join("a.pak"), version, 1)
                    .add("a.lsf", &banks[0], method, 0)
                    .finish(),
            )
            .unwrap(),
        );
    }
}
