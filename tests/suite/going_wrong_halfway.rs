//! A mod stays whole when a command is stopped, fails, or is raced.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use vtex::ops::{self, AddOptions, PackOptions};
use vtex::{Error, Observer};

use crate::support::game::gtex;
use crate::support::painter::*;
use crate::support::sets::texture;
use crate::support::*;

/// Acts when a task starts, and keeps the warnings.
struct Meddler<'a> {
    task: &'a str,
    act: Box<dyn Fn() + Sync + 'a>,
    /// It stops the work after this many of the task's steps.
    steps_left: AtomicU64,
    warnings: Mutex<String>,
}

fn meddler<'a>(task: &'a str, act: impl Fn() + Sync + 'a) -> Meddler<'a> {
    Meddler {
        task,
        act: Box::new(act),
        steps_left: u64::MAX.into(),
        warnings: Mutex::default(),
    }
}

impl Observer for Meddler<'_> {
    fn start(&self, task: &str, _: u64) {
        if task == self.task {
            (self.act)();
        }
    }

    fn advance(&self, steps: u64) {
        let _ = self
            .steps_left
            .fetch_update(Relaxed, Relaxed, |left| Some(left.saturating_sub(steps)));
    }

    fn warn(&self, message: &str) {
        *self.warnings.lock().unwrap() += message;
    }

    fn is_cancelled(&self) -> bool {
        self.steps_left.load(Relaxed) == 0
    }
}

#[test]
fn a_stopped_add_leaves_whole_textures_and_names_them() {
    let sandbox = Sandbox::new();
    let specs: Vec<_> = (10..22)
        .map(|number| texture(&format!("t{number}"), 128, 128))
        .collect();
    let mut options = AddOptions::default();
    options.from = sandbox.path(&sandbox.set("Game", &specs, ""));
    let stopper = Meddler {
        steps_left: (128 * 128 * 10).into(),
        ..meddler("", || ())
    };
    let stopped = ops::add(
        &sandbox.path("MyMod"),
        &["t*".to_owned()],
        &options,
        &stopper,
    );
    assert!(matches!(stopped, Err(Error::Cancelled)));

    let count = sandbox.states("MyMod").len() / 3;
    assert!((1..12).contains(&count), "{count}");
    assert_eq!(sandbox.names(PICTURES).len(), 3 * count);
    assert_eq!(sandbox.names("MyMod/Originals").len(), 3 * count);
    assert!(
        stopper
            .warnings
            .lock()
            .unwrap()
            .contains(&format!("t{}.", 9 + count))
    );
    sandbox.vtex("pack MyMod").clean().never_says("meta.lsx");
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_whole_textures_and_names_them() {
    let sandbox = Sandbox::new();
    sandbox.set("Game", &[texture("a", 128, 128)], "");
    sandbox.set("Large", &[texture("b", 1024, 1024).shrunk([8, 8, 1])], "");
    sandbox.rename("Large", "Game/Large");
    let full = "trap '' XFSZ; ulimit -f 1000";
    sandbox
        .vtex_under(full, "add Nothing b --from Game")
        .fails("cannot write");
    assert!(!sandbox.path("Nothing").exists());
    sandbox
        .vtex_under(full, "add MyMod a b --from Game")
        .fails("and no others: a.");
    assert_eq!(
        sandbox.names(PICTURES),
        ["a_BM.png", "a_NM.png", "a_PM.png"]
    );

    sandbox.own_art("Cloak");
    sandbox.write("art/Hat_BM.dds", dds::bc3(1024, 1024, 1));
    sandbox
        .vtex_under(full, "add MyMod --new art")
        .fails("and no others: Cloak.");
    assert_eq!(sandbox.names("MyMod/Public/MyMod/Content").len(), 1);
    sandbox.vtex("pack MyMod").clean().says("2 textures");
}

/// A real kill almost never lands between two renames, so this lays out what one would leave.
#[test]
fn a_change_that_was_killed_between_its_renames_is_undone() {
    let sandbox = Sandbox::with_grass("");
    sandbox.paint(&picture("Grass_BM.png"), 1);
    let before = sandbox.files("MyMod");
    sandbox.rename(&picture("Grass_BM.png"), "MyMod/.vtex-staging/old/~1");
    sandbox.write("MyMod/.vtex-staging/new/~2.xml", "the new config");
    let renames = r#"{"version":1,"renames":[
        {"from":"Public/MyMod/Assets/Textures/Grass_BM.png","to":".vtex-staging/old/~1"},
        {"from":"../outside","to":"Mods/MyMod/meta.lsx"},
        {"from":".vtex-staging/new/~2.xml","to":"Mods/MyMod/VTexConfig.xml","replaced":".vtex-staging/old/~3"}]}"#;
    sandbox.write("MyMod/.vtex-staging/renames.json", renames);
    let half_done = sandbox.files("MyMod");
    sandbox
        .vtex("status MyMod")
        .clean()
        .says("An earlier run was stopped");
    assert_eq!(sandbox.files("MyMod"), half_done);
    sandbox
        .vtex("add MyMod Grass")
        .ok()
        .says("has undone that change");
    assert_eq!(sandbox.files("MyMod"), before);
}

