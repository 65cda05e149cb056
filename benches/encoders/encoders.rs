//! vtex's BC3 encoder beside others, on one core.
//!
//!     cargo bench --manifest-path benches/encoders/Cargo.toml -- /whole/path/to/PICTURE...

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use block_compression::CompressionVariant;
use directxtex::{DXGI_FORMAT, TEX_COMPRESS_FLAGS};
use vtex::format::BlockFormat::Bc3;
use vtex::internals::{Texels, decode_block, encode_blocks, load_picture};

const ROUNDS: usize = 15;
const BLOCK_BYTES: usize = 16;

/// The blocks, and the same pixels as one picture that is this many blocks wide.
const BLOCKS_ACROSS: usize = 64;
const WIDTH: usize = 4 * BLOCKS_ACROSS;
const PITCH: usize = 4 * WIDTH;

struct Input {
    blocks: Vec<Texels>,
    rows: Vec<u8>,
}

impl Input {
    fn new(mut blocks: Vec<Texels>) -> Self {
        blocks.truncate(blocks.len() / BLOCKS_ACROSS * BLOCKS_ACROSS);
        let mut rows = Vec::new();
        for band in blocks.chunks(BLOCKS_ACROSS) {
            for y in 0..4 {
                for texels in band {
                    rows.extend(texels[4 * y..][..4].as_flattened());
                }
            }
        }
        Self { blocks, rows }
    }

    fn height(&self) -> usize {
        self.rows.len() / PITCH
    }

    fn psnr(&self, encoded: &[u8]) -> f64 {
        let mut squares = 0.0;
        for (block, texels) in encoded.chunks(BLOCK_BYTES).zip(&self.blocks) {
            let decoded = decode_block(Bc3, block);
            let pairs = decoded.as_flattened().iter().zip(texels.as_flattened());
            squares += pairs
                .map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2))
                .sum::<f64>();
        }
        10.0 * (255.0 * 255.0 * self.rows.len() as f64 / squares).log10()
    }
}

type Encoder = fn(&mut Input, &mut [u8]);

const ENCODERS: [(&str, Encoder); 4] = [
    ("vtex", |input, out| encode_blocks(Bc3, &input.blocks, out)),
    ("intel_tex_2", intel),
    ("block_compression", block_compression),
    ("directxtex, as in texconv", directx),
];

fn intel(input: &mut Input, out: &mut [u8]) {
    let surface = intel_tex_2::RgbaSurface {
        data: &input.rows,
        width: WIDTH as u32,
        height: input.height() as u32,
        stride: PITCH as u32,
    };
    intel_tex_2::bc3::compress_blocks_into(&surface, out);
}

fn block_compression(input: &mut Input, out: &mut [u8]) {
    let [width, height, pitch] = [WIDTH, input.height(), PITCH].map(|length| length as u32);
    let variant = CompressionVariant::BC3;
    block_compression::encode::compress_rgba8(variant, &input.rows, out, width, height, pitch);
}

fn directx(input: &mut Input, out: &mut [u8]) {
    let image = directxtex::Image {
        width: WIDTH,
        height: input.height(),
        format: DXGI_FORMAT::DXGI_FORMAT_R8G8B8A8_UNORM,
        row_pitch: PITCH,
        slice_pitch: input.rows.len(),
        pixels: input.rows.as_mut_ptr(),
    };
    // Equal weights for the channels, as PSNR has them.
    let flags = TEX_COMPRESS_FLAGS::TEX_COMPRESS_UNIFORM;
    let encoded = image.compress(DXGI_FORMAT::DXGI_FORMAT_BC3_UNORM, flags, 0.5);
    out.copy_from_slice(encoded.expect("the picture is sound").pixels());
}

/// A picture's blocks as BC3 shows them, and how many make a row.
fn decoded(path: &Path) -> Result<(Vec<Texels>, usize), Box<dyn Error>> {
    let chain = load_picture(path, u64::MAX)?.ok_or("a picture has no pixels")?;
    let first_mip = chain.mips().next().unwrap_or_default();
    let blocks = first_mip
        .chunks(BLOCK_BYTES)
        .map(|block| decode_block(Bc3, block));
    Ok((blocks.collect(), chain.size().width as usize / 4))
}

/// At half its size, a picture's pixels are no longer those of BC3 blocks.
fn halved(blocks: &[Texels], across: usize) -> Vec<Texels> {
    let value = |x: usize, y: usize, channel: usize| {
        u32::from(blocks[y / 4 * across + x / 4][y % 4 * 4 + x % 4][channel])
    };
    let block = |index: usize| {
        std::array::from_fn(|at| {
            let x = index % (across / 2) * 8 + at % 4 * 2;
            let y = index / (across / 2) * 8 + at / 4 * 2;
            std::array::from_fn(|channel| {
                let four = (0..4).map(|at| value(x + at % 2, y + at / 2, channel));
                ((four.sum::<u32>() + 2) / 4) as u8
            })
        })
    };
    (0..blocks.len() / 4).map(block).collect()
}

/// For each encoder, its PSNR and its median speed as two cells of a table.
fn measure(mut input: Input) -> [String; 4] {
    let mut outputs = ENCODERS.map(|_| vec![0; input.blocks.len() * BLOCK_BYTES]);
    let mut seconds = ENCODERS.map(|_| Vec::new());
    for _ in 0..ROUNDS {
        for (at, (_, encode)) in ENCODERS.iter().enumerate() {
            let started = Instant::now();
            encode(&mut input, &mut outputs[at]);
            seconds[at].push(started.elapsed().as_secs_f64());
        }
    }
    let megapixels = input.blocks.len() as f64 * 16.0 / 1e6;
    std::array::from_fn(|at| {
        seconds[at].sort_by(f64::total_cmp);
        let speed = megapixels / seconds[at][ROUNDS / 2];
        format!("{:.2} | {speed:.0}", input.psnr(&outputs[at]))
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut unpainted = Vec::new();
    let mut painted = Vec::new();
    let arguments = std::env::args_os().skip(1);
    for path in arguments.filter(|argument| argument != "--bench") {
        let (blocks, across) = decoded(path.as_ref())?;
        painted.extend(halved(&blocks, across));
        unpainted.extend(blocks);
    }
    if painted.len() < BLOCKS_ACROSS {
        return Err("name some pictures".into());
    }
    let painted = measure(Input::new(painted));
    let unpainted = measure(Input::new(unpainted));
    println!("| BC3 encoder | Painted: PSNR, dB | Mpx/s | Unpainted: PSNR, dB | Mpx/s |");
    println!("|---|---|---|---|---|");
    for (at, (name, _)) in ENCODERS.iter().enumerate() {
        println!("| {name} | {} | {} |", painted[at], unpainted[at]);
    }
    Ok(())
}
