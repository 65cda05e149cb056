//! Builds a set from pixels and reads it back, and touches no file.
//!
//!     cargo run --example build_in_memory

#![allow(clippy::print_stdout)]

use vtex::{NewSet, Size, TileSet};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ramp: Vec<u8> = (0..=255)
        .flat_map(|y| (0..=255).flat_map(move |x| [x, y, 0, 255]))
        .collect();
    let mut new = NewSet::new("Ramps");
    new.add_layer("Ramp", 0, Size::new(256, 256), &ramp)?;
    let files = new.build(&())?;
    println!("The index has {} bytes.", files.index.len());

    let set = TileSet::from_bytes(files.index, files.page_files)?;
    let albedo = set.read_layer(&set.textures()[0], 0)?.ok_or("no Albedo")?;
    println!("Its last mip is {:?}.", albedo.to_rgba(8)?);
    Ok(())
}
