//! What `build` writes, read back without vtex's own reader of tiles.

use vtex::format::Value;

use crate::support::sets::{TEXTURES, config_text, field, texture};
use crate::support::*;

/// The raw tile at a place of an uncompressed set, as rows of blocks, and its embedded mip.
fn tile(
    sandbox: &Sandbox,
    path: &str,
    level: usize,
    layer: usize,
    x: usize,
    y: usize,
) -> [Vec<Vec<[u8; 16]>>; 2] {
    let gts = sandbox.gts(path);
    let grid = &gts.levels[level];
    let address = gts.flat_tiles[grid.entries[layer + 3 * (x + y * grid.width as usize)]
        .stored()
        .unwrap() as usize]
        .address;
    let payload = &sandbox.gtp(path).pages[usize::from(address.page)].chunks
        [usize::from(address.chunk)]
    .payload;
    let (main, mip) = payload.split_at(36 * 36 * 16);
    [rows(main, 36), rows(mip, 18)]
}

fn rows(bytes: &[u8], width: usize) -> Vec<Vec<[u8; 16]>> {
    bytes
        .as_chunks()
        .0
        .chunks(width)
        .map(<[_]>::to_vec)
        .collect()
}

#[test]
fn borders_wrap_to_the_opposite_edge_and_so_do_embedded_mips() {
    let sandbox = Sandbox::new();
    let spec = texture("a", 256, 256).seeded(1);
    let set = sandbox.set(
        "Set",
        &[spec.clone(), texture("b", 256, 256)],
        "Compression=Uncompressed",
    );
    let source = dds::parse(&spec.source(0).unwrap());
    for (found, (mip, side, border)) in tile(&sandbox, &set, 0, 0, 1, 0)
        .iter()
        .zip([(0, 64, 2), (1, 32, 1)])
    {
        let image = rows(&source.mips[mip], side);
        for (y, row) in found.iter().enumerate() {
            let expected: Vec<_> = (0..row.len())
                .map(|x| image[(y + side - border) % side][(x + side / 2 - border) % side])
                .collect();
            assert!(*row == expected, "row {y} of mip {mip}");
        }
    }
}

#[test]
fn a_shared_tile_takes_its_border_from_the_atlas_and_has_zeros_for_a_missing_layer() {
    let sandbox = Sandbox::new();
    let specs = [
        texture("big", 256, 256).seeded(1),
        texture("b", 128, 128).shrunk([1, 0, 0]),
        texture("c", 128, 128),
    ];
    let set = sandbox.set("Set", &specs, "Compression=Uncompressed");
    let mip =
        |at: usize, layer, side| rows(&dds::parse(&specs[at].source(layer).unwrap()).mips[1], side);

    let [albedo, _] = tile(&sandbox, &set, 1, 0, 1, 0);
    assert_eq!(albedo[2][..2], mip(0, 0, 32)[0][30..]);
    assert_eq!(albedo[2][2..18], mip(1, 0, 16)[0]);
    assert_eq!(albedo[0], [[0; 16]; 36]);
    let [normal, _] = tile(&sandbox, &set, 1, 1, 1, 0);
    assert_eq!(normal[2][2..18], [[0; 16]; 16]);
    assert_eq!(normal[2][18..34], mip(2, 1, 16)[0]);
}

#[test]
fn any_mix_of_sizes_builds_and_textures_under_a_block_are_not_left_black() {
    let sandbox = Sandbox::new();
    let sizes = [
        (128, 128),
        (1024, 1024),
        (256, 256),
        (256, 256),
        (256, 256),
        (128, 8192),
        (8192, 128),
        (16384, 128),
    ];
    let specs: Vec<_> = (0..)
        .zip(sizes)
        .map(|(at, (width, height))| texture(&format!("t{at}"), width, height))
        .collect();
    let set = sandbox.set("Set", &specs, "Compression=Uncompressed");
    sandbox.vtex(&format!("verify {set}")).clean();
    sandbox.vtex(&format!("extract {set} -o out")).clean();
    let mut gts = sandbox.gts(&set);
    sandbox.assert_extracted("out", &specs, gts.levels.len() as u32 + 1);

    // On level 6, the 128 px texture is 2×2 pixels. Its sources are opaque, and nothing is
    // transparent.
    let [Value::Int(x), Value::Int(y)] =
        ["XXXX", "YYYY"].map(|tag| field(&mut gts, TEXTURES, 0, tag).clone())
    else {
        panic!()
    };
    let x = x as usize >> 6;
    let y = y as usize >> 6;
    let mut pixels = [0; 64];
    bcdec_rs::bc3(
        &tile(&sandbox, &set, 6, 0, x / 128, y / 128)[0][2 + y % 128 / 4][2 + x % 128 / 4],
        &mut pixels,
        16,
    );
    assert_eq!(pixels[(y % 4 * 4 + x % 4) * 4 + 3], 128);
}

#[test]
fn parameter_ids_follow_from_the_content() {
    let cases = [
        ("", [267, 323]),
        ("Compression=LZ77", [269, 325]),
        ("Compression=Uncompressed EmbedMips=false", [264, 320]),
    ];
    for (settings, expected) in cases {
        let sandbox = Sandbox::new();
        let blocks = sandbox
            .gts(&sandbox.set("Set", &[texture("a", 128, 128)], settings))
            .parameter_blocks;
        assert_eq!(
            blocks.iter().map(|block| block.id).collect::<Vec<_>>(),
            expected
        );
        assert!(
            blocks
                .iter()
                .all(|block| u32::from(block.body[49]) == block.id % 2)
        );
    }
}

