// Fetches what the Lit tab draws: the pictures of each surface, and an item's meshes.

/** @import {Part, PartLayer, Rect, Size, Texture} from "../types.js" */
import { addressOf, request } from "../api.js";
import { fetchSquare, mipSize, SIDE } from "../stage/pyramid.js";

/** @typedef {Size & {squares: (Rect & {pixels: Uint8ClampedArray})[]}} Image */

/**
 * @typedef {object} Mesh
 * @property {Float32Array[]} attributes Positions, normals, tangents and UVs.
 * @property {Uint32Array} indices
 */

/** @typedef {{meshes: Mesh[], problem: string}} Shape One mesh for each part, which may be empty. */
/** @typedef {{part: Part, images: Image[], mesh?: Mesh}} Surface */
/** @typedef {{surfaces: Surface[], isItem: boolean, problem: string}} Scene */

/** The longest side of a mip that is used, in pixels. */
const MAX_SIDE = 2048;
/** The same for the other textures of an item of more parts than a few. */
const CROWDED_SIDE = 512;
const FEW_PARTS = 6;
/** The shader's layers, and the pixel that stands in for each where a texture lacks it. */
export const LAYERS = [
  { meaning: "albedo", blank: [180, 180, 180, 255] },
  { meaning: "normal", blank: [0, 128, 255, 128] },
  { meaning: "physical", blank: [0, 150, 255, 255] },
];

/**
 * What names the item that a texture is shown on, in a request.
 * @param {Texture} texture
 */
export function itemQuery({ group, gtex, item }) {
  return { group: group.id, gtex, item: item?.id, race: item?.race };
}

/** Fetches again only what has changed since the last scene. */
export class Scenes {
  /** @type {Map<string, Promise<Image>>} */
  #images = new Map();
  /** @type {{address: string, shape: Promise<Shape>} | null} */
  #last = null;

  /**
   * An item that has nothing to draw gives way to the texture by itself.
   * @param {Texture} texture
   * @param {{onItem: boolean, isTinted: boolean}} wishes
   * @returns {Promise<Scene>}
   */
  async fetch(texture, { onItem, isTinted }) {
    const { meshes, problem } = onItem ? await this.#shapeOf(texture) : { meshes: [], problem: "" };
    const parts = (texture.item?.parts ?? []).map((part, index) => ({ part, mesh: meshes[index] }));
    const drawn = parts.filter(({ mesh }) => mesh?.indices.length > 0);
    const isItem = drawn.length > 0;
    const earlier = this.#images;
    this.#images = new Map();
    /** @type {(layer: PartLayer | null, index: number) => Promise<Image>} */
    const imageOf = (layer, index) => {
      const shown = layer && { ...layer, dye: isTinted ? layer.dye : null };
      const side =
        drawn.length > FEW_PARTS && layer?.gtex !== texture.gtex ? CROWDED_SIDE : MAX_SIDE;
      const key = JSON.stringify([shown, index, side]);
      const image =
        this.#images.get(key) ?? earlier.get(key) ?? fetchImage(shown, LAYERS[index].blank, side);
      this.#images.set(key, image);
      image.catch(() => this.#images.delete(key));
      return image;
    };
    const surfaces = (isItem ? drawn : [{ part: partOf(texture) }]).map(async (surface) => ({
      ...surface,
      images: await Promise.all(surface.part.layers.map(imageOf)),
    }));
    return { surfaces: await Promise.all(surfaces), isItem, problem };
  }

  /** @param {Texture} texture */
  #shapeOf(texture) {
    const address = addressOf("meshes", {
      ...itemQuery(texture),
      parts: texture.item?.parts.length,
    });
    if (this.#last?.address !== address) this.#last = { address, shape: fetchShape(address) };
    return this.#last.shape;
  }
}

/**
 * @param {Texture} texture
 * @returns {Part}
 */
function partOf({ group, gtex, label, layers, version, item }) {
  const own = LAYERS.map(({ meaning }) => {
    const layer = layers.findIndex((found) => found.meaning === meaning);
    const size = layers[layer]?.size;
    const dye = meaning === "albedo" && item ? item.dye : null;
    return size ? { group: group.id, gtex, label, layer, size, version, dye } : null;
  });
  return { layers: own, is_skin: false, is_two_sided: true, has_cut_outs: true };
}

/**
 * @param {PartLayer | null} source
 * @param {number[]} blank
 * @param {number} longestSide
 * @returns {Promise<Image>}
 */
async function fetchImage(source, blank, longestSide) {
  if (!source) {
    const one = { width: 1, height: 1 };
    return { ...one, squares: [{ ...one, x: 0, y: 0, pixels: Uint8ClampedArray.from(blank) }] };
  }
  const { group, gtex, layer, size, dye } = source;
  const mip = Math.max(0, Math.ceil(Math.log2(Math.max(size.width, size.height) / longestSide)));
  const { width, height } = mipSize(size, mip);
  const squares = [];
  for (let y = 0; y < height; y += SIDE) {
    for (let x = 0; x < width; x += SIDE) {
      const place = { mip, column: x / SIDE, row: y / SIDE };
      const square = fetchSquare({ group, gtex, layer, tinting: dye?.tinting }, size, place);
      squares.push(square.then((fetched) => ({ ...fetched, x, y })));
    }
  }
  return { width, height, squares: await Promise.all(squares) };
}

/**
 * @param {string} address
 * @returns {Promise<Shape>}
 */
async function fetchShape(address) {
  const bytes = await (await request(address)).arrayBuffer();
  let start = 0;
  const nextRun = () => {
    const length = new DataView(bytes).getUint32(start, true);
    start += 4 + length;
    return bytes.slice(start - length, start);
  };
  const problem = new TextDecoder().decode(nextRun()).trim();
  const meshes = [];
  while (start < bytes.byteLength) {
    const attributes = Array.from({ length: 4 }, () => new Float32Array(nextRun()));
    meshes.push({ attributes, indices: new Uint32Array(nextRun()) });
  }
  return { meshes, problem };
}
