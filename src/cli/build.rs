use std::path::{Path, PathBuf};

use clap::ValueEnum;
use vtex::ops::{self, BuildOptions, Compression, SetReport};
use vtex::{Observer, Result};

use super::writing::{self, MappingsArg};
use super::{Console, Status, help};
use crate::words::{counted, shown};

/// Build tile sets from config XMLs and their pictures
#[derive(clap::Args)]
#[command(after_help = help(&[
    "vtex build MyMod --mappings",
    "vtex build Hair.xml Skin.xml --root path/to/mod",
    "vtex build VTexConfig.xml path/to/mod --fast -o Test",
]))]
pub struct Args {
    /// Configs, or mods' folders. One config with one folder means the same as --root
    #[arg(value_name = "CONFIG.xml", required = true)]
    paths: Vec<PathBuf>,
    /// Where the configs' paths start [default: the nearest folder above with SourceTextures]
    #[arg(long, value_name = "MOD_ROOT")]
    root: Option<PathBuf>,
    /// The folder to write to, in place of the config's VirtualTextures
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The compression to use, in place of the config's
    #[arg(long, value_enum, ignore_case = true)]
    compression: Option<CompressionArg>,
    /// Build faster, and make a larger file
    #[arg(long)]
    fast: bool,
    /// Build everything anew, and take nothing from the last build
    #[arg(long)]
    clean: bool,
    #[command(flatten)]
    mappings: MappingsArg,
    /// Print the report as JSON, for scripts
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum CompressionArg {
    Best,
    Lz4,
    Lz77,
    #[value(alias = "uncompressed")]
    None,
}

impl From<CompressionArg> for Compression {
    fn from(arg: CompressionArg) -> Self {
        match arg {
            CompressionArg::Best => Self::Best,
            CompressionArg::Lz4 => Self::Lz4,
            CompressionArg::Lz77 => Self::Lz77,
            CompressionArg::None => Self::Uncompressed,
        }
    }
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = BuildOptions::default();
    options.root = args.root;
    options.output_folder = args.output;
    options.compression = args.compression.map(Compression::from);
    options.fast = args.fast;
    options.cache = ops::cache_folder();
    options.clean = args.clean;
    options.mappings = args.mappings.into();

    let mut paths = args.paths;
    if let Some(root) = &options.root {
        for path in paths.iter_mut().filter(|path| !path.exists()) {
            *path = from_root(path, root, console);
        }
    } else if let Some((config, root)) = config_and_root(&paths) {
        options.root = Some(root.to_owned());
        paths = vec![from_root(config, root, console)];
    }

    let report = ops::build_all(&paths, &options, console)?;
    match &report.sets[..] {
        _ if args.json => console.json_with_warnings(&report),
        [] => {}
        [set] if report.failures.is_empty() => {
            console.summary(&writing::summary("Built", set, console))
        }
        sets => console.summary(&summary_of_many(sets, console)),
    }
    Ok(console.failures(&report.failures))
}

/// LSLib's manual and its program disagree on the order of the two.
fn config_and_root(paths: &[PathBuf]) -> Option<(&Path, &Path)> {
    let [first, second] = paths else { return None };
    let is_config = |path: &Path| {
        let is_xml = path
            .extension()
            .is_some_and(|found| found.eq_ignore_ascii_case("xml"));
        !path.is_dir() && (is_xml || path.is_file())
    };
    match (is_config(first), is_config(second)) {
        (true, false) => Some((first, second)),
        (false, true) => Some((second, first)),
        (false, false) if first.join(second).is_file() => Some((second, first)),
        _ => None,
    }
}

/// As LSLib has it, the config's path starts at the root, if there is such a file.
fn from_root(config: &Path, root: &Path, console: &Console) -> PathBuf {
    let under_root = root.join(config);
    let Ok(real) = under_root.canonicalize() else {
        return config.to_owned();
    };
    if config.canonicalize().is_ok_and(|here| here != real) {
        console.warn(&format!(
            "There is also a {} in the current folder, but vtex builds the mod's own, {}. For \
            the other one, give the mod's folder with --root.",
            shown(config),
            shown(&under_root)
        ));
    }
    under_root
}

fn summary_of_many(sets: &[SetReport], console: &Console) -> String {
    let mut text = format!(
        "Built {} in {}:",
        counted(sets.len(), "tile set"),
        console.elapsed_text()
    );
    for set in sets {
        text += &format!(
            "\n  {} ({})",
            shown(&set.path),
            counted(set.textures, "texture")
        );
    }
    text + &writing::reuse_line(sets)
}
