//! Files to test with.
//!
//! DDS files, archives, texts and the banks of `larian` come from code that shares nothing with
//! vtex. Tile sets, and the banks of `resources`, come from vtex's own writers, which `corpus` holds
//! to other people's files.

pub mod bitknit;
pub mod dds;
pub mod game;
pub mod larian;
pub mod looks;
pub mod meshes;
pub mod mods;
pub mod painter;
pub mod pictures;
pub mod reference_fastlz;
pub mod resources;
pub mod sets;
#[cfg(feature = "view")]
pub mod viewer;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

/// A scratch folder in which `vtex` is run.
pub struct Sandbox {
    root: TempDir,
    cache: TempDir,
}

/// How a command went.
#[derive(Debug)]
pub struct Run {
    command: String,
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self {
            root: TempDir::new().unwrap(),
            cache: TempDir::new().unwrap(),
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    /// Replaces `from`, which must be there, throughout a text file.
    pub fn replace(&self, name: &str, from: &str, to: &str) {
        let text = self.text(name);
        assert!(text.contains(from), "{name} lacks {from}");
        self.write(name, text.replace(from, to));
    }

    pub fn edit(&self, name: &str, change: impl FnOnce(&mut Vec<u8>)) {
        let mut bytes = self.read(name);
        change(&mut bytes);
        self.write(name, bytes);
    }

    /// Every file under `folder`, hidden ones too, with a hash of its bytes.
    pub fn files(&self, folder: &str) -> BTreeMap<String, String> {
        files_under(&self.path(folder))
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        self.files(folder).into_keys().collect()
    }

    pub fn copy_folder(&self, from: &Path, to: &str) {
        for name in files_under(from).keys() {
            self.write(&format!("{to}/{name}"), fs::read(from.join(name)).unwrap());
        }
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(assert_cmd::cargo::cargo_bin!("vtex"));
        self.confine(&mut command).args(args);
        command
    }

    /// No test may find the game, the mods or the cache of whoever runs it.
    pub fn confine<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.current_dir(self.root.path());
        command.env("VTEX_GAME", self.path("BG3"));
        command.env("VTEX_USER", self.path("User"));
        command.env("VTEX_SETTINGS", self.path("Settings"));
        command.env("VTEX_CACHE", self.cache())
    }

    /// It is outside the folder that tests look at.
    pub fn cache(&self) -> &Path {
        self.cache.path()
    }

    pub fn vtex_with(&self, args: &[&str]) -> Run {
        Run::new(args.join(" "), self.command(args).output().unwrap())
    }

    /// Runs a command whose arguments have no spaces.
    pub fn vtex(&self, command: &str) -> Run {
        self.vtex_with(&command.split(' ').collect::<Vec<_>>())
    }

    /// Runs a command after `setup`, a line of shell such as a `ulimit`.
    #[cfg(unix)]
    pub fn vtex_under(&self, setup: &str, command: &str) -> Run {
        let mut shell = Command::new("sh");
        self.confine(&mut shell)
            .args(["-c", &format!("{setup}; exec \"$0\" {command}")]);
        Run::new(
            command.to_owned(),
            shell
                .arg(assert_cmd::cargo::cargo_bin!("vtex"))
                .output()
                .unwrap(),
        )
    }
}

impl Run {
    pub fn new(command: String, output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            command,
            status: output.status.code().unwrap_or(-1),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}", self.transcript());
        self
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        self.exits(0)
    }

    /// Succeeds without a warning.
    #[track_caller]
    pub fn clean(self) -> Self {
        assert_eq!(self.err, "", "{}", self.transcript());
        self.ok()
    }

    /// Has `words` on stdout or stderr. Either slash counts as `/`.
    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        let said = format!("{}{}", self.out, self.err);
        assert!(
            said.contains(words) || said.replace('\\', "/").contains(words),
            "no {words:?} in:\n{}",
            self.transcript()
        );
        self
    }

    #[track_caller]
    pub fn never_says(self, words: &str) -> Self {
        let is_said = self.out.contains(words) || self.err.contains(words);
        assert!(!is_said, "{words:?} is in:\n{}", self.transcript());
        self
    }

    #[track_caller]
    pub fn fails(self, words: &str) -> Self {
        self.exits(2).says(words)
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }

    pub fn transcript(&self) -> String {
        let err: String = self.err.lines().map(|line| format!("! {line}\n")).collect();
        format!(
            "$ vtex {}\n{}{err}[status {}]\n",
            self.command, self.out, self.status
        )
    }
}

pub fn files_under(folder: &Path) -> BTreeMap<String, String> {
    let files = walkdir::WalkDir::new(folder)
        .into_iter()
        .flatten()
        .filter(|entry| entry.file_type().is_file());
    let name = |path: &Path| {
        path.strip_prefix(folder)
            .unwrap()
            .to_string_lossy()
            .replace('\\', "/")
    };
    files
        .map(|entry| {
            (
                name(entry.path()),
                format!(
                    "{:032x}",
                    twox_hash::XxHash3_128::oneshot(&fs::read(entry.path()).unwrap())
                ),
            )
        })
        .collect()
}

/// Compares `text` with `snapshots/NAME.snap`, less times and the system's kind of slash.
pub fn snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::new();
    settings.set_snapshot_path(in_project("snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.add_filter(r"in \d+\.\d+ s", "in [time]");
    settings.add_filter(r"\d{4}-\d\d-\d\d_[\d-]+Z(_\d+)?", "[date]");
    let text: String = text.split_inclusive('\n').map(with_slashed_paths).collect();
    settings.bind(|| insta::assert_snapshot!(name, text));
}

/// Paths stand bare, or are doubled in JSON. Any other backslash is part of what is said.
fn with_slashed_paths(line: &str) -> String {
    let slashed = |(index, part): (usize, &str)| match part.strip_suffix('\\') {
        _ if index % 2 == 1 => part.replace(r"\\", "/"),
        Some(_) => part.to_owned(),
        None => part.replace('\\', "/"),
    };
    line.split('"')
        .enumerate()
        .map(slashed)
        .collect::<Vec<_>>()
        .join("\"")
}

pub fn transcripts(runs: &[Run]) -> String {
    runs.iter()
        .map(Run::transcript)
        .collect::<Vec<_>>()
        .join("\n")
}

pub fn in_project(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// The sample mod, copied to `Heraldry`.
pub fn sample() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(&in_project("samples/Heraldry"), "Heraldry");
    // The README's commands build and pack it in place.
    let _ = fs::remove_dir_all(sandbox.path("Heraldry/Public/Heraldry/Assets/VirtualTextures"));
    let _ = fs::remove_file(sandbox.path("Heraldry/Heraldry.pak"));
    sandbox
}

pub const SAMPLE_CONFIG: &str = "Heraldry/Mods/Heraldry/VTexConfig.xml";
pub const SAMPLE_SET: &str = "Heraldry/Public/Heraldry/Assets/VirtualTextures/Heraldry.gts";
pub const SAMPLE_MAPPINGS: &str = "Heraldry/Mods/Heraldry/ScriptExtender/VirtualTextures.json";
pub const SHIELD: &str = "5b1e7c0d9a3f4e62b8d41c7a90f3e215";
pub const BANNER: &str = "c47a02e6f18d4b3c95e07d2b6a1f8c34";
