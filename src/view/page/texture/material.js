// Draws a scene, with WebGL 2.

/** @import {Point, Size} from "../types.js" */
/** @import {Camera} from "./orbit.js" */
/** @import {Image, Mesh, Scene} from "./scene.js" */
import { LAYERS } from "./scene.js";
import { FRAGMENT_SHADER, VERTEX_SHADER } from "./shaders.js";

/**
 * @typedef {object} Lighting
 * @property {number[]} toLight A unit vector, with X to the right and Y up.
 * @property {Camera} camera
 * @property {boolean} isSphere
 * @property {boolean} isSkin For the texture itself.
 * @property {boolean} flipsGreen
 * @property {boolean} hasCutOuts
 */

/** How much of the canvas the shape takes. */
const FILL = 0.88;
/** How many numbers each of a mesh's attributes has. */
const ATTRIBUTE_SIZES = [3, 3, 4, 2];

export class Material {
  /** Called when the browser has given back a context that it took away. */
  onRestored = () => {};
  /** @type {Scene} */
  scene = { surfaces: [], isItem: false, problem: "" };
  /** @type {Map<Image, WebGLTexture>} */
  #textures = new Map();
  /** @type {Map<Mesh, WebGLVertexArrayObject>} */
  #arrays = new Map();
  #gl;
  #program;
  #canvas;
  #size;
  #gtex;

  /**
   * Throws if the browser cannot do it.
   * @param {HTMLCanvasElement} canvas
   * @param {{size: Size, gtex: string}} texture
   */
  constructor(canvas, { size, gtex }) {
    const gl = canvas.getContext("webgl2", { antialias: false, preserveDrawingBuffer: true });
    if (!gl) throw new Error("It needs WebGL 2. Turn on your browser's hardware acceleration.");
    this.#gl = gl;
    this.#canvas = canvas;
    this.#size = size;
    this.#gtex = gtex;
    this.#program = linkProgram(gl);
    // Without this, the browser never gives it back.
    canvas.addEventListener(
      "webglcontextlost",
      (event) => canvas.isConnected && event.preventDefault(),
    );
    canvas.addEventListener("webglcontextrestored", () => {
      this.#program = linkProgram(gl);
      this.#textures.clear();
      this.#arrays.clear();
      this.upload(this.scene);
      this.onRestored();
    });
  }