#[test]
fn a_config_that_is_saved_during_add_keeps_the_edit() {
    let sandbox = Sandbox::with_grass("");
    sandbox.own_art("Cloak");
    let editor = meddler("Copying", || {
        sandbox.replace(CONFIG, "<Paths>", "<!-- mine --><Paths>")
    });
    ops::add_new(
        &sandbox.path("MyMod"),
        &[sandbox.path("art")],
        &AddOptions::default(),
        &editor,
    )
    .unwrap();
    let text = sandbox.text(CONFIG);
    assert!(text.contains("<!-- mine -->") && text.contains("Cloak_BM.png"));
}

#[test]
fn a_new_texture_never_gets_a_second_identity() {
    let sandbox = Sandbox::new();
    sandbox.own_art("Cloak");
    sandbox.vtex("add MyMod --new art").clean();
    let config = sandbox.text(CONFIG);
    let bank = "MyMod/Public/MyMod/Content/[PAK]_VirtualTextures/Cloak.lsf";
    sandbox.edit(bank, |bytes| bytes.truncate(100));
    sandbox.vtex("add MyMod --new art").fails("Cloak.lsf");
    sandbox.remove(bank);
    sandbox.vtex("add MyMod --new art").clean();
    assert!(sandbox.text(CONFIG) == config && sandbox.path(bank).exists());
}

#[test]
fn a_picture_that_is_saved_while_pack_runs_is_told_of() {
    let sandbox = Sandbox::with_grass("");
    let painter = meddler("Packing", || sandbox.paint(&picture("Grass_BM.png"), 1));
    ops::pack(&sandbox.path("MyMod"), &PackOptions::default(), &painter).unwrap();
    assert!(
        painter
            .warnings
            .lock()
            .unwrap()
            .contains("Grass_BM.png while vtex was at work")
    );
    assert_eq!(sandbox.packed(ARCHIVE, &gtex("Grass")).unwrap()[0], [0; 0]);
    sandbox.vtex("status MyMod").says("packed     out of date");
}

#[test]
fn an_archive_that_appears_during_the_build_is_not_replaced() {
    let sandbox = Sandbox::with_grass("");
    sandbox.enable(&[]);
    let rival = meddler("Packing", || {
        sandbox.write("User/Mods/MyMod.pak", "another mod")
    });
    let mut options = PackOptions::default();
    options.output = Some(sandbox.path("User/Mods/MyMod.pak"));
    let packed = ops::pack(&sandbox.path("MyMod"), &options, &rival);
    assert!(matches!(packed, Err(Error::AnotherMod { .. })));
    assert_eq!(sandbox.names("User/Mods"), ["MyMod.pak"]);
    assert_eq!(sandbox.text("User/Mods/MyMod.pak"), "another mod");
}

#[cfg(unix)]
#[test]
fn an_installed_archive_that_cannot_be_used_gets_the_true_reason() {
    let sandbox = Sandbox::with_grass("");
    sandbox.vtex("pack MyMod --install").clean();
    let installed = sandbox.path("User/Mods/MyMod.pak");
    let mut permissions = installed.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&installed, permissions).unwrap();
    sandbox.paint(&picture("Grass_BM.png"), 1);
    sandbox
        .vtex("pack MyMod --install")
        .fails("locked or read-only");
    sandbox.remove("User/Mods/MyMod.pak");
    std::os::unix::fs::symlink("nowhere.pak", &installed).unwrap();
    sandbox
        .vtex("pack MyMod --install")
        .fails("a link that leads nowhere");
    assert_eq!(sandbox.path("User/Mods").read_dir().unwrap().count(), 1);
}

#[test]
fn the_next_pack_clears_up_after_one_that_was_killed() {
    let sandbox = Sandbox::with_grass("");
    for folder in ["MyMod", "User/Mods"] {
        for name in [".vtex-part-77-0", ".vtex-copy-77", ".vtex-lock"] {
            sandbox.write(&format!("{folder}/{name}"), "");
        }
    }
    sandbox.vtex("pack MyMod --install").clean();
    assert!(!sandbox.names("").iter().any(|name| name.contains(".vtex-")));
}

/// Linux refuses new files in `/proc` as Windows does in a guarded folder.
#[cfg(target_os = "linux")]
#[test]
fn a_write_that_is_refused_as_not_found_names_the_guard() {
    Sandbox::with_game()
        .vtex("add /proc/MyMod Grass")
        .fails("Controlled Folder Access")
        .never_says("does not exist");
}
