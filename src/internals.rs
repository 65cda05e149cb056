//! Private parts that this project's tests, benchmarks and fuzzers reach. They may change at will.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::catalog::banks::Banks;
pub use crate::codec::bc::{Texels, decode as decode_block, encode as encode_blocks};
pub use crate::codec::bitknit::decompress as decompress_bitknit;
pub use crate::codec::{Compressor, Encoders, SLACK, decompress};
use crate::config::{self, AssignedLayer, Assignment, Config};
use crate::format::gr2::{Gr2, Sections};
pub use crate::format::loca::{read as read_loca, read_xml as read_loca_xml};
use crate::format::lsf::Lsf;
pub use crate::format::lsf::{NewNode, NewValue};
pub use crate::format::mesh::Mesh;
use crate::format::pak::Pak;
pub use crate::format::parameters::Method;
use crate::format::read::ReadAt;
use crate::format::resource::FromResource;
use crate::format::{FormatError, metadata, stats, text};
use crate::game::mappings::{LoadedMappings, MappingsDraft};
use crate::source::{Source, SourceFiles};
use crate::storage::{self, Archive, Member, Output, Transfer};
use crate::texture::light::Light;
use crate::texture::{FullChain, PictureFile, Reading};
use crate::{MipChain, Result, codec, limits};

/// Every entry of an archive, with its bytes.
pub fn archive_entries(path: &Path) -> Result<Vec<(String, Vec<u8>)>> {
    let archive = Archive::open(path, |_| true)?;
    let mut entries = Vec::new();
    for entry in archive.entries() {
        let bytes = archive.blob(entry).read_all(limits::PICTURE_FILE_BYTES)?;
        entries.push((entry.name.clone(), bytes));
    }
    Ok(entries)
}

/// Lists an archive that is in memory, and unpacks each entry of its main part.
pub fn unpack_archive(bytes: &[u8]) -> Result<(), FormatError> {
    for entry in Pak::read(bytes, codec::unpack_in_pieces, |_| true)?.entries {
        let stored = bytes.bytes("an entry", entry.offset, entry.stored_size)?;
        codec::unpack(entry.packing, stored, entry.size)?;
    }
    Ok(())
}

/// A node of an `.lsf`.
#[derive(Debug, PartialEq)]
pub struct LsfNode {
    pub name: String,
    pub child_count: usize,
    /// Those that were asked for, as an `.lsx` spells them.
    pub attributes: BTreeMap<String, String>,
}

/// Every node of an `.lsf`, in the file's order.
pub fn lsf_nodes(bytes: &[u8], attributes: &[&str]) -> Result<Vec<LsfNode>, FormatError> {
    let lsf = Lsf::parse(bytes, codec::unpack)?;
    let nodes = lsf.nodes().map(|node| {
        let spelt = |&name: &&str| Some((name.to_owned(), node.attribute(name)?.to_string()));
        LsfNode {
            name: node.name().to_owned(),
            child_count: node.children().count(),
            attributes: attributes.iter().filter_map(spelt).collect(),
        }
    });
    Ok(nodes.collect())
}

/// The readable and GTex names in a bank of either form.
pub fn bank_resources(bytes: &[u8]) -> Result<Vec<(String, String)>, FormatError> {
    let banks = Banks::parse(bytes, true, codec::unpack)?;
    let names = banks
        .resources()
        .map(|found| (found.name.clone(), found.gtex.clone()));
    Ok(names.collect())
}

/// Parses an `.lsf`, and writes the tree back.
pub fn rewrite_lsf(bytes: &[u8]) -> Result<Vec<u8>, FormatError> {
    Lsf::parse(bytes, codec::unpack)?.to_bytes()
}

/// The `.lsf` of an `.lsx`, or else the line and the words of its flaw.
pub fn compile_lsx(text: &str) -> Result<Vec<u8>, (u32, String)> {
    crate::format::lsf::compile(text).map_err(|flaw| (flaw.line, flaw.problem))
}

/// The same for a `.loca`.
pub fn compile_loca(text: &str) -> Result<Vec<u8>, (u32, String)> {
    crate::format::loca::compile(text).map_err(|flaw| (flaw.line, flaw.problem))
}

