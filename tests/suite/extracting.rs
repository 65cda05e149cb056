//! `extract` and its options.

use crate::support::sets::{Spec, texture};
use crate::support::*;

fn two_textures(settings: &str) -> (Sandbox, [Spec; 2]) {
    let sandbox = Sandbox::new();
    let specs = [
        texture("cloak", 512, 256).shrunk([1, 2, 0]),
        texture("hood", 128, 128),
    ];
    sandbox.set("Set", &specs, settings);
    (sandbox, specs)
}

#[test]
fn names_and_layers_choose_what_is_written() {
    let (sandbox, _) = two_textures("");
    sandbox
        .vtex("extract Set/Built H?O* --layer 2 --layer albedo -o out")
        .clean();
    assert_eq!(
        sandbox.names("out"),
        ["VTexConfig.xml", "hood_0.dds", "hood_2.dds"]
    );
    sandbox
        .vtex("extract Set/Built cloak --layer 2 -o none")
        .ok()
        .says("Nothing was written");
}

#[test]
fn max_size_starts_at_a_smaller_mip_and_no_mips_stops_there() {
    let (sandbox, specs) = two_textures("");
    sandbox
        .vtex("extract Set/Built cloak --layer 0 --max-size 300 --no-mips -o out")
        .clean();
    let found = dds::parse(&sandbox.read("out/cloak_0.dds"));
    let source = dds::parse(&specs[0].source(0).unwrap());
    assert_eq!((found.width, found.height), (256, 128));
    assert!(found.mips == source.mips[1..2]);

    sandbox
        .vtex("extract Set/Built hood --max-size 2 -o tiny")
        .clean();
    sandbox.vtex("build tiny").clean();
    assert_eq!(dds::parse(&sandbox.read("tiny/hood_0.dds")).mips.len(), 2);
}

#[test]
fn pictures_have_the_decoded_pixels_and_flip_turns_them_over() {
    let (sandbox, specs) = two_textures("");
    let expected = dds::first_pixel(&dds::parse(&specs[0].source(0).unwrap()).mips[0]);
    for format in ["png", "tga"] {
        sandbox
            .vtex(&format!(
                "extract Set/Built cloak --format {format} -o {format}"
            ))
            .clean();
        sandbox
            .vtex(&format!(
                "extract Set/Built cloak --format {format} --flip -o {format}-flipped"
            ))
            .clean();
        let [plain, flipped] = ["", "-flipped"].map(|kind| {
            image::open(sandbox.path(&format!("{format}{kind}/cloak_0.{format}"))).unwrap()
        });
        assert_eq!(
            (plain.width(), plain.height(), plain.to_rgba8()[(0, 0)].0),
            (512, 256, expected)
        );
        assert!(plain.flipv() == flipped);
        sandbox
            .vtex(&format!("build {format}/VTexConfig.xml"))
            .clean()
            .says(&format!("2 from {}", format.to_uppercase()));
    }
}

#[test]
fn extracting_more_adds_to_the_config() {
    let (sandbox, _) = two_textures("Compression=LZ77");
    for more in ["cloak --layer 0", "hood", "cloak"] {
        sandbox
            .vtex(&format!("extract Set/Built {more} -o out"))
            .clean();
    }
    sandbox.vtex("build out/VTexConfig.xml").clean();
    assert_eq!(sandbox.files("out/Built"), sandbox.files("Set/Built"));
}

#[test]
fn other_content_is_kept_without_force() {
    let (sandbox, specs) = two_textures("");
    sandbox.vtex("extract Set/Built -o out").clean();
    sandbox
        .vtex("extract Set/Built -o out")
        .clean()
        .says("0 files written, 5 unchanged");
    sandbox.edit("out/hood_1.dds", |bytes| bytes[500] ^= 1);
    let painted = sandbox.files("out");
    sandbox
        .vtex("extract Set/Built -o out")
        .fails("out/hood_1.dds, which has other content. To replace it, add --force");
    assert_eq!(sandbox.files("out"), painted);
    sandbox.vtex("extract Set/Built -o out --force").ok();
    std::fs::remove_dir_all(sandbox.path("out/.vtex-backup")).unwrap();
    sandbox.assert_extracted("out", &specs, 3);
}

#[test]
fn another_format_takes_over_the_config_only_with_force() {
    let (sandbox, _) = two_textures("");
    sandbox
        .vtex("extract Set/Built hood --format png -o out")
        .clean();
    sandbox
        .vtex("extract Set/Built hood -o out")
        .ok()
        .says("still builds from out/hood_0.png");
    assert!(!sandbox.text("out/VTexConfig.xml").contains(".dds"));
    sandbox
        .vtex("extract Set/Built hood -o out --force")
        .clean();
    assert!(!sandbox.text("out/VTexConfig.xml").contains(".png"));
}

