mod metadata;
mod page_files;

use std::path::PathBuf;

use vtex::ops::{self, InfoOptions, SetInfo, TextureInfo};
use vtex::{Observer, Result, Size};

use super::{Console, Status, source_help, text};
use crate::words::{counted, shown};

/// List tile sets, with their layers, textures and page files
#[derive(clap::Args)]
#[command(after_help = source_help(&[
    "vtex info Cloaks.gts",
    "vtex info MyMod.pak --pages",
    "vtex info Data \"HUM_F_*\" --json",
]))]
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
    options.metadata = args.metadata;
    options.pages = args.pages;
    options.project = args.project;
    options.index_only = args.index_only;
    let report = ops::info(&args.source, &options, console)?;
    if args.json {
        console.json(&report);
    } else {
        let sets = report.tile_sets.iter();
        let sections: Vec<String> = sets
            .flat_map(|set| sections(set, &options, console))
            .chain(report.page_files.iter().map(page_files::alone))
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
        sections.extend([heading(set, options), layers(set), textures(set)]);
        sections.extend(page_files::sections(set, options));
    }
    sections.extend(set.metadata.as_deref().map(metadata::tree));
    match set.project.as_deref().map(str::trim) {
        Some("") => console.warn(&format!("{} has no project XML.", shown(&set.path))),
        Some(project) => sections.push(project.replace("\r\n", "\n").replace('\t', "    ")),
        None => {}
    }
    sections
}

fn heading(set: &SetInfo, options: &InfoOptions) -> String {
    let border = set.tile_border;
    let tile_width = set.tile_width - 2 * border;
    let tile_height = set.tile_height - 2 * border;
    let tiles = set.levels.first().copied().unwrap_or(Size::new(0, 0));
    let atlas = format!(
        "{}x{} px, {tiles} tiles, {}",
        tiles.width * tile_width,
        tiles.height * tile_height,
        counted(set.levels.len(), "level")
    );
    let tile = format!(
        "{tile_width}x{tile_height} px and a border of {border}: {}x{}",
        set.tile_width, set.tile_height
    );
    let mut textures = set.texture_count.to_string();
    if set.textures.len() != set.texture_count {
        textures += &format!(" ({} shown)", set.textures.len());
    }

    let path = (!options.index_only).then(|| ("Tile set", shown(&set.path)));
    let facts = path.into_iter().chain([
        ("Version", set.version.to_string()),
        ("GUID", set.guid.to_string()),
        ("Atlas", atlas),
        ("Tiles", tile),
        ("Page size", text::bytes(set.page_size.into())),
        ("Textures", textures),
    ]);
    labelled(facts)
}

fn labelled<'a>(facts: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let lines = facts
        .into_iter()
        .map(|(label, value)| format!("{label:<11}{value}"));
    lines.collect::<Vec<_>>().join("\n")
}

fn layers(set: &SetInfo) -> String {
    let rows = set.layers.iter().enumerate().map(|(index, layer)| {
        vec![
            index.to_string(),
            layer.name.clone(),
            layer.data_type.to_string(),
            layer.format.to_string(),
        ]
    });
    text::table(&["Layer", "Name", "Type", "Format"], rows)
}

fn textures(set: &SetInfo) -> String {
    let has_readable_names = set
        .textures
        .iter()
        .any(|texture| !texture.readable_names.is_empty());
    let mut header = vec!["Texture", "X", "Y", "Size"];
    header.extend(set.layers.iter().map(|layer| layer.name.as_str()));
    header.extend(has_readable_names.then_some("Readable name"));
    let rows = set
        .textures
        .iter()
        .map(|texture| texture_row(texture, has_readable_names));
    text::table(&header, rows)
}

fn texture_row(texture: &TextureInfo, with_readable_names: bool) -> Vec<String> {
    let area = texture.area;
    let mut row = vec![
        texture.name.clone(),
        area.x.to_string(),
        area.y.to_string(),
        area.size().to_string(),
    ];
    for size in &texture.layers {
        row.push(size.map_or("-".to_owned(), |size| size.to_string()));
    }
    row.extend(with_readable_names.then(|| texture.readable_names.join(", ")));
    row
}
