//! Private parts that this project's tests, benchmarks and fuzzers reach. They may change in any release.

use std::path::Path;

pub use crate::codec::bc::{Texels, decode as decode_block, encode as encode_block};
pub use crate::codec::{Compressor, Encoders, SLACK, decompress};
use crate::config::{self, Assignment, Config};
use crate::format::FormatError;
use crate::format::lsf::Lsf;
use crate::format::pak::Pak;
pub use crate::format::parameters::Method;
use crate::game::banks;
use crate::game::mappings::Mappings;
use crate::storage::Archive;
use crate::texture::light::Light;
use crate::texture::{FullChain, PictureFile};
use crate::{MipChain, Result, codec, format, limits};

/// Every entry of an archive, with its bytes.
pub fn archive_entries(path: &Path) -> Result<Vec<(String, Vec<u8>)>> {
    let archive = Archive::open(path, |_| true)?;
    let read = |entry| archive.blob(entry).read_all(limits::PICTURE_FILE_BYTES);
    archive
        .entries()
        .iter()
        .map(|entry| Ok((entry.name.clone(), read(entry)?)))
        .collect()
}

/// Lists an archive that is in memory, and unpacks each entry of its main part.
pub fn unpack_archive(bytes: &[u8]) -> Result<(), FormatError> {
    use format::read::ReadAt;
    Pak::read(bytes, codec::unpack, |_| true)?
        .entries
        .iter()
        .try_for_each(|entry| {
            codec::unpack(
                entry.packing,
                ReadAt::bytes(bytes, "an entry", entry.offset, entry.stored_size)?,
                entry.size,
            )
            .map(drop)
        })
}

pub fn lsf_node_count(bytes: &[u8]) -> Result<usize, FormatError> {
    Ok(Lsf::parse(bytes, codec::unpack)?.node_count())
}

/// The readable and GTex names in a bank of either form.
pub fn bank_resources(bytes: &[u8]) -> Result<Vec<(String, String)>, FormatError> {
    banks::from_lsf(bytes).or_else(|_| banks::from_lsx(bytes))
}

/// Parses `bytes` as metadata, and writes the tree back.
pub fn rewrite_metadata(bytes: &[u8]) -> Result<Vec<u8>, FormatError> {
    let mut out = Vec::new();
    format::metadata::append(
        &mut out,
        &format::metadata::read(bytes, 0..bytes.len() as u64)?,
    );
    Ok(out)
}

/// Adds a texture to a config, as `extract` does. `None` if the config has mistakes.
pub fn add_to_config(bytes: &[u8], texture: &str) -> Option<String> {
    let text = format::text::decode(bytes);
    let config = Config::parse(Path::new(config::FILE_NAME), &text, &())
        .and_then(Config::sound)
        .ok()?;
    let sources = vec![(config.layers.first()?.name.clone(), "added.dds".to_owned())];
    config::assign(
        &text,
        &[Assignment {
            texture: texture.to_owned(),
            sources,
        }],
    )
    .ok()
}

/// Maps a texture in a `VirtualTextures.json`, as `--mappings` does.
pub fn add_to_mappings(bytes: &[u8], texture: &str) -> Result<String, FormatError> {
    let mut mappings = Mappings::parse(&format::text::decode(bytes))?;
    mappings.map_set("Public/Mod/Set.gts", &[texture]);
    Ok(mappings.to_text())
}

/// A picture file as `build` takes it for an sRGB layer, if it has at most `most_pixels`.
pub fn load_picture(path: &Path, most_pixels: u64) -> Result<Option<MipChain>> {
    let file = Some(PictureFile::probe(path)?)
        .filter(|file| (1..=most_pixels).contains(&file.size.area()));
    file.map(|file| {
        MipChain::read_from(&FullChain::streaming(file.load(Light::Srgb)?, Light::Srgb)?)
    })
    .transpose()
}
