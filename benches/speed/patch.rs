//! A patch of a player's sixty mods.

use std::fs;

use crate::support::*;
use crate::{Row, Workload};

const MODS: usize = 60;

pub fn rows(workload: &Workload) -> Vec<Row> {
    let folder = &workload.folder;
    pictures::draw_textures(folder, "art", &[2048; MODS]);
    fs::create_dir_all(folder.join("installed")).unwrap();
    for number in 0..MODS {
        let name = format!("M{number}");
        let config = folder.join("one.xml");
        write_config(
            &config,
            "art",
            "dds",
            [(format!("t{number}"), format!("t{number}"))].into_iter(),
        );
        workload.vtex(&format!(
            "merge one.xml -o {name}/Public/{name}/Set.gts --mappings"
        ));
        workload.vtex(&format!("pack {name} -o installed"));
        fs::remove_dir_all(folder.join(name)).unwrap();
    }
    fs::remove_dir_all(folder.join("art")).unwrap();
    settle();

    let copy = || {
        measure(
            folder,
            &["cp", "-r", "--reflink=never", "installed", "out"],
            0,
        )
    };
    let [copy, ours] = medians(
        folder,
        9,
        [&copy, &|| workload.vtex("merge installed --mod out")],
    );
    fs::remove_dir_all(folder.join("installed")).unwrap();
    vec![Row::new(
        "`merge --mod` of 60 mods with a 2048² texture each",
        ours,
        "a copy of them",
        copy,
    )]
}
