use std::path::PathBuf;

use vtex::format::{Element, Value};
use vtex::ops::{self, InfoOptions, PageFileInfo, PageStats, SetInfo};
use vtex::{Observer, Result, printable};

use super::{Console, Status, source_help, text};

/// More page files than this are summed up, unless pages were asked for.
const MAX_PAGE_FILE_ROWS: usize = 12;
const MAX_VALUE_CHARS: usize = 160;

/// List tile sets, with their layers, textures and page files
#[derive(clap::Args)]
#[command(after_help = source_help(&["vtex info Cloaks.gts", "vtex info MyMod.pak --pages", "vtex info Data \"HUM_F_*\" --json"]))]
pub struct Args {
    /// The tile sets to list
    source: PathBuf,
    /// The textures to list [default: all]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
    /// Print the metadata tree
    #[arg(long)]
    metadata: bool,
    /// Print how the pages are filled: codecs, compression and duplicates
    #[arg(long)]
    pages: bool,
    /// Print the XML of the project that built the set
    #[arg(long)]
    project: bool,
    /// Print only what the .gts itself says, and not its path: for git's textconv
    #[arg(long, conflicts_with = "pages")]
    index_only: bool,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = InfoOptions::default();
    options.names = args.names;
    (
        options.metadata,
        options.pages,
        options.project,
        options.index_only,
    ) = (args.metadata, args.pages, args.project, args.index_only);
    let report = ops::info(&args.source, &options, console)?;
    if args.json {
        console.json(&report);
    } else {
        let sections: Vec<String> = report
            .tile_sets
            .iter()
            .flat_map(|set| sections(set, &options, console))
            .collect();
        if !sections.is_empty() {
            console.print(&sections.join("\n\n"));
        }
    }
    Ok(console.failures(&report.failures))
}

fn sections(set: &SetInfo, options: &InfoOptions, console: &Console) -> Vec<String> {
    let mut sections = Vec::new();
    // The project alone is printed bare, so that it can be saved as a file.
    if !options.project || options.metadata || options.pages {
        sections.extend([
            heading(set, options),
            layers(set),
            textures(set),
            page_files(set, options),
        ]);
    }
    if options.pages {
        sections.extend(
            set.page_files
                .iter()
                .filter(|_| set.page_files.len() <= MAX_PAGE_FILE_ROWS)
                .filter_map(pages),
        );
    }
    sections.extend(
        set.metadata
            .iter()
            .map(|elements| tree(elements, 0).join("\n")),
    );
    match set.project.as_deref().map(str::trim) {
        Some("") => console.warn(&format!("{} has no project XML", text::path(&set.path))),
        Some(project) => sections.push(project.replace("\r\n", "\n").replace('\t', "    ")),
        None => {}
    }
    sections
}

fn heading(set: &SetInfo, options: &InfoOptions) -> String {
    let [width, height] = [set.tile_width, set.tile_height].map(|side| side - 2 * set.tile_border);
    let (columns, rows) = set
        .levels
        .first()
        .map_or((0, 0), |atlas| (atlas.width, atlas.height));
    let shown = if set.textures.len() == set.texture_count {
        String::new()
    } else {
        format!(" ({} shown)", set.textures.len())
    };
    let facts = [
        ("Tile set", text::path(&set.path)),
        ("Version", set.version.to_string()),
        ("GUID", set.guid.to_string()),
        (
            "Atlas",
            format!(
                "{}x{} px, {columns}x{rows} tiles, {}",
                columns * width,
                rows * height,
                text::count(set.levels.len(), "level")
            ),
        ),
        (
            "Tiles",
            format!(
                "{width}x{height} px and a border of {}: {}x{}",
                set.tile_border, set.tile_width, set.tile_height
            ),
        ),
        ("Page size", text::bytes(set.page_size.into())),
        ("Textures", format!("{}{shown}", set.texture_count)),
    ];
    facts
        .iter()
        .skip(options.index_only.into())
        .map(|(label, value)| format!("{label:<11}{value}"))
        .collect::<Vec<_>>()
        .join("\n")
}

fn layers(set: &SetInfo) -> String {
    let rows = set.layers.iter().enumerate();
    text::table(
        &["Layer", "Name", "Type", "Format"],
        rows.map(|(index, layer)| {
            vec![
                index.to_string(),
                layer.name.clone(),
                layer.data_type.to_string(),
                layer.format.to_string(),
            ]
        }),
    )
}

