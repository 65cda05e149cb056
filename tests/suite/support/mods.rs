//! Mods, loose and packed, and the folders that players keep them in.

use std::collections::BTreeMap;
use std::fs;

use super::larian::{Pak, STORED};
use super::resources::uuid;
use super::sets::Spec;
use super::{Run, Sandbox};

pub fn meta(folder: &str) -> String {
    let uuid = uuid(folder);
    format!(
        r#"<save><region id="Config"><node id="root"><children><node id="ModuleInfo">
        <attribute id="Folder" type="LSString" value="{folder}"/>
        <attribute id="UUID" type="FixedString" value="{uuid}"/>
        </node></children></node></region></save>"#
    )
}

/// The path of a mod's set from its root.
pub fn set_of(name: &str) -> String {
    format!("Public/{name}/{name}.gts")
}

pub fn mappings_of(name: &str) -> String {
    format!("Mods/{name}/ScriptExtender/VirtualTextures.json")
}

impl Sandbox {
    /// A working folder called `name`, with a module, a config, pictures, a set and its mappings.
    pub fn make_mod(&self, name: &str, textures: &[Spec], settings: &str) {
        self.config(name, textures, settings);
        let config = self.text(&format!("{name}/VTexConfig.xml"));
        self.remove(&format!("{name}/VTexConfig.xml"));
        let config = config.replace(">Built<", &format!(">Public/{name}<"));
        self.write(&format!("{name}/Mods/{name}/VTexConfig.xml"), config);
        self.write(&format!("{name}/Mods/{name}/meta.lsx"), meta(name));
        self.vtex(&format!("build {name} --mappings")).ok();
    }

    /// Packs the files under `folder`, each under the name that `rename` gives, if any.
    pub fn pack_as(&self, folder: &str, pak: &str, rename: impl Fn(&str) -> Option<String>) {
        let mut archive = Pak::new(&self.path(pak), 18, 1);
        for name in self.names(folder) {
            if let Some(inside) = rename(&name) {
                archive.add(&inside, &self.read(&format!("{folder}/{name}")), STORED, 0);
            }
        }
        archive.finish();
    }

    pub fn pack(&self, folder: &str, pak: &str) {
        self.pack_as(folder, pak, |name| Some(name.to_owned()));
    }

    /// Makes a mod, and puts its archive into `User/Mods`.
    pub fn install_mod(&self, name: &str, textures: &[Spec], settings: &str) {
        self.make_mod(name, textures, settings);
        self.install(name);
    }

    pub fn install(&self, name: &str) {
        let is_packed = |file: &str| {
            !file.starts_with("Source/")
                && !file.ends_with("VTexConfig.xml")
                && !file.contains(".vtex-")
        };
        self.pack_as(name, &format!("User/Mods/{name}.pak"), |file| {
            is_packed(file).then(|| file.to_owned())
        });
    }

    /// Makes the mod's first parameter block take the id 1, as LSLib's does.
    pub fn number_as_lslib(&self, name: &str) {
        let set = format!("{name}/{}", set_of(name));
        self.edit_gtp(&set, |gtp| gtp.pages[0].chunks[0].parameter_block = 1);
        self.edit_gts(&set, |gts| gts.parameter_blocks[0].id = 1);
    }

    /// Runs each command that `run` has printed as a remedy, in order.
    #[track_caller]
    pub fn follow_all(&self, run: &Run) {
        let mut commands: Vec<&str> = Vec::new();
        for (_, command) in run
            .out
            .lines()
            .filter_map(|line| line.split_once(": vtex "))
        {
            if !commands.contains(&command) {
                commands.push(command);
            }
        }
        assert!(!commands.is_empty(), "{}", run.transcript());
        for command in commands {
            self.vtex(command).ok();
        }
    }

    /// Writes the load order of the mods in `User/Mods`.
    pub fn enable(&self, folders: &[&str]) {
        let node = |folder: &&str| {
            // As a mod manager would, for a mod whose UUID vtex chose.
            let signs = [
                format!("{folder}/Mods/{folder}/vtex-patch.json"),
                format!("{folder}/Originals"),
            ];
            let uuid = match signs.iter().any(|sign| self.path(sign).exists()) {
                true => vtex::ops::meta(&self.path(folder), &Default::default(), &())
                    .unwrap()
                    .uuid
                    .unwrap(),
                false => uuid(folder),
            };
            format!(
                r#"<node id="ModuleShortDesc"><attribute id="Folder" value="{folder}"/>
                <attribute id="UUID" type="guid" value="{uuid}"/></node>"#
            )
        };
        let nodes: String = folders.iter().map(node).collect();
        let text = format!(r#"<save><node id="Mods"><children>{nodes}</children></node></save>"#);
        self.write("User/PlayerProfiles/Public/modsettings.lsx", text);
    }

    pub fn rename(&self, from: &str, to: &str) {
        fs::create_dir_all(self.path(to).parent().unwrap()).unwrap();
        fs::rename(self.path(from), self.path(to)).unwrap();
    }

    /// The one dated backup in `folder`: each file's hash, by its name.
    #[track_caller]
    pub fn backup_in(&self, folder: &str) -> BTreeMap<String, String> {
        let dated = self.path(folder).join(".vtex-backup").read_dir().unwrap();
        let dated: Vec<_> = dated.map(|entry| entry.unwrap().path()).collect();
        assert_eq!(dated.len(), 1, "{dated:?}");
        super::files_under(&dated[0])
    }

    pub fn has_backups(&self) -> bool {
        self.names("")
            .iter()
            .any(|name| name.contains(".vtex-backup"))
    }

    /// Asserts that `verify` finds faults of just these codes, and returns the run for people.
    #[track_caller]
    pub fn finds(&self, sources: &str, status: i32, codes: &[&str]) -> Run {
        let run = self.vtex(&format!("verify {sources}")).exits(status);
        let report = self.vtex(&format!("verify {sources} --json")).json();
        let faults = report["faults"].as_array().unwrap().iter();
        let mut found: Vec<_> = faults
            .map(|fault| fault["code"].as_str().unwrap())
            .collect();
        found.dedup();
        assert_eq!(found, codes, "{}", run.transcript());
        run
    }
}
