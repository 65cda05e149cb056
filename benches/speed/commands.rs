//! The commands that should take little longer than copying the files.

use crate::support::*;
use crate::{Row, Workload};

/// Each job, its command and its exit status.
const JOBS: [(&str, &str, i32); 6] = [
    (
        "`build --fast`",
        "build sources -o out --compression best --fast",
        0,
    ),
    ("`extract` from LZ4", "extract lz4 -o out", 0),
    ("`merge` of the set alone", "merge lz4 -o out/Set.gts", 0),
    (
        "`merge` with one texture replaced",
        "merge lz4 patch.xml -o out/Set.gts",
        0,
    ),
    ("`diff`, one texture changed", "diff lz4 patched", 1),
    ("`verify`", "verify lz4", 0),
];

pub fn rows(workload: &Workload) -> Vec<Row> {
    let folder = &workload.folder;
    let replaced = workload.usual_texture();
    pictures::draw_textures(folder, "patch", &[replaced.area.width]);
    let patch = [(replaced.name.clone(), "t0".to_owned())];
    write_config(&folder.join("patch.xml"), "patch", "dds", patch.into_iter());
    workload.vtex("merge lz4 patch.xml -o patched/Set.gts");
    settle();

    let row = |(job, command, status)| {
        let run = || vtex_with_status(folder, command, status);
        let [copy, ours] = medians(folder, 9, [&|| workload.copy(), &run]);
        Row::new(job, ours, "the copy", copy)
    };
    JOBS.map(row).into()
}
