//! Saves each layer of each texture in a set, an archive or a folder, as DDS and as PNG.
//!
//!     cargo run --example read_layers -- samples/Shield/Shield.gts out

use std::path::PathBuf;
use std::{env, fs};

use image::ColorType::Rgba8;
use vtex::TileSet;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut paths = env::args_os().skip(1).map(PathBuf::from);
    let source = paths.next().ok_or("give a .gts, a .pak or a folder")?;
    let folder = paths.next().ok_or("give a folder to write to")?;
    fs::create_dir_all(&folder)?;

    let sets = TileSet::open_all(source)?;
    let textures = sets
        .iter()
        .flat_map(|set| set.textures().iter().map(move |texture| (set, texture)));
    // By number, since a stranger's set can have any text as a name.
    for (number, (set, texture)) in textures.enumerate() {
        for layer in 0..set.layers().len() {
            let Some(chain) = set.read_layer(texture, layer)? else {
                continue;
            };
            let file = folder.join(format!("{number}_{layer}.dds"));
            fs::write(&file, chain.to_dds()?)?;
            let size = chain.size();
            image::save_buffer(
                file.with_extension("png"),
                &chain.to_rgba(0)?,
                size.width,
                size.height,
                Rgba8,
            )?;
        }
    }
    Ok(())
}
