//! Building again: the bytes are always those of a clean build, whatever was reused.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use image::{ImageFormat, RgbaImage};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use vtex::ops::{self, BuildOptions, SetReport};

use crate::support::pictures::{encoded, flat};
use crate::support::sets::{LAYERS, config_text, texture};
use crate::support::*;

const SETTINGS: [&str; 13] = [
    "Compression=LZ77",
    "Compression=Uncompressed",
    "FastBuild=true",
    "OneFilePerGTex=true",
    "BackfillPages=false",
    "DeduplicateTiles=false",
    "EmbedMips=false",
    "EmbedTopLevelMips=false",
    "ZeroBorders=true",
    "TileWidth=64",
    "TileBorder=16",
    "PageSize=65536",
    "Validate=true",
];

#[derive(Debug, Clone)]
struct Painting {
    /// Few, so that pictures and tiles repeat.
    seed: u64,
    is_png: bool,
    is_flipped: bool,
    is_half_size: bool,
}

#[derive(Debug, Clone)]
struct Texture {
    name: u16,
    size: [u32; 2],
    albedo: Painting,
    others: [Option<Painting>; 2],
}

#[derive(Debug, Clone)]
enum Edit {
    Paint(Index, usize, Option<Painting>),
    Resize(Index, [u32; 2]),
    Rename(Index, u16),
    Add(Texture),
    Remove(Index),
    Swap(Index, Index),
    Toggle(&'static str),
    Nothing,
}

fn any_painting() -> impl Strategy<Value = Painting> + Clone {
    let rarely = || prop::bool::weighted(0.2);
    let parts = (0..6u64, rarely(), rarely(), rarely());
    parts.prop_map(|(seed, is_png, is_flipped, is_half_size)| Painting {
        seed,
        is_png,
        is_flipped,
        is_half_size,
    })
}

fn any_size() -> impl Strategy<Value = [u32; 2]> {
    prop::array::uniform2(select(&[16, 128, 128, 256, 256, 512][..]))
}

fn any_texture() -> impl Strategy<Value = Texture> {
    let others = prop::array::uniform2(prop::option::of(any_painting()));
    let parts = (any::<u16>(), any_size(), any_painting(), others);
    parts.prop_map(|(name, size, albedo, others)| Texture {
        name,
        size,
        albedo,
        others,
    })
}

fn any_edit() -> impl Strategy<Value = Edit> {
    let which = any::<Index>;
    let painting = prop::option::of(any_painting());
    prop_oneof![
        3 => (which(), 0..3usize, painting).prop_map(|(at, layer, to)| Edit::Paint(at, layer, to)),
        1 => (which(), any_size()).prop_map(|(at, size)| Edit::Resize(at, size)),
        1 => (which(), any::<u16>()).prop_map(|(at, name)| Edit::Rename(at, name)),
        3 => any_texture().prop_map(Edit::Add),
        2 => which().prop_map(Edit::Remove),
        1 => (which(), which()).prop_map(|(a, b)| Edit::Swap(a, b)),
        3 => select(&SETTINGS[..]).prop_map(Edit::Toggle),
        1 => Just(Edit::Nothing),
    ]
}

struct Project {
    textures: Vec<Texture>,
    /// By their keys.
    settings: BTreeMap<&'static str, &'static str>,
}

impl Project {
    fn apply(&mut self, edit: Edit) {
        let textures = &mut self.textures;
        let count = textures.len();
        match edit {
            Edit::Paint(at, 0, Some(new)) => at.get_mut(textures).albedo = new,
            Edit::Paint(at, layer, new) => at.get_mut(textures).others[layer % 2] = new,
            Edit::Resize(at, size) => at.get_mut(textures).size = size,
            Edit::Rename(at, name) => at.get_mut(textures).name = name,
            Edit::Add(texture) => textures.push(texture),
            Edit::Remove(at) if count > 1 => drop(textures.remove(at.index(count))),
            Edit::Swap(a, b) => textures.swap(a.index(count), b.index(count)),
            Edit::Toggle(setting) => {
                let (key, _) = setting.split_once('=').unwrap();
                if self.settings.remove(key).is_none() {
                    self.settings.insert(key, setting);
                }
            }
            Edit::Remove(_) | Edit::Nothing => {}
        }
    }

