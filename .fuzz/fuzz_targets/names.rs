//! One resource tree, as both a bank and a file of templates, with all its links followed.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let root = std::env::temp_dir().join(format!("vtex-fuzz-{}", std::process::id()));
    for folder in ["Content", "RootTemplates"] {
        let folder = root.join("Public/Mod").join(folder);
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(folder.join("a.lsx"), bytes).unwrap();
    }
    let _ = vtex::internals::follow_names(&root);
});
