use std::path::{Path, PathBuf};

use vtex::ops::{self, AddOptions, AddReport, AddedTexture, DyeMask, Outcome};
use vtex::{ModStep, Result};

use super::extract::{FormatArg, NormalsArg};
use super::init::{table_of, warn_of_unplaced};
use super::{Console, Status, remedies, shell, source_help};
use crate::words::{counted, listed_paths, printable, quoted, shown};

/// The files of more textures than this are not listed.
const MAX_LISTED: usize = 20;

/// Put textures into your mod, as pictures to paint. This also starts the mod
#[derive(clap::Args)]
#[command(after_help = source_help(&[
    "vtex add MyMod \"Wavemother's Robe\"",
    "vtex add MyMod \"Wavemother's Robe\" --plain",
    "vtex add MyMod HUM_F_NKD_Body_A --layer Albedo",
    "vtex add MyMod HUM_F_NKD_Body_A --pictures export",
    "vtex add MyMod --new art/Cloak_BM.png art/Cloak_NM.png art/Cloak_PM.png",
]))]
pub struct Args {
    /// Your mod's folder, which is made if need be
    #[arg(value_name = "MOD_DIR")]
    folder: PathBuf,
    /// The items or textures to add
    #[arg(value_name = "NAME", required_unless_present = "new")]
    names: Vec<String>,
    /// Add your own pictures, or folders of them, as textures that are new to the game
    #[arg(
        long,
        value_name = "PICTURE_OR_FOLDER",
        num_args = 1..,
        conflicts_with_all = ["names", "from", "format", "layers", "language", "switch", "force", "plain"]
    )]
    new: Vec<PathBuf>,
    /// Lay your own pictures, such as an export from Substance Painter, over the textures
    #[arg(long, value_name = "PICTURE_OR_FOLDER", num_args = 1.., conflicts_with = "new")]
    pictures: Vec<PathBuf>,

    /// Where the textures are; repeat for more
    #[arg(long, value_name = "SOURCE", default_values = ["game", "mods"])]
    from: Vec<PathBuf>,
    /// The kind of file to paint. What you have painted is carried over [default: the texture's own, or png]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<FormatArg>,
    /// A layer to paint, by index or name; repeat for more. The rest come as DDS [default: all]
    #[arg(long = "layer", value_name = "L")]
    layers: Vec<String>,
    /// Work with ordinary normal maps of this kind, which have X in red
    #[arg(long, value_enum, ignore_case = true)]
    normals: Option<NormalsArg>,
    /// The language of the item's name [default: English]
    #[arg(long)]
    language: Option<String>,
    /// Use a painting that you saved beside a picture, under another name or in another format
    #[arg(long)]
    switch: bool,
    /// Replace pictures that you have changed, and keep yours in .vtex-backup
    #[arg(long)]
    force: bool,
    /// Also add the plain textures of those items, such as dye masks, heads and glow
    #[arg(long)]
    plain: bool,

    /// Print the report as JSON, for scripts
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, console: &Console) -> Result<Status> {
    let mut options = AddOptions::default();
    let mut sources = args.from.into_iter();
    options.from = sources.next().unwrap_or(options.from);
    options.also_from = sources.collect();
    options.format = args.format.map_or(options.format, Into::into);
    options.keep_format = args.format.is_none();
    options.layers = args.layers;
    options.normals = args.normals.map(Into::into);
    options.language = args.language;
    options.cache = ops::cache_folder();
    options.switch = args.switch || args.format.is_some();
    options.force = args.force;
    options.plain = args.plain;
    options.pictures = args.pictures;

    let report = if args.new.is_empty() {
        ops::add(&args.folder, &args.names, &options, console)?
    } else {
        ops::add_new(&args.folder, &args.new, &options, console)?
    };
    warn_of_unplaced(&report.unplaced, console);
    if args.json {
        console.json_with_warnings(&report);
    } else if !report.textures.is_empty() {
        console.summary(&summary(&report, &from_flags(&options)));
    }
    Ok(console.failures(&report.failures))
}

/// Those with which another command finds the same textures.
fn from_flags(options: &AddOptions) -> String {
    if options.from == Path::new("game") && options.also_from == [Path::new("mods")] {
        return String::new();
    }
    let sources = [&options.from].into_iter().chain(&options.also_from);
    sources
        .map(|source| format!(" --from {}", shell::path(source)))
        .collect()
}

fn summary(report: &AddReport, from_flags: &str) -> String {
    let count = counted(report.textures.len(), "texture");
    let mut text = format!(
        "Added {count} to {}. Paint these files:\n",
        shown(&report.folder)
    );
    for (index, texture) in report.textures.iter().enumerate() {
        // A new texture's ID is told nowhere else.
        if index == MAX_LISTED && texture.id.is_none() {
            let others = counted(report.textures.len() - index, "more texture");
            text += &format!("\nThe files of {others} are beside them.\n");
            break;
        }
        text += &section(texture);
        text.extend(
            texture
                .mask
                .as_ref()
                .map(|mask| tinting(mask, report, from_flags)),
        );
    }
    for paths in report.equal_pictures.iter().take(MAX_LISTED) {
        text += &format!(
            "\n{} are equal pictures. To change them alike, paint one, and save it over the \
             rest.\n",
            listed_paths(paths)
        );
    }
    text + &format!(
        "\nThen run: {}",
        remedies::command(&report.folder, &ModStep::Install)
    )
}

fn section(texture: &AddedTexture) -> String {
    let name = texture.readable_name.as_ref().unwrap_or(&texture.name);
    let mut text = format!("\n{}\n", printable(name));
    for file in &texture.files {
        let remark = if file.outcome == Outcome::Kept {
            ", as you left it"
        } else {
            ""
        };
        text += &format!("  {} ({}{remark})\n", shown(&file.path), file.size);
    }
    if !texture.guides.is_empty() {
        let guides = listed_paths(&texture.guides);
        text += &format!("  To see what is where, open {guides}.\n");
    }
    if !texture.placements.is_empty() {
        text += &format!("\n{}\n", table_of(&texture.placements));
    }
    if let Some(id) = &texture.id {
        let id = printable(id);
        text += &format!("  To use it, give a material's virtual texture the ID {id}.\n");
        text += "  In the material's .lsx, that is this node, among its children:\n";
        text += &material_node(&id);
    }
    if let Some(users) = ops::User::best_known(&texture.used_by, &[]) {
        text += &format!("  Your changes will show on {users}.\n");
    }
    text
}

fn tinting(mask: &DyeMask, report: &AddReport, from_flags: &str) -> String {
    let mut text = format!(
        "  The game multiplies its Albedo by colours that the mask {} picks, so paint comes out \
         tinted.\n",
        quoted(&mask.name)
    );
    if !mask.is_in_mod {
        let sharing = if mask.is_shared {
            format!(
                ", for all {} that use it",
                counted(mask.materials, "material")
            )
        } else {
            String::new()
        };
        text += &format!(
            "  To paint the mask too{sharing}: vtex add {} {} --plain{from_flags}\n",
            shell::path(&report.folder),
            shell::word(&mask.name)
        );
    }
    text
}

fn material_node(id: &str) -> String {
    format!(
        r#"    <node id="VirtualTextureParameters">
      <attribute id="Enabled" type="bool" value="True" />
      <attribute id="ExportAsPreset" type="bool" value="True" />
      <attribute id="GroupName" type="FixedString" value="Texture Map" />
      <attribute id="ID" type="FixedString" value="{id}" />
      <attribute id="Index" type="int32" value="0" />
      <attribute id="ParameterName" type="FixedString" value="virtualtexture" />
    </node>
"#
    )
}
