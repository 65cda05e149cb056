//! Past a limit, the refusal is quick and names it.

use vtex::format::{GridEntry, Value};

use crate::support::larian::{Pak, STORED, ZSTANDARD, lsf_bank};
use crate::support::sets::{TEXTURES, children, config_text, field, texture};
use crate::support::*;

/// Runs with 400 MiB of address space and 10 s of processor time, where the system can cap them.
pub fn capped(sandbox: &Sandbox, command: &str) -> Run {
    #[cfg(target_os = "linux")]
    return sandbox.vtex_under(
        "export MALLOC_ARENA_MAX=1; ulimit -v 409600; ulimit -t 10",
        &format!("{command} -j 2"),
    );
    #[cfg(not(target_os = "linux"))]
    return sandbox.vtex(command);
}

fn put(bytes: &mut [u8], at: usize, value: u32) {
    bytes[at..at + 4].copy_from_slice(&value.to_le_bytes());
}

#[test]
fn header_counts_and_sizes() {
    let sandbox = Sandbox::new();
    let sound = sandbox.read(&sandbox.set("Set", &[texture("a", 128, 128)], ""));
    let levels = u32::from_le_bytes(sound[0x2C..0x30].try_into().unwrap()) as usize;
    let cases = [
        (
            0x1C,
            u32::MAX,
            "the number of layers is 4294967295, over the limit of 16",
        ),
        (0x28, u32::MAX, "the number of levels"),
        (0x34, 1 << 30, "the tile's side"),
        (0x3C, 72, "all border"),
        (0x44, u32::MAX, "the number of tiles"),
        (0x44, 1 << 24, "the flat tiles"),
        (0x80, u32::MAX, "the page size"),
        (0x80, 0, "cannot hold a tile"),
        (0x84, u32::MAX, "the number of page files"),
        (0x90, u32::MAX, "the metadata's size"),
        (0x9C, u32::MAX, "the number of parameter blocks"),
        (levels, u32::MAX, "the atlas's side"),
        (levels, 4096, "a level's grid"),
    ];
    for (at, value, words) in cases {
        sandbox.write("bad.gts", &sound);
        sandbox.edit("bad.gts", |bytes| put(bytes, at, value));
        capped(&sandbox, "extract bad.gts -o out").fails(words);
        // There it may start a sentence.
        capped(&sandbox, "verify bad.gts")
            .exits(1)
            .says(&words[1..]);
    }
}

#[test]
fn texture_size_and_metadata_depth() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "");
    sandbox.edit_gts(&set, |gts| {
        *field(gts, TEXTURES, 0, "WDTH") = Value::Int(1 << 30)
    });
    capped(&sandbox, &format!("extract {set} -o out"))
        .fails("the texture's side in pixels is 1073741824, over the limit of 32768");
    sandbox.edit_gts(&set, |gts| {
        let list = children(gts, TEXTURES);
        (0..100).for_each(|_| list[0].value = Value::Children(list.clone()));
    });
    capped(&sandbox, &format!("info {set}")).fails("the metadata's depth");
}

/// A set of a few hundred KiB in which `count` textures of 16384² all use one chunk.
fn bomb(sandbox: &Sandbox, count: usize, spacing: i32) -> String {
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "PageSize=65536");
    sandbox.edit_gts(&set, |gts| {
        (
            gts.levels[0].width,
            gts.levels[0].height,
            gts.levels[0].entries,
        ) = (512, 128, vec![GridEntry(0); 512 * 128 * 3]);
        let list = children(gts, TEXTURES);
        *list = vec![list[0].clone(); count];
        for at in 0..count {
            *field(gts, TEXTURES, at, "NAME") = Value::Text(format!("t{at}"));
            for (tag, value) in [
                ("WDTH", 16384),
                ("HGHT", 16384),
                ("XXXX", at as i32 * spacing),
            ] {
                *field(gts, TEXTURES, at, tag) = Value::Int(value);
            }
        }
    });
    set
}

#[test]
fn a_tiny_set_cannot_claim_gigabytes_unnoticed() {
    let sandbox = Sandbox::new();
    let set = bomb(&sandbox, 4, 16384);
    for command in [
        "extract {} -o out",
        "merge {} -o out/All.gts",
        "diff {} {}",
        "preview {} -o out/a.png",
    ] {
        capped(&sandbox, &command.replace("{}", &set))
            .fails("the unpacked size in bytes of its textures");
    }
    capped(&sandbox, &format!("info {set}")).clean();
    capped(
        &sandbox,
        &format!("extract {set} t0 --layer 0 --format png -o out"),
    )
    .says("but its textures unpack to 972 MiB");
    capped(&sandbox, &format!("info {}", bomb(&sandbox, 500, 0))).fails("its textures overlap");
}

