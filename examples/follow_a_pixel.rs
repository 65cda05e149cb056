//! From the bytes of the sample set to one of its pixels, as `docs/tour.md` does by hand.
//!
//!     cargo run --example follow_a_pixel

#![allow(clippy::print_stdout)]

use vtex::TileSet;

const INDEX: &[u8] = include_bytes!("../samples/Shield/Shield.gts");
const PAGE_FILE: &[u8] = include_bytes!("../samples/Shield/Shield.gtp");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let page_files = [("Shield.gtp".to_owned(), PAGE_FILE.to_vec())];
    let set = TileSet::from_bytes(INDEX.to_vec(), page_files)?;
    let gts = set.gts()?;
    let texture = gts.textures()?.pop().ok_or("there is no texture")?;
    let x = texture.area.x + 160;
    let y = texture.area.y + 40;

    let side = gts.tile_width - 2 * gts.tile_border;
    let mut finest_albedo = gts
        .tiles()
        .filter(|tile| tile.layer == 0 && tile.level == 0);
    let tile = finest_albedo
        .find(|tile| tile.x == x / side && tile.y == y / side)
        .ok_or("no tile is stored there")?;
    println!("{},{} of {} is in {tile:?}", x, y, texture.name);

    let pixels = set.read_tile(tile)?.to_rgba(0)?;
    let column = gts.tile_border + x % side;
    let row = gts.tile_border + y % side;
    let start = 4 * (row * gts.tile_width + column) as usize;
    println!("It is {:?}", &pixels[start..start + 4]);
    Ok(())
}