fn textures(set: &SetInfo) -> String {
    let has_readable = set
        .textures
        .iter()
        .any(|texture| !texture.readable_names.is_empty());
    let mut header = vec!["Texture", "X", "Y", "Size"];
    header.extend(
        set.layers
            .iter()
            .map(|layer| layer.name.as_str())
            .chain(has_readable.then_some("Readable name")),
    );
    let rows = set.textures.iter().map(|texture| {
        let mut row = vec![
            texture.name.clone(),
            texture.area.x.to_string(),
            texture.area.y.to_string(),
            texture.area.size().to_string(),
        ];
        row.extend(
            texture
                .layers
                .iter()
                .map(|size| size.map_or_else(|| "-".to_owned(), |size| size.to_string())),
        );
        row.extend(has_readable.then(|| texture.readable_names.join(", ")));
        row
    });
    text::table(&header, rows)
}

fn page_files(set: &SetInfo, options: &InfoOptions) -> String {
    let size = |pages: u64| text::bytes(pages * u64::from(set.page_size));
    let row = |file: &PageFileInfo| {
        let state = file.present.map_or_else(
            || file.guid.to_string(),
            |is_present| if is_present { "present" } else { "MISSING" }.to_owned(),
        );
        let mut row = vec![
            file.name.clone(),
            file.pages.to_string(),
            size(file.pages.into()),
            state,
        ];
        row.extend(
            file.stats
                .iter()
                .flat_map(|stats| stats_cells(stats, set.page_size)),
        );
        row
    };
    let mut header = vec![
        "Page file",
        "Pages",
        "Size",
        if options.index_only { "GUID" } else { "State" },
    ];
    if options.pages {
        header.extend(["Fill", "Tiles", "Duplicates", "Ratio", "Chunks"]);
    }
    if options.pages || options.index_only || set.page_files.len() <= MAX_PAGE_FILE_ROWS {
        return text::table(&header, set.page_files.iter().map(row));
    }

    let missing: Vec<_> = set
        .page_files
        .iter()
        .filter(|file| file.present == Some(false))
        .collect();
    let pages = set
        .page_files
        .iter()
        .map(|file| u64::from(file.pages))
        .sum();
    let total = format!(
        "{} page files: {pages} pages, {}, {} missing. --pages lists them all.",
        set.page_files.len(),
        size(pages),
        missing.len()
    );
    if missing.is_empty() {
        total
    } else {
        format!(
            "{total}\n{}",
            text::table(
                &header,
                missing.into_iter().take(MAX_PAGE_FILE_ROWS).map(row)
            )
        )
    }
}

fn stats_cells(stats: &PageStats, page_size: u32) -> [String; 5] {
    [
        text::percent(
            stats.page_used_bytes.iter().sum(),
            stats.page_used_bytes.len() as u64 * u64::from(page_size),
        ),
        stats.tiles.to_string(),
        stats.duplicates.to_string(),
        format!(
            "{:.3}",
            stats.stored_bytes as f64 / stats.raw_bytes.max(1) as f64
        ),
        stats
            .codecs
            .iter()
            .map(|(codec, count)| format!("{count} {codec}"))
            .collect::<Vec<_>>()
            .join(", "),
    ]
}

/// The range of a file's pages. `--json` has each one.
fn pages(file: &PageFileInfo) -> Option<String> {
    let PageStats {
        page_chunks: chunks,
        page_used_bytes: used,
        ..
    } = file
        .stats
        .as_ref()
        .filter(|stats| stats.page_chunks.len() > 1)?;
    let (fewest, most) = (chunks.iter().min()?, chunks.iter().max()?);
    let (emptiest, fullest) = (
        text::bytes(*used.iter().min()?),
        text::bytes(*used.iter().max()?),
    );
    Some(format!(
        "Pages of {} have {fewest} to {most} chunks, and use {emptiest} to {fullest}.",
        printable(&file.name)
    ))
}

fn tree(elements: &[Element], depth: usize) -> Vec<String> {
    let line = |element: &Element| {
        let value = match &element.value {
            Value::Children(_) => String::new(),
            Value::Text(text) => format!("\"{}\"", printable(text.trim_end())),
            Value::Int(number) => number.to_string(),
            Value::Ints(numbers) => format!("{numbers:?}"),
            Value::Guids(guids) => guids
                .iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
                .join(" "),
            Value::Raw { kind, bytes } => format!(
                "kind {kind}, {}: {:02x?}",
                text::count(bytes.len(), "byte"),
                &bytes[..bytes.len().min(16)]
            ),
            other => format!("{other:?}"),
        };
        let more = if value.chars().nth(MAX_VALUE_CHARS).is_some() {
            "..."
        } else {
            ""
        };
        format!(
            "{:indent$}{} {value:.MAX_VALUE_CHARS$}{more}",
            "",
            element.tag,
            indent = 2 * depth
        )
        .trim_end()
        .to_owned()
    };
    elements
        .iter()
        .flat_map(|element| [vec![line(element)], tree(element.children(), depth + 1)].concat())
        .collect()
}
