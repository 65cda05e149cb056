//! Output that lies behind links, and runs that outlive their terminal.

#![cfg(unix)]

use std::os::unix::fs::symlink;
use std::path::Path;

use crate::support::sets::texture;
use crate::support::*;

/// A folder that is on another file system than the sandbox, where the system has one to hand.
fn far_folder() -> tempfile::TempDir {
    let memory = Path::new("/dev/shm");
    tempfile::tempdir_in(memory)
        .or_else(|_| tempfile::tempdir())
        .unwrap()
}

#[test]
fn linked_files_are_written_through() {
    let sandbox = Sandbox::new();
    let far = far_folder();
    sandbox.make_mod("M", &[texture("a", 128, 128), texture("b", 128, 128)], "");
    let linked = [
        "M/Public/M/M.gts",
        "M/Public/M/M.gtp",
        "M/Mods/M/ScriptExtender/VirtualTextures.json",
    ];
    for name in linked {
        let target = far.path().join(Path::new(name).file_name().unwrap());
        std::fs::copy(sandbox.path(name), &target).unwrap();
        sandbox.remove(name);
        symlink(&target, sandbox.path(name)).unwrap();
    }
    let mut before = files_under(far.path());

    sandbox.replace("M/Mods/M/VTexConfig.xml", "\"b\"", "\"c\"");
    sandbox.vtex("build M --mappings --fast").ok();
    assert!(linked.iter().all(|name| sandbox.path(name).is_symlink()));
    let after = files_under(far.path());
    assert!(
        after.keys().eq(before.keys()) && after.iter().all(|(name, hash)| before[name] != *hash)
    );
    sandbox.finds("M", 0, &[]);
    before.remove("VirtualTextures.json");
    assert_eq!(sandbox.backup_in("M/Public/M"), before);
}

#[test]
fn a_link_to_another_kind_of_file_is_not_written_through() {
    let sandbox = Sandbox::new();
    sandbox.config("Set", &[texture("a", 128, 128)], "");
    sandbox.write("Set/Built/notes.txt", "mine");
    symlink("notes.txt", sandbox.path("Set/Built/Set.gtp")).unwrap();
    sandbox.vtex("build Set").clean();
    assert_eq!(sandbox.text("Set/Built/notes.txt"), "mine");
    sandbox.finds("Set", 0, &[]);
}

#[test]
fn a_linked_folder_may_be_on_another_disk() {
    let sandbox = Sandbox::new();
    let far = far_folder();
    let set = sandbox.set("Set", &[texture("a", 128, 128)], "");
    std::fs::create_dir(sandbox.path("work")).unwrap();
    symlink(far.path(), sandbox.path("work/Public")).unwrap();
    sandbox
        .vtex(&format!("extract {set} --mod M -o work"))
        .clean();
    sandbox.vtex("build work --mappings").clean();
    assert_eq!(files_under(far.path()).len(), 5);
    sandbox.finds("work", 0, &[]).says("1 tile set");
}
