//! Kills, write failures, locks and races leave the earlier files whole.

use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::sets::texture;
use crate::support::*;

/// A built set in `Set/Built`, and in `Next` the config of a larger one of the same name.
fn about_to_rebuild() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.set("Set", &[texture("old", 256, 256)], "");
    sandbox.config("Next", &[texture("new", 4096, 4096).seeded(1)], "");
    sandbox.replace("Next/VTexConfig.xml", "\"Next\"", "\"Set\"");
    sandbox
}

const REBUILDS: [&str; 2] = [
    "build Next -o Set/Built",
    "merge Set/Built/Set.gts Next/VTexConfig.xml -o Set/Built/Set.gts",
];

/// Starts `command`, and returns once it has begun to write `staged`.
fn once_writing(mut command: Command, sandbox: &Sandbox, staged: &str) -> Child {
    command
        .args(["-j", "1"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    while !sandbox.path(staged).exists() {
        assert!(
            child.try_wait().unwrap().is_none(),
            "{command:?} ended before it wrote {staged}"
        );
        std::thread::sleep(Duration::from_millis(1));
    }
    child
}

fn caught_writing(sandbox: &Sandbox, arguments: &str, staged: &str) -> Child {
    let arguments: Vec<_> = arguments.split(' ').collect();
    once_writing(sandbox.command(&arguments), sandbox, staged)
}

#[cfg(unix)]
fn send(signal: &str, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
}

const STAGED: &str = "Set/Built/.vtex-staging/new/Set.gtp";

#[test]
fn a_kill_leaves_the_earlier_set_and_the_next_run_clears_up() {
    let sandbox = about_to_rebuild();
    let before = sandbox.files("Set/Built");
    for command in REBUILDS {
        let mut child = caught_writing(&sandbox, command, STAGED);
        child.kill().unwrap();
        child.wait().unwrap();
        let left = sandbox.files("Set/Built");
        assert!(left.len() > before.len() && before.iter().all(|(name, hash)| left[name] == *hash));
        sandbox.vtex("verify Set/Built").clean();
        sandbox.vtex("build Set").clean();
        assert_eq!(sandbox.files("Set/Built"), before);
    }
}

#[test]
fn a_killed_extract_leaves_the_earlier_files() {
    let sandbox = about_to_rebuild();
    sandbox.vtex("build Next --fast").clean();
    sandbox.write("out/new_0.png", "hours of painting");
    let mut child = caught_writing(
        &sandbox,
        "extract Next/Built --format png --force -o out",
        "out/.vtex-staging/new/new_0.png",
    );
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(sandbox.text("out/new_0.png"), "hours of painting");
    sandbox.vtex("extract Set/Built --layer 0 -o out").clean();
    assert_eq!(
        sandbox.names("out"),
        ["VTexConfig.xml", "new_0.png", "old_0.dds"]
    );
}

/// A real kill almost never lands between two renames, so this lays out what one would leave.
#[test]
fn a_kill_between_the_renames_is_undone_before_the_set_is_read_again() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "");
    let before = sandbox.files("Set/Built");
    sandbox.write(
        "Set/Built/.vtex-staging/old/Set.gtp",
        sandbox.read("Set/Built/Set.gtp"),
    );
    sandbox.write("Set/Built/.vtex-staging/new/Set.gts", "the new index");
    sandbox.write("Set/Built/Set.gtp", "the new pages");
    sandbox.write("Set/Built/Set_1.gtp", "more new pages");
    sandbox.write(
        "Set/Built/.vtex-staging/journal.json",
        r#"{"replaced":["Set.gtp"],"added":["Set_1.gtp"],"index":"Set.gts","obsolete":[]}"#,
    );
    sandbox.vtex(&format!("merge {set} -o {set}")).clean();
    assert_eq!(sandbox.files("Set/Built"), before);
}

