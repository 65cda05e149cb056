//! Lists the pictures that a config names.
//!
//!     cargo run --example read_config -- samples/Heraldry/Mods/Heraldry/VTexConfig.xml

#![allow(clippy::print_stdout)]

use vtex::{ConfigFile, printable};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let config = ConfigFile::read(std::env::args_os().nth(1).ok_or("give a config XML")?)?;
    for texture in &config.textures {
        println!("{}", printable(&texture.name));
        for (layer, picture) in config.layers.iter().zip(&texture.pictures) {
            println!("  {}: {picture:?}", printable(&layer.name));
        }
    }
    Ok(())
}
