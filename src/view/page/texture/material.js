// Draws a texture's three layers as one material, with WebGL 2.

/** @import {Rect, Size, Texture} from "../types.js" */
import { fetchSquare, mipSize, SIDE } from "../stage/pyramid.js";
import { FRAGMENT_SHADER, VERTEX_SHADER } from "./shaders.js";

/**
 * @typedef {object} Lighting
 * @property {number[]} toLight A unit vector, with X to the right and Y up.
 * @property {boolean} isSphere
 * @property {boolean} isSkin
 * @property {boolean} flipsGreen
 * @property {boolean} hasCutOuts
 */

/** @typedef {Size & {squares: (Rect & {pixels: Uint8ClampedArray})[]}} Image */

/** How much of the canvas the shape takes. */
const FILL = 0.88;
/** The longest side of a mip that is used, in pixels. */
const MAX_SIDE = 2048;
/** The shader's layers, and the pixel that stands in for each where a texture lacks it. */
const LAYERS = [
  { meaning: "albedo", blank: [180, 180, 180, 255] },
  { meaning: "normal", blank: [0, 128, 255, 128] },
  { meaning: "physical", blank: [0, 150, 255, 255] },
];

/**
 * @param {Texture} texture
 * @returns {Promise<Image[]>} One for each of the shader's layers.
 */
export function fetchImages(texture) {
  return Promise.all(LAYERS.map(({ meaning, blank }) => fetchImage(texture, meaning, blank)));
}

/**
 * @param {Texture} texture
 * @param {string} meaning
 * @param {number[]} blank
 * @returns {Promise<Image>}
 */
async function fetchImage({ group, gtex, layers }, meaning, blank) {
  const layer = layers.findIndex((found) => found.meaning === meaning);
  const size = layers[layer]?.size;
  if (!size) {
    const one = { width: 1, height: 1 };
    return { ...one, squares: [{ ...one, x: 0, y: 0, pixels: Uint8ClampedArray.from(blank) }] };
  }
  const mip = Math.max(0, Math.ceil(Math.log2(Math.max(size.width, size.height) / MAX_SIDE)));
  const { width, height } = mipSize(size, mip);
  const squares = [];
  for (let y = 0; y < height; y += SIDE) {
    for (let x = 0; x < width; x += SIDE) {
      const place = { mip, column: x / SIDE, row: y / SIDE };
      const square = fetchSquare({ group: group.id, gtex, layer }, size, place);
      squares.push(square.then((fetched) => ({ ...fetched, x, y })));
    }
  }
  return { width, height, squares: await Promise.all(squares) };
}

export class Material {
  /** Called when the browser has given back a context that it took away. */
  onRestored = () => {};
  /** @type {Image[]} */
  #images = [];
  #gl;
  #program;
  #canvas;
  #size;

  /**
   * Throws if the browser cannot do it.
   * @param {HTMLCanvasElement} canvas
   * @param {Size} size That of the texture.
   */
  constructor(canvas, size) {
    const gl = canvas.getContext("webgl2", { antialias: false, preserveDrawingBuffer: true });
    if (!gl) throw new Error("It needs WebGL 2. Turn on your browser's hardware acceleration.");
    this.#gl = gl;
    this.#canvas = canvas;
    this.#size = size;
    this.#program = linkProgram(gl);
    this.#prepare();
    // Without this, the browser never gives it back.
    canvas.addEventListener(
      "webglcontextlost",
      (event) => canvas.isConnected && event.preventDefault(),
    );
    canvas.addEventListener("webglcontextrestored", () => {
      this.#program = linkProgram(gl);
      this.#prepare();
      this.upload(this.#images);
      this.onRestored();
    });
  }

  #prepare() {
    const gl = this.#gl;
    gl.useProgram(this.#program);
    for (const [unit, { meaning }] of LAYERS.entries()) {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
      gl.uniform1i(this.#uniform(meaning), unit);
    }
  }

  /** @param {string} name */
  #uniform(name) {
    return this.#gl.getUniformLocation(this.#program, name);
  }

  /** @param {Image[]} images */
  upload(images) {
    this.#images = images;
    const gl = this.#gl;
    const { TEXTURE_2D, RGBA, UNSIGNED_BYTE } = gl;
    for (const [unit, image] of images.entries()) {
      const format = LAYERS[unit].meaning === "albedo" ? gl.SRGB8_ALPHA8 : gl.RGBA8;
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.texImage2D(TEXTURE_2D, 0, format, image.width, image.height, 0, RGBA, UNSIGNED_BYTE, null);
      for (const { x, y, width, height, pixels } of image.squares) {
        gl.texSubImage2D(TEXTURE_2D, 0, x, y, width, height, RGBA, UNSIGNED_BYTE, pixels);
      }
      gl.generateMipmap(TEXTURE_2D);
    }
  }

  /** @param {Lighting} lighting */
  draw({ toLight, isSphere, isSkin, flipsGreen, hasCutOuts }) {
    const gl = this.#gl;
    const canvas = this.#canvas;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    const shape = isSphere ? { width: 1, height: 1 } : this.#size;
    const across = canvas.width / shape.width;
    const down = canvas.height / shape.height;
    const scale = FILL * Math.min(across, down);
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.uniform2f(this.#uniform("stretch"), across / scale, down / scale);
    gl.uniform3fv(this.#uniform("toLight"), toLight);
    for (const [name, isOn] of Object.entries({ isSphere, isSkin, flipsGreen, hasCutOuts })) {
      gl.uniform1i(this.#uniform(name), Number(isOn));
    }
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  /** A page may have only a few contexts. */
  release() {
    this.#gl.getExtension("WEBGL_lose_context")?.loseContext();
  }
}

/** @param {WebGL2RenderingContext} gl */
function linkProgram(gl) {
  const program = gl.createProgram();
  const sources = new Map([
    [Number(gl.VERTEX_SHADER), VERTEX_SHADER],
    [Number(gl.FRAGMENT_SHADER), FRAGMENT_SHADER],
  ]);
  for (const [kind, source] of sources) {
    const shader = gl.createShader(kind);
    if (!shader) continue;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) {
    throw new Error(`Your graphics driver refused it: ${gl.getProgramInfoLog(program)}`);
  }
  return program;
}
