//! Random weeks in the life of a mod, against a simple model of what its painter expects.
//!
//! `VTEX_HISTORIES=FIRST..END` runs other seeds. Where a kill lands is left to chance.

use std::collections::BTreeMap;
use std::process::Stdio;
use std::time::Duration;

use fastrand::Rng;

use crate::support::game::gtex;
use crate::support::painter::{Strokes, strokes_in};
use crate::support::sets::LAYERS;
use crate::support::{Run, Sandbox};

const NAMES: [&str; 3] = ["Grass", "Skin", "Old_Steel"];
const SUFFIXES: [&str; 3] = ["_BM", "_NM", "_PM"];
const FORMS: [&str; 9] = [
    "",
    "",
    " --switch",
    " --format png",
    " --format tga --switch",
    " --format dds",
    " --normals opengl",
    " --normals directx",
    " --layer Albedo",
];
/// Each stroke has a column of its own.
const STEPS: u32 = 32;

/// What the painter last saved of each layer of a texture. `None` once they have deleted it.
type Layers = [Option<Strokes>; 3];

fn unpainted() -> Layers {
    [(); 3].map(|()| Some(Strokes::new()))
}

struct History {
    sandbox: Sandbox,
    random: Rng,
    root: String,
    folder: String,
    textures: BTreeMap<&'static str, Layers>,
    /// All that was saved, and that the painter has not painted over or deleted.
    paintings: Vec<Strokes>,
    step: u32,
    log: String,
}

impl History {
    fn live(seed: u64) {
        let mut history = Self {
            sandbox: Sandbox::with_game(),
            random: Rng::with_seed(seed),
            root: "MyMod".into(),
            folder: "MyMod".into(),
            textures: BTreeMap::new(),
            paintings: Vec::new(),
            step: 0,
            log: format!("seed {seed}\n"),
        };
        history.add(false);
        while history.step < STEPS {
            history.act();
            history.step += 1;
        }
        history.pack();
    }

    fn act(&mut self) {
        let is_killed = self.random.u8(..6) == 0;
        let name = self.random.choice(self.textures.keys().copied());
        let layer = self.random.usize(..3);
        match (self.random.u8(..20), name) {
            (0..4, _) | (_, None) => self.add(is_killed),
            (4..9, Some(name)) => self.paint(name, layer, ""),
            (9..11, Some(name)) => {
                let slip = self.random.choice([" copy", ".jpg", "2"]).unwrap();
                self.paint(name, layer, slip);
            }
            (11, Some(name)) => self.delete(name, layer),
            (12, Some(name)) => self.revert(name, layer, is_killed),
            (13, Some(name)) => self.remove(name, is_killed),
            (14, _) => self.remove_unpainted(),
            (15, _) => self.rename(is_killed),
            (16, _) => self.rename_config_and_set(),
            (17, _) => self.move_folder(),
            _ if is_killed => self.kill(&format!("pack {} --install", self.root)),
            _ => self.pack(),
        }
    }

    fn run(&mut self, line: &str) -> Run {
        let run = self.sandbox.vtex(line);
        self.log += &run.transcript();
        run
    }

    #[track_caller]
    fn succeed(&mut self, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!(run.status, 0, "{}", self.log);
        run
    }

    /// The next command that changes the mod settles what this one left.
    fn kill(&mut self, line: &str) {
        self.log += &format!("killed: vtex {line}\n");
        let mut command = self.sandbox.command(&line.split(' ').collect::<Vec<_>>());
        let mut child = command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(Duration::from_micros(self.random.u64(..15_000)));
        child.kill().unwrap();
        child.wait().unwrap();
        self.succeed(&format!("meta {} --author Me", self.root));
    }

    /// A painter whose command was killed gives it again, and it may have nothing left to do.
    fn perform(&mut self, line: &str, is_killed: bool) {
        if is_killed {
            self.kill(line);
        }
        let run = self.run(line);
        assert!(
            run.status == 0 || is_killed && run.err.contains("has no texture"),
            "{}",
            self.log
        );
    }

    fn path_of(&mut self, name: &str, layer: usize) -> String {
        let report = self
            .sandbox
            .vtex(&format!("status {} --json", self.root))
            .clean()
            .json();
        let mut textures = report["textures"].as_array().unwrap().iter();
        let texture = textures
            .find(|texture| texture["readable_name"] == name)
            .expect(&self.log);
        texture["pictures"][layer]["path"]
            .as_str()
            .unwrap()
            .to_owned()
    }

    fn add(&mut self, is_killed: bool) {
        let name = self.random.choice(NAMES).unwrap();
        let form = self.random.choice(FORMS).unwrap();
        self.perform(&format!("add {} {name}{form}", self.root), is_killed);
        let layers = self.textures.entry(name).or_insert_with(unpainted);
        for layer in layers
            .iter_mut()
            .take(if form.contains("Albedo") { 1 } else { 3 })
        {
            layer.get_or_insert_default();
        }
    }

    fn forget(&mut self, file: &str) {
        let old = strokes_in(&self.sandbox.path(file));
        self.paintings
            .retain(|painting| old.as_ref().is_none_or(|old| !painting.is_subset(old)));
    }

