//! vtex on an install shaped like the game's.
//!
//!     cargo bench --bench install [-- FOLDER]
//!
//! The archives are sparse: 80 GB long, but under 3 GB on disk. Extracting a whole set writes 5 GB.
//! With FOLDER, the install is made there and stays. Linux only, as it uses `ulimit`, and GNU `dd`
//! to drop files from the page cache.

#![allow(clippy::unwrap_used, clippy::print_stdout, clippy::panic, dead_code)]

#[path = "../../tests/suite/support/viewer.rs"]
mod client;
#[path = "../../tests/suite/support/larian.rs"]
mod larian;
mod names;
#[path = "../../tests/suite/support/resources.rs"]
mod resources;
mod sets;
#[path = "../support/mod.rs"]
mod support;
mod viewer;

use std::fs;
use std::path::Path;

use sets::{REAL, TEXTURES_PER_SET, gtex};
use support::*;

fn shell(folder: &Path, line: &str) -> Sample {
    measure(folder, &["sh", "-c", line, VTEX], 0)
}

fn assert_real_texture_is_intact(folder: &Path) {
    let name = gtex(REAL);
    let [from_single, from_install] = ["single", "Data"].map(|source| {
        vtex(folder, &format!("extract {source} {name} -o from-{source}"));
        fs::read(folder.join(format!("from-{source}/{name}_1.dds"))).unwrap()
    });
    assert!(from_single[..5_500_000] == from_install[..5_500_000]);
}

fn lookups(folder: &Path) -> Vec<(&'static str, Sample)> {
    let commands = [
        (
            "`extract` one 2048² texture from a set of its own",
            format!("extract single {} -o out", gtex(REAL)),
        ),
        (
            "The same from the install, by GTex name",
            format!("extract Data {} -o out", gtex(REAL)),
        ),
        (
            "The same, by readable name",
            format!("extract Data hum_f_thing_{REAL} -o out"),
        ),
        ("`find`, of an item", "find Data finery*1234".to_owned()),
        ("`find`, of every texture", "find Data thing".to_owned()),
    ];
    let [alone, by_gtex, by_name, find_item, find_all] = commands
        .each_ref()
        .map(|(_, command)| || vtex(folder, command));
    let view = || viewer::first_screen(folder);
    let jobs: [Job<'_>; 6] = [&alone, &by_gtex, &by_name, &find_item, &find_all, &view];
    let samples = medians(folder, 15, jobs);
    let names = commands.iter().map(|&(job, _)| job);
    let names = names.chain(["`view`, until the first 60 thumbnails are sent"]);
    names.zip(samples).collect()
}

fn cold_search(folder: &Path) -> Sample {
    let search = || {
        let _ = fs::remove_dir_all(folder.join("cache"));
        shell(
            folder,
            "find Data -type f -exec dd if={} iflag=nocache count=0 status=none \\;",
        );
        vtex(folder, "find Data finery*1234")
    };
    let [cold] = medians(folder, 5, [&search]);
    cold
}

fn main() {
    let given = arguments().pop();
    let scratch = scratch();
    let folder = given.as_ref().map_or(scratch.path(), Path::new);
    fs::create_dir_all(folder).unwrap();
    sets::write(folder);
    names::write(&folder.join("Data"));
    settle();
    assert_real_texture_is_intact(folder);

    let mut rows = lookups(folder);
    rows.push((
        "`view`, until all 12,960 are sent",
        viewer::every_thumbnail(folder),
    ));
    rows.push((
        "`find` of an item, the first time and cold",
        cold_search(folder),
    ));
    let set = "Data/VirtualTextures.pak/Generated/Public/VirtualTextures/Set_3.gts";
    rows.push(("`info` of one set", vtex(folder, &format!("info {set}"))));
    let whole = shell(
        folder,
        &format!("ulimit -n 64; exec \"$0\" extract {set} -o out"),
    );
    rows.push(("`extract` a whole set, under `ulimit -n 64`", whole));
    assert_eq!(
        fs::read_dir(folder.join("out")).unwrap().count(),
        3 * TEXTURES_PER_SET + 1
    );
    fs::remove_dir_all(folder.join("out")).unwrap();

    let cells = |(job, sample): (&str, Sample)| {
        [
            job.to_owned(),
            format!("{:.3} s", sample.seconds),
            format!("{:.0} MiB", sample.peak_mib),
        ]
    };
    print_table(["Job", "Time", "Peak memory"], rows.into_iter().map(cells));
}