#[test]
fn equal_tiles_share_a_chunk_within_a_page_file_and_a_data_type() {
    let twins = [
        texture("a", 128, 128).seeded(1),
        texture("b", 128, 128).seeded(1),
    ];
    for (settings, duplicates) in [
        ("", 4),
        ("DeduplicateTiles=false", 0),
        ("OneFilePerGTex=true", 2),
    ] {
        let sandbox = Sandbox::new();
        sandbox.config("Set", &twins, settings);
        // Now all six layers are the same picture, in two data types.
        sandbox.replace("Set/VTexConfig.xml", "_1.dds", "_0.dds");
        sandbox.replace("Set/VTexConfig.xml", "_2.dds", "_0.dds");
        sandbox
            .vtex("build Set/VTexConfig.xml")
            .clean()
            .says(&format!("6 ({duplicates} duplicates)"));
    }
}

#[test]
fn one_file_per_gtex_names_its_files_as_lslib_does() {
    let sandbox = Sandbox::new();
    sandbox.set(
        "Set",
        &[texture("a", 256, 256), texture("b", 128, 128)],
        "OneFilePerGTex=true",
    );
    assert_eq!(
        sandbox.names("Set/Built"),
        ["Set.gts", "Set_Mips.gtp", "Set_a.gtp", "Set_b.gtp"]
    );
}

#[test]
fn the_two_paths_come_in_either_order_and_flags_override_the_config() {
    let sandbox = Sandbox::new();
    sandbox.set("Set", &[texture("a", 128, 128)], "Compression=LZ77");
    sandbox.write(
        "elsewhere/c.xml",
        sandbox.text("Set/VTexConfig.xml").replace("LZ77", "Best"),
    );
    for (folder, paths) in [
        ("one", "elsewhere/c.xml Set"),
        ("two", "Set elsewhere/c.xml"),
        ("three", "Set VTexConfig.xml"),
    ] {
        sandbox
            .vtex(&format!("build {paths} -o {folder} --compression lz77"))
            .clean();
        assert_eq!(sandbox.files(folder), sandbox.files("Set/Built"));
    }
}

#[test]
fn sizes_that_the_game_does_not_load_build_with_a_warning_and_validate_names_them() {
    let sandbox = Sandbox::new();
    sandbox.config(
        "Set",
        &[texture("a", 128, 128)],
        "TileWidth=64 Validate=True",
    );
    sandbox
        .vtex("build Set/VTexConfig.xml")
        .ok()
        .says("not for Baldur's Gate 3")
        .says("verify: [game-tile-size]");
}

#[test]
fn all_mistakes_are_reported_together_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    for (name, width, height) in [
        ("good", 256, 256),
        ("odd", 300, 100),
        ("wide", 256, 128),
        ("small", 64, 64),
    ] {
        sandbox.write(&format!("Source/{name}.dds"), dds::bc3(width, height, 1));
    }
    sandbox.write("Source/short.dds", &dds::bc3(256, 256, 1)[..9000]);
    sandbox.write("Source/notes.dds", "not a picture");
    let textures = r#"<Texture Name="one">
<Layer Name="Albedo" Source="good.dds"/>
<Layer Name="Normal" Source="wide.dds"/>
<Layer Name="Physcal" Source="good.dds"/>
<Layer Name="ALBEDO" Source="good.dds"/>
</Texture>
<Texture Name="one">
<Layer Name="Albedo" Source="god.dds"/>
<Layer Name="Normal" Source="odd.dds"/>
<Layer Name="Physical" Sorce="good.dds"/>
</Texture>
<Texture Name="two">
<Layer Name="Albedo" Source="short.dds"/>
<Layer Name="Normal" Source="small.dds"/>
<Layer Name="Physical" Source="notes.dds"/>
</Texture>
<Texture/>
"#;
    sandbox.write(
        "many.xml",
        config_text(
            "Set",
            textures,
            "Compresion=LZ4 EmbedMips=yes PageSize=1000",
        ),
    );
    sandbox.write(
        "broken.xml",
        config_text("Set", "<Texture Name=\"a\">\n</Textur>\n", ""),
    );
    sandbox.write("ampersand.xml", config_text("Cloak & Dagger", "", ""));
    sandbox.write("empty.xml", config_text("Set", "", ""));
    sandbox.write("other.xml", "<save/>");
    sandbox.write(
        "lost.xml",
        sandbox
            .text("many.xml")
            .replace(">Source<", ">Sauce<")
            .replace("<Texture/>", ""),
    );
    let before = sandbox.files("");
    let runs = ["many", "broken", "ampersand", "empty", "other", "absent"]
        .map(|name| sandbox.vtex(&format!("build {name}.xml")).exits(2));
    sandbox
        .vtex("build lost.xml")
        .fails("line 3: There is no folder \"Sauce\"");
    snapshot("config_errors", &transcripts(&runs));
    assert_eq!(sandbox.files(""), before);
    assert!(!sandbox.path("Built").exists());
}
