//! Pictures that pass through in bands, and the progress that is told on the way.

use std::sync::Mutex;

use image::{ImageFormat, RgbaImage};
use vtex::Observer;
use vtex::ops::{self, BuildOptions, DiffOptions, ExtractOptions, FileFormat};

use crate::support::pictures::{self, encoded};
use crate::support::*;

/// Its blocks are too many to be kept in memory. It is built as `Built/Set.gts`.
fn with_large_picture() -> Sandbox {
    let pixel = |x: u32, y: u32| [x, y, x ^ y, x / 8 + y / 16].map(|value| value as u8);
    let picture = RgbaImage::from_fn(512, 4096, |x, y| pixel(x, y).into());
    let file = encoded(&picture.into(), ImageFormat::Png);
    let sandbox = Sandbox::new();
    pictures::build(&sandbox, "a.png", &file, "Albedo").clean();
    sandbox
}

#[test]
fn without_a_temporary_folder_the_set_is_the_same() {
    let sandbox = with_large_picture();
    let mut command = sandbox.command(&["build", "c.xml", "-o", "again"]);
    for variable in ["TMPDIR", "TMP"] {
        command.env(variable, sandbox.path("missing"));
    }
    Run::new("build".into(), command.output().unwrap()).clean();
    assert_eq!(sandbox.files("again"), sandbox.files("Built"));
}

#[cfg(unix)]
#[test]
fn with_a_full_temporary_folder_the_pixels_are_the_same() {
    let sandbox = with_large_picture();
    sandbox
        .vtex_under("trap '' XFSZ; ulimit -f 1000", "diff Built c.xml")
        .clean();
}

#[test]
fn damage_near_the_end_of_a_picture_is_found() {
    let sandbox = with_large_picture();
    let before = sandbox.files("Built");
    sandbox.edit("Source/a.png", |file| {
        let last_checksum = file.len() - 13;
        file[last_checksum] ^= 1;
    });
    sandbox.vtex("build c.xml").fails("cut off or damaged");
    assert_eq!(sandbox.files("Built"), before);
}

#[test]
fn a_png_file_with_the_same_pixels_in_other_bytes_counts_as_there_already() {
    let sandbox = with_large_picture();
    sandbox.vtex("extract Built --format png -o out").clean();
    let written = sandbox.read("out/a_0.png");
    let mut picture = image::load_from_memory(&written).unwrap().into_rgba8();
    picture.save(sandbox.path("out/a_0.png")).unwrap();
    assert!(sandbox.read("out/a_0.png") != written);
    sandbox.vtex("extract Built --format png -o out").clean();

    picture[(511, 4095)].0[3] ^= 1;
    picture.save(sandbox.path("out/a_0.png")).unwrap();
    let run = sandbox.vtex("extract Built --format png -o out");
    run.fails("has other content");
}

/// The last task's length, and each of its advances.
#[derive(Default)]
struct Progress(Mutex<(u64, Vec<u64>)>);

impl Observer for Progress {
    fn start(&self, _task: &str, steps: u64) {
        *self.0.lock().unwrap() = (steps, Vec::new());
    }

    fn advance(&self, steps: u64) {
        self.0.lock().unwrap().1.push(steps);
    }
}

impl Progress {
    #[track_caller]
    fn assert_even(&self) {
        let (length, advances) = &*self.0.lock().unwrap();
        assert_eq!(advances.iter().sum::<u64>(), *length);
        let largest = advances.iter().max().unwrap();
        assert!(*largest <= length / 10, "{largest} of {length} at once");
    }
}

#[test]
fn progress_moves_evenly_within_one_texture() {
    let sandbox = with_large_picture();
    let config = sandbox.path("c.xml");
    let set = sandbox.path("Built/Set.gts");
    let progress = Progress::default();
    ops::build(&config, &BuildOptions::default(), &progress).unwrap();
    progress.assert_even();
    ops::diff(&set, &config, &DiffOptions::default(), &progress).unwrap();
    progress.assert_even();
    for format in [FileFormat::Png, FileFormat::Dds] {
        let mut options = ExtractOptions::default();
        options.format = format;
        let folder = sandbox.path(&format!("{format:?}"));
        ops::extract(&set, &folder, &options, &progress).unwrap();
        progress.assert_even();
    }
}
