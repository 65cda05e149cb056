//! Every command against its baseline, as ratios of medians from one run.
//!
//!     cargo bench --bench speed [-- FOLDER]
//!
//! FOLDER has a `VTexConfig.xml` of textures with three BC3 layers. Without it, a workload of four
//! 4096² and eight 2048² textures is drawn. Needs GNU `cp`, and about 12 GB of disk.
//! `VTEX_PART=png` measures only the part of that name.

#![allow(
    clippy::unwrap_used,
    clippy::print_stdout,
    clippy::print_stderr,
    dead_code
)]

mod commands;
mod compression;
#[path = "../../tests/suite/support/dds.rs"]
mod dds;
mod growth;
mod packing;
mod patch;
mod png;
#[path = "../../tests/suite/support/reference_fastlz.rs"]
mod reference_fastlz;
#[path = "../support/mod.rs"]
mod support;

use std::path::PathBuf;

use support::*;

/// The build that others are compared with.
const BUILD: &str = "build sources -o out --compression best";

/// A folder with the DDS files in `sources`, and their set in `lz4`.
struct Workload {
    folder: PathBuf,
    textures: Vec<vtex::Texture>,
}

impl Workload {
    fn prepare(folder: PathBuf, given: Option<&String>) -> Self {
        if let Some(given) = given {
            let config = std::path::absolute(given).unwrap().join("VTexConfig.xml");
            let config = config.to_str().unwrap();
            measure(&folder, &[VTEX, "merge", config, "-o", "given/Set.gts"], 0);
            vtex(&folder, "extract given -o sources");
        } else {
            let sides = [[4096; 4], [2048; 4], [2048; 4]];
            pictures::draw_textures(&folder, "sources", sides.as_flattened());
        }
        vtex(&folder, "build sources -o lz4 --compression best");
        let set = vtex::TileSet::open(folder.join("lz4/Set.gts")).unwrap();
        let textures = set.textures().to_vec();
        Self { folder, textures }
    }

    fn vtex(&self, command: &str) -> Sample {
        vtex(&self.folder, command)
    }

    /// The one that is nearest to 2048².
    fn usual_texture(&self) -> &vtex::Texture {
        let distance = |texture: &&vtex::Texture| texture.area.width.abs_diff(2048);
        self.textures.iter().min_by_key(distance).unwrap()
    }

    fn copy(&self) -> Sample {
        measure(
            &self.folder,
            &["cp", "-r", "--reflink=never", "sources", "out"],
            0,
        )
    }
}

/// One line of the table.
struct Row {
    job: &'static str,
    ours: Sample,
    baseline_name: &'static str,
    baseline: Sample,
    remark: String,
}

impl Row {
    fn new(job: &'static str, ours: Sample, baseline_name: &'static str, baseline: Sample) -> Self {
        Self {
            job,
            ours,
            baseline_name,
            baseline,
            remark: String::new(),
        }
    }

    fn with(mut self, remark: String) -> Self {
        self.remark = format!("; {remark}");
        self
    }

    fn cells(self) -> [String; 4] {
        let mut ours = format!("{:.2} s", self.ours.seconds);
        if self.ours.peak_mib > 0.0 {
            ours += &format!(", {:.0} MiB", self.ours.peak_mib);
        }
        let ratio = self.ours.seconds / self.baseline.seconds;
        let result = if ratio < 1.0 {
            format!("{:.1}× as fast", ratio.recip())
        } else {
            format!("{ratio:.2}× as long")
        };
        let baseline = format!("{}: {:.2} s", self.baseline_name, self.baseline.seconds);
        [self.job.to_owned(), ours, baseline, result + &self.remark]
    }
}

type Stage = fn(&Workload) -> Vec<Row>;

fn main() {
    let arguments = arguments();
    let scratch = scratch();
    let workload = Workload::prepare(scratch.path().to_owned(), arguments.first());
    let stages: [(&str, Stage); 6] = [
        ("compression", compression::rows),
        ("commands", commands::rows),
        ("png", png::rows),
        ("packing", packing::rows),
        ("patch", patch::rows),
        ("growth", growth::rows),
    ];
    let only = std::env::var("VTEX_PART").ok();
    let mut rows = Vec::new();
    for (name, stage) in stages {
        if only.as_ref().is_none_or(|only| only == name) {
            eprintln!("Measuring the part \"{name}\".");
            rows.extend(stage(&workload));
        }
    }
    let header = ["Job", "vtex", "Baseline", "Result"];
    print_table(header, rows.into_iter().map(Row::cells));
    println!("\n{} threads.", rayon::current_num_threads());
}
