//! Version 6, made by changing a set of ours as the published notes describe.

use vtex::format::{BlockFormat, Codec, Value};
use vtex::internals::{decode_block, encode_blocks};

use crate::support::sets::{field, texture};
use crate::support::*;

const COLOR: [u8; 4] = [200, 100, 50, 255];

/// Makes every chunk of a one-layer set a uniform one.
pub fn make_uniform(sandbox: &Sandbox, set: &str, color: &[u8]) {
    sandbox.edit_gtp(set, |gtp| {
        for chunk in gtp.pages.iter_mut().flat_map(|page| &mut page.chunks) {
            (chunk.codec, chunk.payload) = (Codec::UNIFORM, color.to_vec());
        }
    });
    sandbox.edit_gts(set, |gts| {
        let block = &mut gts.parameter_blocks[0];
        (block.codec, block.body) = (
            Codec::UNIFORM,
            [0x42u32, 4, 1, 1]
                .iter()
                .flat_map(|word| word.to_le_bytes())
                .collect(),
        );
    });
}

/// A one-layer set of `format` blocks of one colour, with a short parameter block. Returns its path
/// and the block.
fn version_6(
    sandbox: &Sandbox,
    name: &str,
    format: BlockFormat,
    codec: Codec,
    color: [u8; 4],
) -> (String, Vec<u8>) {
    sandbox.config(name, &[texture("a", 256, 256).shrunk([1, 0, 0])], "");
    sandbox.replace(
        &format!("{name}/VTexConfig.xml"),
        "<Textures>",
        "<Layers><Layer Name=\"Albedo\" Type=\"R8G8B8A8_LINEAR\"/></Layers><Textures>",
    );
    sandbox.vtex(&format!("build {name}")).ok();

    let set = format!("{name}/Built/{name}.gts");
    let mut block = vec![0; format.block_bytes()];
    encode_blocks(format, &[[color; 16]], &mut block);
    let tile = block.repeat(36 * 36 + 18 * 18);
    let payload = if codec == Codec::BINARY {
        lz4_flex::block::compress(&tile)
    } else {
        reference_fastlz::compress(1, &tile)
    };
    sandbox.edit_gtp(&set, |gtp| {
        gtp.pages[0]
            .chunks
            .iter_mut()
            .for_each(|chunk| (chunk.codec, chunk.payload) = (codec, payload.clone()))
    });
    sandbox.edit_gts(&set, |gts| {
        (gts.version, gts.page_files[0].file_size) = (6, Some(1 << 20));
        gts.parameter_blocks[0].codec = codec;
        gts.parameter_blocks[0].body.truncate(12);
        *field(gts, "META/LINF", 0, "TYPE") = Value::Text(format.to_string());
    });
    (set, block)
}

#[test]
fn every_block_format_is_listed_extracted_compared_and_verified() {
    use BlockFormat::*;
    let formats = [
        (Bc1, "DXT1"),
        (Bc2, "DXT3"),
        (Bc3, "DXT5"),
        (Bc4, "80"),
        (Bc5, "83"),
        (Bc6h, "95"),
        (Bc7, "98"),
    ];
    for (format, in_dds) in formats {
        let sandbox = Sandbox::new();
        let (set, block) = version_6(&sandbox, "A", format, Codec::BC, COLOR);
        let (same, _) = version_6(&sandbox, "B", format, Codec::BINARY, COLOR);
        let (darker, _) = version_6(&sandbox, "C", format, Codec::BC, [20, 10, 5, 255]);
        assert_eq!(
            sandbox.vtex(&format!("info {set} --json")).json()["tile_sets"][0]["layers"][0]["format"],
            format.to_string()
        );
        sandbox.vtex(&format!("verify {set}")).clean();
        sandbox.vtex(&format!("diff {set} {same}")).clean();
        sandbox
            .vtex(&format!("diff {set} {darker}"))
            .exits(1)
            .says("100.00% of the pixels differ");

        sandbox.vtex(&format!("extract {same} -o out")).clean();
        let file = dds::parse(&sandbox.read("out/a_0.dds"));
        assert_eq!((&file.format[..], file.mips.len()), (in_dds, 9));
        assert!(file.mips[0] == block.repeat(64 * 64));
        let color = decode_block(format, &block)[0];
        dds::assert_near(
            decode_block(format, &file.mips[8])[0],
            color,
            &format!("the last mip of {format}"),
        );

        sandbox
            .vtex(&format!("extract {set} --format png -o png"))
            .clean();
        assert_eq!(
            image::open(sandbox.path("png/a_0.png")).unwrap().to_rgba8()[(0, 0)].0,
            color
        );
    }
}

#[test]
fn a_two_byte_uniform_chunk_is_red_and_green() {
    let sandbox = Sandbox::new();
    let (set, _) = version_6(&sandbox, "A", BlockFormat::Bc5, Codec::BC, COLOR);
    make_uniform(&sandbox, &set, &[10, 200]);
    sandbox.vtex(&format!("extract {set} -o out")).clean();
    assert_eq!(
        dds::parse(&sandbox.read("out/a_0.dds")).mips[0][..16],
        [10, 10, 0, 0, 0, 0, 0, 0, 200, 200, 0, 0, 0, 0, 0, 0]
    );
}

#[test]
fn an_undescribed_codec_is_named_and_other_formats_do_not_merge() {
    let sandbox = Sandbox::new();
    let (set, _) = version_6(&sandbox, "A", BlockFormat::Bc7, Codec(11), COLOR);
    sandbox
        .vtex(&format!("extract {set} -o out"))
        .fails("codec 11 (ASTC)");
    let (set, _) = version_6(&sandbox, "B", BlockFormat::Bc7, Codec::BC, COLOR);
    sandbox
        .vtex(&format!("merge {set} -o m/All.gts"))
        .fails("only BC3");
}
