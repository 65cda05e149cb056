//! The painter's way: PNG out and PNG in.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::support::*;
use crate::{BUILD, Row, Workload};

pub fn rows(workload: &Workload) -> Vec<Row> {
    workload.vtex("extract lz4 --format png -o png");
    workload.vtex("extract lz4 --format png -o painted");
    let mut random = fastrand::Rng::with_seed(1);
    for entry in fs::read_dir(workload.folder.join("painted")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().unwrap() == "png" {
            add_grain(&path, &mut random);
        }
    }
    settle();

    let jobs: [Job<'_>; 5] = [
        &|| workload.vtex(BUILD),
        &|| workload.vtex("build png -o out --compression best"),
        &|| workload.vtex("build painted -o out --compression best"),
        &|| workload.copy(),
        &|| workload.vtex("extract lz4 --format png -o out"),
    ];
    let [from_dds, unpainted, painted, copy, extract] = medians(&workload.folder, 3, jobs);
    let mut rows = vec![
        Row::new("`build` from extracted PNG", unpainted, "`build`", from_dds),
        Row::new("`build` from painted PNG", painted, "`build`", from_dds),
        Row::new("`extract --format png`", extract, "the copy", copy),
    ];
    rows.extend(rebuilds(workload));
    rows
}

fn rebuilds(workload: &Workload) -> [Row; 2] {
    const REBUILD: &str = "build png -o again --compression best";
    let name = format!("png/{}_0.png", workload.usual_texture().name);
    let after_painting = || {
        add_grain(&workload.folder.join(&name), &mut fastrand::Rng::new());
        workload.vtex(REBUILD)
    };
    let jobs: [Job<'_>; 4] = [
        &|| workload.vtex(&format!("{REBUILD} --clean")),
        &after_painting,
        &|| workload.vtex(REBUILD),
        &|| workload.copy(),
    ];
    let [clean, painted, unchanged, copy] = medians(&workload.folder, 5, jobs);
    [
        Row::new(
            "`build` again, one 2048² PNG changed",
            painted,
            "with `--clean`",
            clean,
        ),
        Row::new(
            "`build` again, nothing changed",
            unchanged,
            "the copy",
            copy,
        ),
    ]
}

/// Pixels that were BC3 once are easy to encode again. The flat background stays as it is.
pub fn add_grain(path: &Path, random: &mut fastrand::Rng) {
    let mut picture = image::open(path).unwrap().into_rgba8();
    let mut counts = BTreeMap::<[u8; 4], u32>::new();
    for &image::Rgba(pixel) in picture.pixels().step_by(997) {
        *counts.entry(pixel).or_default() += 1;
    }
    let (background, _) = counts.into_iter().max_by_key(|&(_, count)| count).unwrap();
    for image::Rgba(pixel) in picture.pixels_mut() {
        if *pixel != background {
            pixel[1] = pixel[1].saturating_add(random.u8(..3));
        }
    }
    picture.save(path).unwrap();
}
