//! What a program can do without the commands.

use vtex::{ConfigFile, NewSet, Size, TileSet};

use crate::support::sets::{config_text, texture};
use crate::support::*;

#[test]
fn a_set_opens_from_bytes_and_from_an_archive_and_gives_what_extract_writes() {
    let sandbox = Sandbox::new();
    let path = sandbox.set("Set", &[texture("a", 256, 128)], "");
    sandbox.pack("Set/Built", "Mod.pak");
    sandbox.vtex("extract Mod.pak -o dds").clean();
    sandbox.vtex("extract Mod.pak -o png --format png").clean();
    let page_files = [("SET.gtp".to_owned(), sandbox.read("Set/Built/Set.gtp"))];
    let mut sets = TileSet::open_all(sandbox.path("Mod.pak")).unwrap();
    sets.push(TileSet::from_bytes(sandbox.read(&path), page_files).unwrap());
    assert_eq!(sets.len(), 2);
    for set in sets {
        assert_eq!(set.gts().unwrap(), sandbox.gts(&path));
        assert_eq!(set.gts().unwrap().textures().unwrap(), set.textures());
        let chain = set.read_layer(&set.textures()[0], 1).unwrap().unwrap();
        assert!(chain.to_dds().unwrap() == sandbox.read("dds/a_1.dds"));
        assert!(
            chain.to_rgba(0).unwrap()
                == *image::open(sandbox.path("png/a_1.png")).unwrap().to_rgba8()
        );
        assert!(chain.to_rgba(9).is_err());
    }
    let bare = TileSet::from_bytes(sandbox.read(&path), []).unwrap();
    let error = bare.read_layer(&bare.textures()[0], 0).unwrap_err();
    assert!(
        error.to_string().contains("Set.gtp: it does not exist"),
        "{error}"
    );
}

#[test]
fn a_chunk_decodes_to_the_block_and_the_pixel_of_the_tour() {
    let set = TileSet::open(in_project("samples/Shield/Shield.gts")).unwrap();
    let gts = set.gts().unwrap();
    let chain = set
        .read_tile(gts.tiles().find(|tile| tile.x == 1).unwrap())
        .unwrap();
    assert_eq!(
        chain.mips().map(<[u8]>::len).collect::<Vec<_>>(),
        [20_736, 5_184]
    );
    assert_eq!(
        chain.mips().next().unwrap()[7072 + 8..][..8],
        [0xa3, 0x88, 0x62, 0x60, 1, 1, 1, 1]
    );
    assert_eq!(
        chain.to_rgba(0).unwrap()[4 * (48 * 144 + 40)..][..4],
        [99, 12, 16, 255]
    );
}

#[test]
fn pixels_in_memory_build_to_the_bytes_that_their_files_do() {
    let sandbox = Sandbox::new();
    let mut new = NewSet::new("Set");
    let mut textures = String::new();
    for (name, sides) in [("a", [128, 256]), ("b", [128, 128])] {
        textures += &format!("<Texture Name=\"{name}\">");
        for (layer, side) in [0, 2].into_iter().zip(sides) {
            let picture = image::RgbaImage::from_fn(side, side, |x, y| {
                [x as u8, y as u8, (x * y) as u8, 200].into()
            });
            new.add_layer(name, layer, Size::new(side, side), &picture)
                .unwrap();
            let file = format!("{name}{layer}.png");
            sandbox.write(
                &format!("Set/Source/{file}"),
                pictures::encoded(&picture.into(), image::ImageFormat::Png),
            );
            textures += &format!(
                "<Layer Name=\"{}\" Source=\"{file}\"/>",
                sets::LAYERS[layer]
            );
        }
        textures += "</Texture>";
    }
    sandbox.write("Set/VTexConfig.xml", config_text("Set", &textures, ""));
    sandbox.vtex("build Set").ok();
    let files = new.build(&()).unwrap();
    assert!(files.index == sandbox.read("Set/Built/Set.gts"));
    assert!(files.page_files == [("Set.gtp".to_owned(), sandbox.read("Set/Built/Set.gtp"))]);
}

#[test]
fn pixels_that_do_not_fit_are_refused() {
    let mut new = NewSet::new("Set");
    assert!(new.build(&()).is_err());
    new.add_layer("a", 0, Size::new(128, 128), &[0; 4 * 128 * 128])
        .unwrap();
    for (name, layer, width, height, bytes, words) in [
        ("a", 1, 256, 128, 4 * 256 * 128, "aspect ratio"),
        ("b", 0, 200, 200, 4 * 200 * 200, "powers of two"),
        ("b", 0, 0, 0, 0, "powers of two"),
        ("b", 0, 128, 128, 7, "not 7"),
        ("b", 3, 128, 128, 4 * 128 * 128, "no layer 3"),
        ("", 0, 128, 128, 4 * 128 * 128, "name"),
    ] {
        let error = new
            .add_layer(name, layer, Size::new(width, height), &vec![0; bytes])
            .unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    let files = new.build(&()).unwrap();
    assert_eq!(
        TileSet::from_bytes(files.index, [])
            .unwrap()
            .textures()
            .len(),
        1
    );
}

#[test]
fn a_config_is_read_from_its_file_or_its_text() {
    let sandbox = sample();
    let config = ConfigFile::read(sandbox.path(SAMPLE_CONFIG)).unwrap();
    assert_eq!(config.set_path, sandbox.path(SAMPLE_SET));
    assert_eq!(config.textures[0].name, SHIELD);
    assert!(
        config.textures[0]
            .pictures
            .iter()
            .all(|picture| picture.as_ref().unwrap().is_file())
    );

    let text = config_text(
        "Set",
        r#"<Texture Name="a"><Layer Name="Normal" Source="n.png"/></Texture>"#,
        "TileWidth=64",
    );
    let config = ConfigFile::parse(&text).unwrap();
    assert_eq!(
        config.textures[0].pictures,
        [None, Some("Source/n.png".into()), None]
    );
    assert_eq!(config.settings["TileWidth"], "64");
    assert!(ConfigFile::parse(&text.replace("\"Normal\" Source", "\"Gloss\" Source")).is_err());
}