    /// A file is named after its place, so the same name comes to hold other pictures.
    fn save(&self, sandbox: &Sandbox) {
        let mut xml = String::new();
        for (index, texture) in self.textures.iter().enumerate() {
            xml += &format!("<Texture Name=\"t{}\">", texture.name);
            let [normal, physical] = texture.others.each_ref().map(Option::as_ref);
            for (layer, painting) in LAYERS.iter().zip([Some(&texture.albedo), normal, physical]) {
                let Some(painting) = painting else { continue };
                let name = format!("{index}_{layer}.dds");
                sandbox.write(&format!("Source/{name}"), painting.file(texture.size));
                let flip = painting.is_flipped;
                xml += &format!("<Layer Name=\"{layer}\" Source=\"{name}\" Flip=\"{flip}\"/>");
            }
            xml += "</Texture>\n";
        }
        let settings = Vec::from_iter(self.settings.values().copied()).join(" ");
        sandbox.write("c.xml", config_text("Set", &xml, &settings));
    }
}

impl Painting {
    fn file(&self, size: [u32; 2]) -> Vec<u8> {
        let can_halve = size.iter().all(|&side| side > 128);
        let [width, height] = size.map(|side| side >> u32::from(self.is_half_size && can_halve));
        if !self.is_png {
            return dds::bc3(width, height, self.seed);
        }
        let pixel = |x: u32, y: u32| [x * 3, y * 5, x ^ y, self.seed as u32 * 40].map(|n| n as u8);
        let picture = RgbaImage::from_fn(width, height, |x, y| pixel(x, y).into());
        encoded(&picture.into(), ImageFormat::Png)
    }
}

fn build(sandbox: &Sandbox, folder: &str, cache: Option<&Path>) -> SetReport {
    let mut options = BuildOptions::default();
    options.output_folder = Some(sandbox.path(folder));
    options.cache = cache.map(Path::to_owned);
    ops::build(&sandbox.path("c.xml"), &options, &()).unwrap()
}

/// The files of the set, less any backups.
fn set_in(sandbox: &Sandbox, folder: &str) -> BTreeMap<String, String> {
    let mut files = sandbox.files(folder);
    files.retain(|name, _| !name.starts_with(".vtex-backup"));
    files
}

proptest! {
    #![proptest_config(Config {
        cases: 40,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    })]

    #[test]
    fn after_any_edits_a_rebuild_equals_a_clean_build(
        textures in prop::collection::vec(any_texture(), 1..5),
        edits in prop::collection::vec(any_edit(), 8),
    ) {
        let sandbox = Sandbox::new();
        let mut project = Project { textures, settings: BTreeMap::new() };
        project.save(&sandbox);
        build(&sandbox, "again", Some(sandbox.cache()));
        for (step, edit) in edits.into_iter().enumerate() {
            project.apply(edit.clone());
            project.save(&sandbox);
            let again = build(&sandbox, "again", Some(sandbox.cache()));
            let folder = format!("clean{step}");
            let clean = build(&sandbox, &folder, None);
            prop_assert_eq!(set_in(&sandbox, "again"), set_in(&sandbox, &folder), "{:?}", edit);
            let figures = |set: &SetReport| [set.tiles, set.duplicates, set.pages, set.bytes];
            prop_assert_eq!(figures(&again), figures(&clean));
            match edit {
                Edit::Nothing => prop_assert!(again.was_up_to_date),
                Edit::Rename(..) => prop_assert_eq!(again.reused_layers, again.layers),
                _ => {}
            }
        }
    }
}

/// `Set`, built once, with two textures of three layers.
fn built() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.set("Set", &[texture("a", 256, 256), texture("b", 256, 256)], "");
    sandbox
}

#[track_caller]
fn assert_as_clean(sandbox: &Sandbox) {
    sandbox.vtex("build Set --clean -o clean").clean();
    assert_eq!(set_in(sandbox, "Set/Built"), sandbox.files("clean"));
}

fn times_under(folder: &Path) -> BTreeMap<PathBuf, SystemTime> {
    let entries = walkdir::WalkDir::new(folder).into_iter().flatten();
    let stamped = |entry: walkdir::DirEntry| {
        let modified = entry.metadata().unwrap().modified().unwrap();
        (entry.into_path(), modified)
    };
    entries.map(stamped).collect()
}

fn set_modified(path: &Path, time: SystemTime) {
    let file = fs::File::options().write(true).open(path).unwrap();
    file.set_modified(time).unwrap();
}

fn record(sandbox: &Sandbox) -> PathBuf {
    let name = files_under(sandbox.cache()).into_keys().next().unwrap();
    sandbox.cache().join(name)
}

