//! The painter's loop: packing and installing again, and asking where the mod stands.

use std::fs;

use crate::png::add_grain;
use crate::support::*;
use crate::{Row, Workload};

pub fn rows(workload: &Workload) -> Vec<Row> {
    const PACK: &str = "pack Mod --install";
    let folder = &workload.folder;
    fs::create_dir_all(folder.join("user/Mods")).unwrap();
    workload.vtex("add Mod * --from lz4");
    workload.vtex(PACK);
    settle();

    let picture = folder.join(format!(
        "Mod/Public/Mod/Assets/Textures/{}_BM.png",
        workload.usual_texture().name
    ));
    let after_painting = || {
        add_grain(&picture, &mut fastrand::Rng::new());
        workload.vtex(PACK)
    };
    let jobs: [Job<'_>; 4] = [
        &|| workload.copy(),
        &|| workload.vtex(PACK),
        &|| workload.vtex("status Mod"),
        &after_painting,
    ];
    let [copy, unchanged, status, painted] = medians(folder, 7, jobs);
    for made in ["Mod", "user"] {
        fs::remove_dir_all(folder.join(made)).unwrap();
    }
    vec![
        Row::new(
            "`pack --install` again, nothing changed",
            unchanged,
            "the copy",
            copy,
        ),
        Row::new(
            "`pack --install` again, one 2048² PNG changed",
            painted,
            "the copy",
            copy,
        ),
        Row::new("`status` of that mod", status, "the copy", copy),
    ]
}