#[test]
fn archive_lists_entries_and_banks() {
    let sandbox = Sandbox::new();
    Pak::new(&sandbox.path("entry.pak"), 18, 1)
        .add_raw("a.gts", &[0; 100], [100, 4_000_000_000], ZSTANDARD, 0)
        .finish();
    capped(&sandbox, "info entry.pak")
        .fails("the unpacked size in bytes is 4000000000, over the limit");
    for (count, words) in [
        (u32::MAX, "the number of files in the archive"),
        (2_000_000, "the unpacked size"),
        (100_000, "does not unpack to"),
    ] {
        Pak::new(&sandbox.path("list.pak"), 18, 1).finish();
        sandbox.edit("list.pak", |bytes| put(bytes, 40, count));
        capped(&sandbox, "info list.pak").fails(words);
    }

    let mut overlapping = Pak::new(&sandbox.path("many.pak"), 18, 1);
    overlapping.add_raw("0.gts", &[0; 100], [100, 60_000_000], ZSTANDARD, 0);
    (1..1000).for_each(|at| {
        _ = overlapping.add_entry(&format!("{at}.gts"), 40, [100, 60_000_000], ZSTANDARD, 0)
    });
    overlapping.finish();
    capped(&sandbox, "info many.pak").fails("the total size in bytes of the files in the archive");

    sandbox.set("Set", &[texture("a", 128, 128)], "");
    sandbox.write("Set/bank.lsf", lsf_bank(&[("x", "a")], 0, 7, true, STORED));
    sandbox.edit("Set/bank.lsf", |bytes| put(bytes, 16, u32::MAX));
    capped(&sandbox, "info Set")
        .ok()
        .says("the bank's unpacked size");
}

#[test]
fn xml_depth_attributes_and_entities() {
    let sandbox = Sandbox::new();
    sandbox.write("secret.txt", "hunter2");
    let attributes: String = (0..50_000).map(|at| format!(" a{at}=''")).collect();
    let cases = [
        ("<a>".repeat(200_000), "the XML's depth"),
        (
            format!("<TileSet{attributes}/>"),
            "the number of attributes",
        ),
        (
            "<!DOCTYPE a [<!ENTITY x \"xx\"><!ENTITY y \"&x;&x;\">]><TileSet Name=\"&y;\"/>"
                .to_owned(),
            "A DOCTYPE is not allowed",
        ),
        (
            "<!DOCTYPE a [<!ENTITY x SYSTEM \"secret.txt\">]><TileSet>&x;</TileSet>".to_owned(),
            "A DOCTYPE is not allowed",
        ),
    ];
    for (xml, words) in cases {
        sandbox.write("c.xml", xml);
        assert!(
            !capped(&sandbox, "build c.xml")
                .fails(words)
                .err
                .contains("hunter2")
        );
    }
}

#[test]
fn pixels_in_a_picture() {
    let sandbox = Sandbox::new();
    let mut png = Vec::new();
    let mut writer = png::Encoder::new(&mut png, 32768, 32768)
        .write_header()
        .unwrap();
    writer.write_chunk(png::chunk::IDAT, &[0x78, 1]).unwrap();
    drop(writer);
    let tga = [
        0, 0, 10, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 64, 0, 64, 32, 8, 255, 1, 2, 3, 4,
    ];
    let cases: [(&str, &[u8], &str); 4] = [
        ("a.png", &png, "the number of pixels in the picture"),
        ("a.tga", &tga, "the number of pixels in the picture"),
        (
            "a.dds",
            &dds::classic(1 << 30, 1 << 30, 1, b"DXT5"),
            "the texture's side",
        ),
        ("b.dds", &dds::classic(16384, 16384, 1, b"DXT1"), "cut off"),
    ];
    for (name, file, words) in cases {
        sandbox.write(&format!("Source/{name}"), file);
        sandbox.write(
            "c.xml",
            config_text(
                "Set",
                &format!(
                    "<Texture Name=\"a\"><Layer Name=\"Albedo\" Source=\"{name}\"/></Texture>"
                ),
                "",
            ),
        );
        capped(&sandbox, "build c.xml").fails(words);
    }
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_not_waited_for() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "");
    sandbox.remove("Set/Built/Set.gtp");
    sandbox
        .vtex_under("mkfifo Set/Built/Set.gtp", &format!("extract {set} -o out"))
        .fails("it is not a file");
}

#[test]
fn huge_files_of_names_and_mappings_are_refused_before_they_are_parsed() {
    let sandbox = Sandbox::new();
    sandbox.make_mod("M", &[texture("a", 128, 128)], "");
    sandbox.write("M/Public/M/Stats/Data/Armor.txt", vec![0x80; 65 << 20]);
    let mut bank = lsf_bank(&[("A", "a")], 0, 7, true, STORED);
    // The unpacked size of its nodes.
    put(&mut bank, 32, 255 << 20);
    sandbox.write("M/Public/M/Content/a.lsf", bank);
    capped(&sandbox, "find M a")
        .says("Armor.txt: the text file's size")
        .says("of the nodes is");

    sandbox.write(
        &format!("M/{}", mods::mappings_of("M")),
        format!("[{}0]", "0,".repeat(30 << 20)),
    );
    capped(&sandbox, "verify M")
        .exits(1)
        .says("number of JSON values");

    let mut pak = Pak::new(&sandbox.path("Many.pak"), 18, 1);
    for number in 0..=1 << 18 {
        pak.add_entry(
            &format!("Public/M/Content/{number}.lsf"),
            40,
            [0, 0],
            STORED,
            0,
        );
    }
    pak.finish();
    capped(&sandbox, "find Many.pak a").fails("over the limit of 262144");
}
