//! A `.gts` and, from `GRAP` on, its page file, through the commands that read them.

#![no_main]

use vtex::ops;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = std::env::temp_dir().join(format!("vtex-fuzz-{}", std::process::id()));
    let (gts, gtp) = bytes.split_at(
        bytes
            .windows(4)
            .position(|word| word == b"GRAP")
            .unwrap_or(bytes.len()),
    );
    let path = folder.join("Set.gts");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(&path, gts).unwrap();
    std::fs::write(folder.join("Set.gtp"), gtp).unwrap();

    let Ok(set) = vtex::TileSet::open(&path) else {
        return;
    };
    let mut options = ops::InfoOptions::default();
    options.pages = true;
    let _ = ops::info(&path, &options, &());
    let _ = ops::verify(std::slice::from_ref(&path), &());
    for texture in set.textures() {
        (0..set.layers().len()).for_each(|layer| drop(set.read_layer(texture, layer)));
    }
    let _ = ops::merge(
        &[path],
        &folder.join("out/All.gts"),
        &Default::default(),
        &(),
    );
});