#[test]
fn a_config_that_cannot_be_added_to_stops_the_run() {
    let (sandbox, _) = two_textures("");
    sandbox.write("out/VTexConfig.xml", "<TileSet>my notes");
    sandbox.vtex("extract Set/Built -o out").fails("line 1");
    assert_eq!(sandbox.names("out"), ["VTexConfig.xml"]);
    assert_eq!(sandbox.text("out/VTexConfig.xml"), "<TileSet>my notes");
}

#[test]
fn a_texture_that_cannot_be_read_fails_alone() {
    let (sandbox, specs) = two_textures("OneFilePerGTex=true");
    sandbox.remove("Set/Built/Set_cloak.gtp");
    let missing = sandbox.vtex("extract Set/Built -o out").exits(2);
    sandbox.assert_extracted("out", &specs[1..], 3);
    sandbox.vtex("build out/VTexConfig.xml").clean();

    let set = sandbox.set("Empty", &[texture("a", 128, 128)], "");
    sandbox.edit_gtp(&set, |gtp| gtp.pages[0].chunks[0].payload.clear());
    sandbox.write("cut.gts", &sandbox.read(&set)[..300]);
    let commands = [
        "extract Empty/Built -o none",
        "extract Set/Built hod",
        "extract Set/Built --layer Norml",
        "extract Set/Built --flip",
        "info cut.gts",
        "info Set/Source",
        "info Set/VTexConfig.xml",
        "info nowhere",
    ];
    let runs: Vec<_> = [missing]
        .into_iter()
        .chain(commands.map(|command| sandbox.vtex(command).exits(2)))
        .collect();
    snapshot("read_errors", &transcripts(&runs));
    assert!(!sandbox.path("none").exists());
}

#[test]
fn a_uniform_chunk_becomes_blocks_of_its_colour() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128).shrunk([1, 0, 0])], "");
    crate::other_games::make_uniform(&sandbox, &set, &[255, 0, 255, 77]);
    sandbox.vtex("extract Set/Built -o out").clean();
    let block = [77, 77, 0, 0, 0, 0, 0, 0, 0x1F, 0xF8, 0x1F, 0xF8, 0, 0, 0, 0];
    assert!(dds::parse(&sandbox.read("out/a_0.dds")).mips[0] == block.repeat(32 * 32));
}

/// No disk space is used: only the first and the last page are written.
#[test]
fn pages_past_8_gib_are_read() {
    use std::io::{Seek, SeekFrom, Write};
    const PAGE: u16 = 9000;
    let (sandbox, specs) = two_textures("");
    sandbox.edit_gtp("Set/Built/Set.gts", |_| {});
    let mut gtp = sandbox.gtp("Set/Built/Set.gts");
    gtp.pages.push(gtp.pages[0].clone());
    let mut file = std::fs::File::options()
        .write(true)
        .open(sandbox.path("Set/Built/Set.gtp"))
        .unwrap();
    file.set_len(24).unwrap();
    file.seek(SeekFrom::Start(u64::from(PAGE) << 20)).unwrap();
    file.write_all(&gtp.to_bytes(1 << 20).unwrap()[1 << 20..])
        .unwrap();
    drop(file);
    sandbox.edit_gts("Set/Built/Set.gts", |gts| {
        gts.page_files[0].page_count = u32::from(PAGE) + 1;
        gts.flat_tiles
            .iter_mut()
            .for_each(|tile| tile.address.page = PAGE);
    });
    sandbox.vtex("extract Set/Built -o out").clean();
    sandbox.assert_extracted("out", &specs, 3);
    sandbox.vtex("verify Set/Built").clean();
}

#[cfg(unix)]
#[test]
fn hundreds_of_page_files_need_few_open_at_once() {
    let sandbox = Sandbox::new();
    let specs: Vec<_> = (0..150)
        .map(|at| texture(&format!("t{at}"), 128, 128).seeded(at))
        .collect();
    sandbox.config(
        "Set",
        &specs,
        "OneFilePerGTex=true FastBuild=true PageSize=65536",
    );
    for command in [
        "build Set/VTexConfig.xml",
        "extract Set/Built -o out",
        "merge Set/Built -o all/All.gts",
        "diff Set/Built all",
    ] {
        sandbox
            .vtex_under("ulimit -n 64", &format!("{command} -j 32"))
            .ok();
    }
    sandbox.assert_extracted("out", &specs, 5);
}
