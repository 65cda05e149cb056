//! Timing, and running vtex as a user would.

pub mod pictures;

use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

/// The argument that makes a benchmark time one command and exit.
const MEASURE: &str = "--measure";

#[derive(Debug, Clone, Copy, Default)]
pub struct Sample {
    pub seconds: f64,
    pub peak_mib: f64,
}

/// The benchmark's own arguments, without cargo's.
pub fn arguments() -> Vec<String> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [first, program, rest @ ..] = &arguments[..]
        && first == MEASURE
    {
        let started = Instant::now();
        let used = Command::new(program)
            .args(rest)
            .stdout(Stdio::null())
            .spawn()
            .unwrap()
            .wait4()
            .unwrap();
        println!("{} {}", started.elapsed().as_secs_f64(), used.rusage.maxrss);
        std::process::exit(used.status.code().unwrap_or(-1));
    }
    arguments
        .into_iter()
        .filter(|argument| argument != "--bench")
        .collect()
}

/// It sees no game, no mods and no cache but those in `folder`.
pub fn command_in(folder: &Path, program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.current_dir(folder);
    for (variable, part) in [
        ("VTEX_CACHE", "cache"),
        ("VTEX_GAME", "game"),
        ("VTEX_USER", "user"),
    ] {
        command.env(variable, folder.join(part));
    }
    command
}

/// Runs `command` in `folder`. It goes through a fresh copy of this program, because on Linux a
/// child's peak memory starts at its parent's.
pub fn measure(folder: &Path, command: &[&str], status: i32) -> Sample {
    let output = command_in(folder, std::env::current_exe().unwrap())
        .arg(MEASURE)
        .args(command)
        .output()
        .unwrap();
    assert_eq!(
        output.status.code(),
        Some(status),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    let numbers: Vec<f64> = String::from_utf8_lossy(&output.stdout)
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect();
    Sample {
        seconds: numbers[0],
        peak_mib: numbers[1] / f64::from(1 << 20),
    }
}

pub const VTEX: &str = env!("CARGO_BIN_EXE_vtex");

/// `arguments` are split at spaces.
pub fn vtex_with_status(folder: &Path, arguments: &str, status: i32) -> Sample {
    measure(
        folder,
        &[VTEX]
            .into_iter()
            .chain(arguments.split(' '))
            .collect::<Vec<_>>(),
        status,
    )
}

pub fn vtex(folder: &Path, arguments: &str) -> Sample {
    vtex_with_status(folder, arguments, 0)
}

pub fn timed(work: impl FnOnce()) -> Sample {
    let started = Instant::now();
    work();
    Sample {
        seconds: started.elapsed().as_secs_f64(),
        peak_mib: 0.0,
    }
}

/// A job to time, which may write to `out`.
pub type Job<'a> = &'a dyn Fn() -> Sample;

/// Each job's median. The jobs take turns, so that a slow spell of the machine falls on all of
/// them.
pub fn medians<const N: usize>(folder: &Path, rounds: usize, jobs: [Job<'_>; N]) -> [Sample; N] {
    let mut samples = [const { Vec::new() }; N];
    for _ in 0..rounds {
        for (job, samples) in jobs.iter().zip(&mut samples) {
            let _ = std::fs::remove_dir_all(folder.join("out"));
            samples.push(job());
        }
    }
    let _ = std::fs::remove_dir_all(folder.join("out"));
    samples.map(|samples: Vec<Sample>| {
        let median = |value: fn(&Sample) -> f64| {
            let mut values: Vec<f64> = samples.iter().map(value).collect();
            values.sort_by(f64::total_cmp);
            values[values.len() / 2]
        };
        Sample {
            seconds: median(|sample| sample.seconds),
            peak_mib: median(|sample| sample.peak_mib),
        }
    })
}

/// Writes earlier output to disk, so that doing so does not slow what is measured next.
pub fn settle() {
    let _ = Command::new("sync").status();
}

pub fn scratch() -> tempfile::TempDir {
    tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap()
}

/// The payloads of a set's one page file: with `--compression none`, its distinct tiles.
pub fn payloads(gtp: &Path) -> Vec<Vec<u8>> {
    let pages = vtex::format::Gtp::parse(&std::fs::read(gtp).unwrap(), 1 << 20)
        .unwrap()
        .pages;
    pages
        .into_iter()
        .flat_map(|page| page.chunks)
        .map(|chunk| chunk.payload)
        .collect()
}

/// Writes the config of a set called `Set`. Each texture has a name and the stem of its three
/// files.
pub fn write_config(
    path: &Path,
    source_textures: &str,
    extension: &str,
    textures: impl Iterator<Item = (String, String)>,
) {
    let texture = |(name, stem): (String, String)| {
        let layer = |(index, layer): (usize, &str)| {
            format!("<Layer Name='{layer}' Source='{stem}_{index}.{extension}'/>")
        };
        format!(
            "<Texture Name='{name}'>{}</Texture>\n",
            ["Albedo", "Normal", "Physical"]
                .into_iter()
                .enumerate()
                .map(layer)
                .collect::<String>()
        )
    };
    let paths = format!(
        "<Paths><SourceTextures>{source_textures}</SourceTextures><VirtualTextures>out</VirtualTextures></Paths>"
    );
    std::fs::write(
        path,
        format!(
            "<TileSet Name='Set'>{paths}<Textures>{}</Textures></TileSet>",
            textures.map(texture).collect::<String>()
        ),
    )
    .unwrap();
}

/// Prints a Markdown table.
pub fn print_table<const N: usize>(header: [&str; N], rows: impl IntoIterator<Item = [String; N]>) {
    println!("\n| {} |\n|{}", header.join(" | "), "---|".repeat(N));
    rows.into_iter()
        .for_each(|row| println!("| {} |", row.join(" | ")));
}