#[cfg(unix)]
#[test]
fn ctrl_c_removes_the_temporary_files() {
    let sandbox = about_to_rebuild();
    let before = sandbox.files("Set/Built");
    for command in REBUILDS {
        let child = caught_writing(&sandbox, command, STAGED);
        send("INT", &child);
        Run::new(command.to_owned(), child.wait_with_output().unwrap()).fails("interrupted");
        assert_eq!(sandbox.files("Set/Built"), before);
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_everything_as_it_was() {
    let sandbox = about_to_rebuild();
    sandbox.vtex("build Next --fast").clean();
    sandbox.write("Set/Built/new_0.dds", "hours of painting");
    let before = sandbox.files("Set");
    for command in REBUILDS
        .into_iter()
        .chain(["extract Next/Built --force -o Set/Built"])
    {
        sandbox
            .vtex_under("trap '' XFSZ; ulimit -f 4000", command)
            .fails("cannot write Set/Built/");
        assert_eq!(sandbox.files("Set"), before);
    }
}

#[test]
fn a_picture_that_turns_out_damaged_leaves_the_earlier_set() {
    let sandbox = Sandbox::new();
    sandbox.set("Set", &[texture("a", 256, 256)], "");
    sandbox
        .vtex("extract Set/Built --format png -o png")
        .clean();
    sandbox.edit("png/a_2.png", |bytes| bytes[3000..3100].fill(0xFF));
    let before = sandbox.files("Set/Built");
    sandbox.vtex("build png -o Set/Built").fails("png/a_2.png");
    assert_eq!(sandbox.files("Set/Built"), before);
}

#[test]
fn a_read_only_file_is_named_and_nothing_is_replaced() {
    for name in ["Set.gts", "Set_a.gtp", "Set_b.gtp"] {
        let sandbox = Sandbox::new();
        sandbox.set(
            "Set",
            &[texture("a", 128, 128), texture("b", 128, 128)],
            "OneFilePerGTex=true",
        );
        let path = sandbox.path(&format!("Set/Built/{name}"));
        let usual = path.metadata().unwrap().permissions();
        let mut locked = path.metadata().unwrap().permissions();
        locked.set_readonly(true);
        std::fs::set_permissions(&path, locked).unwrap();
        let before = sandbox.files("Set/Built");
        sandbox.vtex("build Set --fast").fails(&format!(
            "{name}: it is locked or read-only. Close the game"
        ));
        assert_eq!(sandbox.files("Set/Built"), before);
        std::fs::set_permissions(&path, usual).unwrap();
    }
}

#[test]
fn a_rebuild_removes_only_the_page_files_that_nothing_else_lists() {
    let sandbox = Sandbox::new();
    let set = sandbox.set(
        "Set",
        &["a", "b", "c"].map(|name| texture(name, 128, 128)),
        "OneFilePerGTex=true",
    );
    sandbox.write("Set/Built/Set_unlisted.gtp", "someone's");
    sandbox.write("Set/Built/Set_c.gtp", "since replaced by hand");
    sandbox.write("Set/Built/Other.gts", sandbox.read(&set));
    sandbox.edit_gts("Set/Built/Other.gts", |gts| _ = gts.page_files.remove(0));
    sandbox.set("Set", &[texture("a", 128, 128)], "");
    std::fs::remove_dir_all(sandbox.path("Set/Built/.vtex-backup")).unwrap();
    assert_eq!(
        sandbox.names("Set/Built"),
        [
            "Other.gts",
            "Set.gtp",
            "Set.gts",
            "Set_Mips.gtp",
            "Set_b.gtp",
            "Set_c.gtp",
            "Set_unlisted.gtp"
        ]
    );
}

#[test]
fn a_renamed_sets_page_file_is_not_overwritten() {
    let sandbox = Sandbox::new();
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "");
    std::fs::rename(sandbox.path(&set), sandbox.path("Set/Built/Kept.gts")).unwrap();
    let before = sandbox.files("Set/Built");
    sandbox
        .vtex("build Set --fast")
        .fails("Set.gtp belongs to Set/Built/Kept.gts");
    assert_eq!(sandbox.files("Set/Built"), before);
}

#[test]
fn a_second_run_into_one_output_waits_for_the_first() {
    let sandbox = about_to_rebuild();
    let before = sandbox.files("Set/Built");
    let first = caught_writing(&sandbox, REBUILDS[0], STAGED);
    sandbox
        .vtex("build Set")
        .ok()
        .says("waiting for another vtex");
    Run::new(REBUILDS[0].to_owned(), first.wait_with_output().unwrap()).ok();
    std::fs::remove_dir_all(sandbox.path("Set/Built/.vtex-backup")).unwrap();
    assert_eq!(sandbox.files("Set/Built"), before);
}

#[cfg(unix)]
#[test]
fn under_nohup_a_hang_up_is_ignored_and_a_termination_still_clears_up() {
    for (signal, status) in [("HUP", 0), ("TERM", 2)] {
        let sandbox = about_to_rebuild();
        let mut nohup = Command::new("nohup");
        sandbox
            .confine(&mut nohup)
            .arg(assert_cmd::cargo::cargo_bin!("vtex"));
        nohup.args(REBUILDS[1].split(' '));
        let child = once_writing(nohup, &sandbox, STAGED);
        send(signal, &child);
        Run::new(signal.to_owned(), child.wait_with_output().unwrap()).exits(status);
        assert_eq!(sandbox.names("Set/Built"), ["Set.gtp", "Set.gts"]);
    }
}