#[test]
fn only_content_counts_as_a_change() {
    let sandbox = built();
    let picture = sandbox.path("Set/Source/a_1.dds");
    set_modified(&picture, SystemTime::UNIX_EPOCH);
    sandbox
        .vtex("build Set")
        .clean()
        .says("Nothing had changed");

    sandbox.edit("Set/Source/a_1.dds", |file| file[1000] ^= 1);
    set_modified(&picture, SystemTime::UNIX_EPOCH);
    sandbox
        .vtex("build Set")
        .clean()
        .says("reused     5 of 6 layers");
    assert_as_clean(&sandbox);
    sandbox
        .vtex("build Set --clean")
        .clean()
        .never_says("reused");
    sandbox
        .vtex("build Set")
        .clean()
        .says("Nothing had changed");
}

#[test]
fn with_no_change_no_file_or_folder_is_touched() {
    let sandbox = sample();
    sandbox.vtex("build Heraldry --mappings").clean();
    let times = || [&sandbox.path(""), sandbox.cache()].map(times_under);
    let before = times();
    let run = sandbox.vtex("build Heraldry --mappings");
    run.clean().says("Nothing had changed");
    assert_eq!(times(), before);

    sandbox.remove(SAMPLE_MAPPINGS);
    let run = sandbox.vtex("pack Heraldry");
    run.clean().says("reused     6 of 6 layers");
    assert!(sandbox.text(SAMPLE_MAPPINGS).contains(SHIELD));
    let run = sandbox.vtex("pack Heraldry --clean");
    run.clean().never_says("reused");
}

#[test]
fn a_damaged_set_or_record_costs_only_time() {
    let flip = |path: PathBuf, at: usize| {
        let mut bytes = fs::read(&path).unwrap();
        bytes[at] ^= 1;
        fs::write(path, bytes).unwrap();
    };
    let mishaps: [&dyn Fn(&Sandbox); 10] = [
        &|sandbox| flip(sandbox.path("Set/Built/Set.gtp"), 4),
        &|sandbox| flip(sandbox.path("Set/Built/Set.gtp"), 5000),
        &|sandbox| flip(sandbox.path("Set/Built/Set.gtp"), (1 << 20) - 1),
        &|sandbox| flip(sandbox.path("Set/Built/Set.gts"), 300),
        &|sandbox| sandbox.edit("Set/Built/Set.gtp", |file| file.push(0)),
        &|sandbox| sandbox.remove("Set/Built/Set.gtp"),
        &|sandbox| sandbox.remove("Set/Built/Set.gts"),
        &|sandbox| flip(record(sandbox), 60),
        &|sandbox| fs::write(record(sandbox), "").unwrap(),
        &|sandbox| fs::remove_file(record(sandbox)).unwrap(),
    ];
    for mishap in mishaps {
        for is_painted in [false, true] {
            let sandbox = built();
            mishap(&sandbox);
            if is_painted {
                sandbox.write("Set/Source/b_0.dds", dds::bc3(256, 256, 77));
            }
            sandbox.vtex("build Set").ok().never_says("reused");
            assert_as_clean(&sandbox);
        }
    }
}

#[test]
fn a_set_that_something_else_has_replaced_is_not_drawn_on() {
    let sandbox = built();
    let other = sandbox.set("Other", &[texture("a", 256, 256).seeded(9)], "");
    let merge = format!("merge Set/Built {other} -o Set/Built/Set.gts");
    sandbox.vtex(&merge).ok();
    sandbox.vtex("build Set").clean().never_says("reused");
    assert_as_clean(&sandbox);
}

#[test]
fn a_cache_folder_that_cannot_be_written_is_no_failure() {
    let sandbox = built();
    let mut command = sandbox.command(&["build", "Set"]);
    command.env("VTEX_CACHE", sandbox.path("Set/VTexConfig.xml"));
    let run = Run::new("build".into(), command.output().unwrap());
    run.clean().never_says("reused");
}

#[test]
fn a_reused_normal_map_gets_its_warning_again() {
    let sandbox = Sandbox::new();
    let ordinary = encoded(&flat([128, 128, 255, 255]), ImageFormat::Png);
    let warning = "an ordinary normal map";
    pictures::build(&sandbox, "n.png", &ordinary, "Normal").says(warning);
    let run = sandbox.vtex("build c.xml");
    run.says("Nothing had changed").says(warning);
    sandbox.replace("c.xml", "Name=\"a\"", "Name=\"b\"");
    let run = sandbox.vtex("build c.xml");
    run.says("1 of 1 layer, from the last build").says(warning);
}