/// The `.lsf` of these regions.
pub fn lsf_file(regions: &[NewNode]) -> Result<Vec<u8>, FormatError> {
    Lsf::of(regions).to_bytes()
}

/// The meshes of a `.GR2`, each with whether it is a cloth proxy.
pub fn meshes(bytes: &[u8]) -> Result<Vec<(Mesh, bool)>, FormatError> {
    let entries = Gr2::parse(bytes, decompress_bitknit)?.entries.into_iter();
    Ok(entries
        .map(|entry| (entry.mesh, entry.is_cloth_proxy))
        .collect())
}

/// The sections of a `.GR2`, unpacked and end to end.
pub fn mesh_sections(bytes: &[u8]) -> Result<Vec<u8>, FormatError> {
    Ok(Sections::parse(bytes, decompress_bitknit)?.bytes.concat())
}

/// How many entries a file such as `Armor.txt` has.
pub fn count_stats(text: &str) -> Result<usize, FormatError> {
    Ok(stats::parse(text)?.len())
}

/// Follows all names in a folder, and counts the textures and the dead ends that they lead to.
pub fn follow_names(folder: &Path) -> Result<usize> {
    let source = Source::list(folder, SourceFiles::find(folder)?, &());
    let catalog = source.catalog(&());
    let reach = catalog.reach(|_| true);
    let routes = reach
        .gtex_names
        .iter()
        .filter_map(|gtex| catalog.usage(gtex).route(&reach));
    Ok(routes.count() + catalog.dead_ends(&reach).count())
}

/// Writes `files`, each a name and a path, as the archive `target`, in parts of that size.
pub fn write_archive(
    files: &[(String, PathBuf)],
    target: &Path,
    max_part_bytes: u64,
) -> Result<()> {
    let member = |(name, path): &(String, PathBuf)| Member::of_file(name.clone(), path);
    let members = files.iter().map(member).collect::<Result<Vec<_>>>()?;
    let output = Output::open(storage::paths::parent(target), &())?;
    let staged = storage::write_archive(&members, target, max_part_bytes, &output, &())?;
    storage::replace_archive(
        &staged.parts,
        target,
        Transfer::Move,
        &output,
        || Ok(()),
        &(),
    )
}

/// Parses `bytes` as metadata, and writes the tree back.
pub fn rewrite_metadata(bytes: &[u8]) -> Result<Vec<u8>, FormatError> {
    let mut out = Vec::new();
    metadata::append(&mut out, &metadata::read(bytes, 0..bytes.size())?)?;
    Ok(out)
}

/// Adds a texture to a config, as `extract` does. `None` if the config has mistakes.
pub fn add_to_config(bytes: &[u8], texture: &str) -> Option<String> {
    let text = text::decode(bytes);
    let config = Config::parse(Path::new(config::FILE_NAME), &text, &()).ok()?;
    config.check().ok()?;
    let assignment = Assignment {
        texture: texture.to_owned(),
        plain: None,
        layers: vec![AssignedLayer {
            name: config.layers.first()?.name.clone(),
            source: Some("added.dds".to_owned()),
            ..AssignedLayer::default()
        }],
    };
    config::assign(&text, &[assignment]).ok()
}

/// Maps a texture in a `VirtualTextures.json`, as `--mappings` does.
pub fn add_to_mappings(bytes: &[u8], texture: &str) -> Result<String, FormatError> {
    let mut draft = MappingsDraft::parse(bytes)?;
    draft.map_set("Public/Mod/Set.gts", &[texture]);
    Ok(draft.to_text())
}

/// Whether Script Extender loads a `VirtualTextures.json` and skips nothing in it.
pub fn loads_in_full(mappings: &[u8]) -> bool {
    LoadedMappings::parse(mappings).is_ok_and(|loaded| loaded.skipped.is_empty())
}

/// A picture file as `build` takes it for an sRGB layer, if it has at most `most_pixels`.
pub fn load_picture(path: &Path, most_pixels: u64) -> Result<Option<MipChain>> {
    let file = PictureFile::probe(path, Reading::default())?;
    if !(1..=most_pixels).contains(&file.size().area()) {
        return Ok(None);
    }
    let chain = FullChain::new(file.load(Light::Srgb, &())?, Light::Srgb, &())?;
    MipChain::read_from(&chain, Light::Srgb).map(Some)
}