    /// Saves it with `slip` at the end of its name.
    fn paint(&mut self, name: &'static str, layer: usize, slip: &str) {
        if self.textures[name][layer].is_none() {
            return;
        }
        let file = self.path_of(name, layer);
        let (stem, extension) = file.rsplit_once('.').unwrap();
        let saved = format!("{stem}{slip}.{extension}");
        self.log += &format!("stroke {} in {saved}\n", self.step);
        self.forget(&saved);
        self.sandbox.paint_as(&file, &saved, self.step);
        let strokes = strokes_in(&self.sandbox.path(&saved)).unwrap();
        self.paintings.push(strokes.clone());
        self.textures.get_mut(name).unwrap()[layer] = Some(strokes);
    }

    /// With whatever they saved beside it.
    fn delete(&mut self, name: &'static str, layer: usize) {
        let folder = format!("{}/Public/{}/Assets/Textures", self.root, self.folder);
        let start = format!("{name}{}", SUFFIXES[layer]);
        for file in self
            .sandbox
            .names(&folder)
            .iter()
            .filter(|file| file.starts_with(&start))
        {
            self.log += &format!("deleted {file}\n");
            self.forget(&format!("{folder}/{file}"));
            self.sandbox.remove(&format!("{folder}/{file}"));
        }
        self.textures.get_mut(name).unwrap()[layer] = None;
    }

    fn revert(&mut self, name: &'static str, layer: usize, is_killed: bool) {
        self.perform(
            &format!("revert {} {name} --layer {}", self.root, LAYERS[layer]),
            is_killed,
        );
        self.textures.get_mut(name).unwrap()[layer] = Some(Strokes::new());
    }

    fn remove(&mut self, name: &str, is_killed: bool) {
        self.perform(&format!("remove {} {name}", self.root), is_killed);
        self.textures.remove(name);
    }

    fn remove_unpainted(&mut self) {
        self.succeed(&format!("remove {} --unpainted", self.root));
        self.textures.retain(|_, layers| *layers != unpainted());
    }

    fn rename(&mut self, is_killed: bool) {
        self.folder = format!("Mod{}", self.step);
        self.perform(
            &format!("meta {} --folder {}", self.root, self.folder),
            is_killed,
        );
    }

    fn rename_config_and_set(&mut self) {
        let mut files = self.sandbox.names(&self.root).into_iter();
        let old = files
            .find(|name| name.ends_with(".xml") && !name.contains(".vtex-"))
            .unwrap();
        let old = format!("{}/{old}", self.root);
        let new = format!("{}/Config{}.xml", self.root, self.step);
        self.log += &format!("renamed {old} and its set\n");
        self.sandbox.rename(&old, &new);
        self.sandbox
            .replace(&new, "Version=\"2\" Name=\"", "Version=\"2\" Name=\"x");
    }

    fn move_folder(&mut self) {
        let new = format!("moved/to{}", self.step);
        self.sandbox.rename(&self.root, &new);
        self.root = new;
    }

    fn pack(&mut self) {
        let packed = self.run(&format!("pack {} --install", self.root));
        self.check_nothing_is_lost();
        let is_whole = self.textures.values().flatten().all(Option::is_some);
        assert_eq!(packed.status, if is_whole { 0 } else { 2 }, "{}", self.log);
        let installed = format!("User/Mods/{}.pak", self.folder);
        for name in NAMES {
            let is_named =
                |layer: usize| packed.err.contains(&format!("{name}{}", SUFFIXES[layer]));
            let expected = self.textures.get(name);
            if !is_whole {
                assert!(
                    (0..3).all(
                        |layer| expected.is_none_or(|layers| layers[layer].is_some())
                            || is_named(layer)
                    ),
                    "{}",
                    self.log
                );
                continue;
            }
            let found = self.sandbox.packed(&installed, &gtex(name));
            assert_eq!(found.is_some(), expected.is_some(), "{name}\n{}", self.log);
            for (layer, (found, expected)) in found
                .iter()
                .flatten()
                .zip(expected.into_iter().flatten().flatten())
                .enumerate()
            {
                assert!(
                    expected.iter().eq(found) || is_named(layer),
                    "{name} {layer}: {found:?} is not {expected:?}\n{}",
                    self.log
                );
            }
        }
        if is_whole {
            assert_eq!(self.sandbox.names("User/Mods").len(), 1, "{}", self.log);
            assert_eq!(
                self.succeed(&format!("status {} --json", self.root)).json()["installed"],
                "current",
                "{}",
                self.log
            );
        }
    }

    fn check_nothing_is_lost(&self) {
        let names = self.sandbox.names(&self.root);
        let files = names
            .iter()
            .map(|name| self.sandbox.path(&format!("{}/{name}", self.root)));
        let on_disk: Vec<Strokes> = files.filter_map(|file| strokes_in(&file)).collect();
        for painting in &self.paintings {
            assert!(
                on_disk.contains(painting),
                "{painting:?} is lost\n{}",
                self.log
            );
        }
    }
}

#[test]
fn the_archive_has_the_last_painting_and_none_is_lost() {
    let seeds = std::env::var("VTEX_HISTORIES").unwrap_or("0..24".into());
    let (first, end) = seeds.split_once("..").unwrap();
    (first.parse().unwrap()..end.parse().unwrap()).for_each(History::live);
}