  /** @param {string} name */
  #uniform(name) {
    return this.#gl.getUniformLocation(this.#program, name);
  }

  /** @param {Scene} scene */
  upload(scene) {
    this.scene = scene;
    const [oldTextures, oldArrays] = [this.#textures, this.#arrays];
    this.#textures = new Map();
    this.#arrays = new Map();
    for (const { images, mesh } of scene.surfaces) {
      for (const [unit, image] of images.entries()) {
        if (!this.#textures.has(image))
          this.#textures.set(
            image,
            oldTextures.get(image) ?? this.#textureOf(image, LAYERS[unit].meaning === "albedo"),
          );
      }
      if (mesh) this.#arrays.set(mesh, oldArrays.get(mesh) ?? this.#arrayOf(mesh));
    }
    for (const [image, texture] of oldTextures)
      if (!this.#textures.has(image)) this.#gl.deleteTexture(texture);
    for (const [mesh, array] of oldArrays)
      if (!this.#arrays.has(mesh)) this.#gl.deleteVertexArray(array);
  }

  /**
   * @param {Image} image
   * @param {boolean} isSrgb
   */
  #textureOf(image, isSrgb) {
    const gl = this.#gl;
    const { TEXTURE_2D, RGBA, UNSIGNED_BYTE } = gl;
    const texture = gl.createTexture();
    const format = isSrgb ? gl.SRGB8_ALPHA8 : gl.RGBA8;
    gl.bindTexture(TEXTURE_2D, texture);
    gl.texParameteri(TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
    gl.texImage2D(TEXTURE_2D, 0, format, image.width, image.height, 0, RGBA, UNSIGNED_BYTE, null);
    for (const { x, y, width, height, pixels } of image.squares) {
      gl.texSubImage2D(TEXTURE_2D, 0, x, y, width, height, RGBA, UNSIGNED_BYTE, pixels);
    }
    gl.generateMipmap(TEXTURE_2D);
    return texture;
  }

  /** @param {Mesh} mesh */
  #arrayOf({ attributes, indices }) {
    const gl = this.#gl;
    const array = gl.createVertexArray();
    gl.bindVertexArray(array);
    for (const [place, numbers] of attributes.entries()) {
      gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ARRAY_BUFFER, numbers, gl.STATIC_DRAW);
      gl.enableVertexAttribArray(place);
      gl.vertexAttribPointer(place, ATTRIBUTE_SIZES[place], gl.FLOAT, false, 0, 0);
    }
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, indices, gl.STATIC_DRAW);
    return array;
  }

  /**
   * @param {Lighting} lighting
   * @param {boolean} [isPicking]
   */
  draw(lighting, isPicking = false) {
    const gl = this.#gl;
    this.#frame(lighting);
    for (const [index, { part, images, mesh }] of this.scene.surfaces.entries()) {
      const isOwn = part.layers.some((layer) => layer?.gtex === this.#gtex);
      const truths = {
        isMesh: mesh !== undefined,
        isSphere: lighting.isSphere,
        isSkin: part.is_skin || (isOwn && lighting.isSkin),
        flipsGreen: isOwn && lighting.flipsGreen,
        hasCutOuts: part.has_cut_outs && lighting.hasCutOuts,
      };
      for (const [name, isOn] of Object.entries(truths))
        gl.uniform1i(this.#uniform(name), Number(isOn));
      gl.uniform1f(this.#uniform("pickedPart"), isPicking ? index + 1 : 0);
      for (const [unit, image] of images.entries()) {
        gl.activeTexture(gl.TEXTURE0 + unit);
        gl.bindTexture(gl.TEXTURE_2D, this.#textures.get(image) ?? null);
        gl.uniform1i(this.#uniform(LAYERS[unit].meaning), unit);
      }
      gl[part.is_two_sided ? "disable" : "enable"](gl.CULL_FACE);
      gl.bindVertexArray((mesh && this.#arrays.get(mesh)) ?? null);
      if (mesh) gl.drawElements(gl.TRIANGLES, mesh.indices.length, gl.UNSIGNED_INT, 0);
      else gl.drawArrays(gl.TRIANGLES, 0, 3);
    }
  }

  /** @param {Lighting} lighting */
  #frame({ toLight, camera, isSphere }) {
    const gl = this.#gl;
    const canvas = this.#canvas;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    const shape = isSphere || this.scene.isItem ? { width: 1, height: 1 } : this.#size;
    const across = canvas.width / shape.width;
    const down = canvas.height / shape.height;
    const scale = FILL * Math.min(across, down);
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.enable(gl.DEPTH_TEST);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.useProgram(this.#program);
    gl.uniform2f(this.#uniform("stretch"), across / scale, down / scale);
    gl.uniform3fv(this.#uniform("toLight"), toLight);
    gl.uniformMatrix3fv(this.#uniform("turn"), false, camera.turn);
    gl.uniform3fv(this.#uniform("middle"), camera.middle);
    gl.uniform2fv(
      this.#uniform("pan"),
      camera.pan.map((share) => share / FILL),
    );
    gl.uniform1f(this.#uniform("radius"), camera.radius);
    gl.uniform1f(this.#uniform("zoom"), camera.zoom);
  }

  /**
   * The part under a point, and the place in its pictures, from 0 to 1.
   * @param {Lighting} lighting
   * @param {Point} point In CSS pixels, from the canvas's top left.
   */
  pick(lighting, { x, y }) {
    const gl = this.#gl;
    const pixel = new Uint8Array(4);
    this.draw(lighting, true);
    const row = this.#canvas.height - 1 - Math.floor(y * devicePixelRatio);
    gl.readPixels(Math.floor(x * devicePixelRatio), row, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
    this.draw(lighting);
    const [lowU, lowV, highs, number] = pixel;
    const part = this.scene.surfaces[number - 1]?.part;
    return (
      part && {
        part,
        u: (256 * (highs >> 4) + lowU + 0.5) / 4096,
        v: (256 * (highs & 15) + lowV + 0.5) / 4096,
      }
    );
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
