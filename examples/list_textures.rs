//! Prints each texture of a tile set, with the size of each of its layers.
//!
//!     cargo run --example list_textures -- Cloaks.gts

#![allow(clippy::print_stdout)]

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let set = vtex::TileSet::open(std::env::args_os().nth(1).ok_or("give a .gts file")?)?;
    for texture in set.textures() {
        println!("{}", vtex::printable(&texture.name));
        for (index, layer) in set.layers().iter().enumerate() {
            if let Some(chain) = set.read_layer(texture, index)? {
                let name = vtex::printable(&layer.name);
                println!(
                    "  {name}: {} {}, {} mips",
                    chain.size(),
                    chain.format(),
                    chain.mips().len()
                );
            }
        }
    }
    Ok(())
}
