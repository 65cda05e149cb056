use std::path::PathBuf;

use clap::ValueEnum;
use vtex::Result;
use vtex::ops::{self, BuildOptions, Compression, MappingsTarget, SetReport};

use super::{Console, Status, help, text};

/// Build a tile set from a config XML and its pictures
#[derive(clap::Args)]
#[command(after_help = help(&[
    "vtex build Mods/MyMod/VTexConfig.xml --mappings",
    "vtex build VTexConfig.xml path/to/mod --fast -o Test",
]))]
pub struct Args {
    /// The config. It and MOD_ROOT may come in either order
    #[arg(value_name = "CONFIG.xml")]
    config: PathBuf,
    /// Where the config's paths start [default: the nearest folder, from the config's upward, with SourceTextures]
    #[arg(value_name = "MOD_ROOT")]
    root: Option<PathBuf>,
    /// The folder to write to, in place of the config's VirtualTextures
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// In place of the config's Compression
    #[arg(long, value_enum, ignore_case = true)]
    compression: Option<Method>,
    /// Favour speed over size
    #[arg(long)]
    fast: bool,
    #[command(flatten)]
    mappings: MappingsArg,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    Best,
    Lz4,
    Lz77,
    #[value(alias = "uncompressed")]
    None,
}

#[derive(clap::Args)]
pub struct MappingsArg {
    /// Create or update Script Extender's VirtualTextures.json [default FILE: that of the mod written to]
    #[arg(long, value_name = "FILE")]
    mappings: Option<Option<PathBuf>>,
}

impl From<MappingsArg> for MappingsTarget {
    fn from(arg: MappingsArg) -> Self {
        match arg.mappings {
            None => Self::Leave,
            Some(None) => Self::OfTheMod,
            Some(Some(file)) => Self::File(file),
        }
    }
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = BuildOptions::default();
    let config;
    (config, options.root) = config_and_root(args.config, args.root);
    (options.output_folder, options.fast, options.mappings) =
        (args.output, args.fast, args.mappings.into());
    options.compression = args.compression.map(|method| match method {
        Method::Best => Compression::Best,
        Method::Lz4 => Compression::Lz4,
        Method::Lz77 => Compression::Lz77,
        Method::None => Compression::Uncompressed,
    });
    console.summary(&summary(
        "Built",
        &ops::build(&config, &options, console)?,
        console,
    ));
    Ok(Status::Done)
}

/// LSLib's manual and its program disagree on the order, and LSLib takes the config's path from the root.
fn config_and_root(first: PathBuf, second: Option<PathBuf>) -> (PathBuf, Option<PathBuf>) {
    let is_xml = |path: &PathBuf| {
        path.extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("xml"))
    };
    let (config, root) = match second {
        Some(second) if first.is_dir() || (is_xml(&second) && !is_xml(&first)) => (second, first),
        Some(second) => (first, second),
        None if first.is_dir() => return (first.join("VTexConfig.xml"), None),
        None => return (first, None),
    };
    (
        if !config.exists() && root.join(&config).exists() {
            root.join(config)
        } else {
            config
        },
        Some(root),
    )
}

pub fn summary(verb: &str, set: &SetReport, console: &Console) -> String {
    let moved = if set.moved > 0 {
        format!(", {} moved as they were", set.moved)
    } else {
        String::new()
    };
    let mut facts = vec![
        ("textures", set.textures.to_string()),
        (
            "atlas",
            format!("{} tiles, {}", set.atlas, text::count(set.levels, "level")),
        ),
        (
            "tiles",
            format!(
                "{} ({}{moved})",
                set.tiles,
                text::count(set.duplicates, "duplicate")
            ),
        ),
        (
            "size",
            format!(
                "{} ({} in {})",
                text::bytes(set.bytes),
                text::count(set.pages, "page"),
                text::count(set.page_files, "page file")
            ),
        ),
    ];
    if !set.converted.is_empty() {
        let kinds: Vec<_> = set
            .converted
            .iter()
            .map(|(kind, count)| format!("{count} from {kind}"))
            .collect();
        facts.push((
            "converted",
            format!("to BC3 with mips: {}", kinds.join(", ")),
        ));
    }
    facts.extend(
        set.mappings
            .iter()
            .map(|file| ("mappings", text::path(file))),
    );
    let facts: String = facts
        .iter()
        .map(|(label, value)| format!("\n  {label:<11}{value}"))
        .collect();
    format!(
        "{verb} {} in {:.2} s{facts}",
        text::path(&set.path),
        console.elapsed().as_secs_f64()
    )
}
