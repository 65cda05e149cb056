// One layer's mips, fetched a square at a time as they are wanted.

/** @import {Id, LayerIndex, Mip, Point, Size} from "../types.js" */
import { addressOf, messageOf, request } from "../api.js";

/** @typedef {{mip: Mip, column: number, row: number}} Place */
/** @typedef {Size & {pixels: Uint8ClampedArray, version: Id}} Square Plain RGBA, row by row. */
/**
 * With no `gtex`, the atlas. With `against`, the differences from that group's texture.
 * With `tinting`, it is tinted, or with `slots` too, red has the number of each pixel's dye slot.
 * @typedef {{group: Id, gtex?: string, against?: Id, layer: LayerIndex, tinting?: string, slots?: string}} Origin
 */

/** The side of a square, as the server cuts them. */
export const SIDE = 256;
/** Enough for the largest screen. */
export const MAX_SQUARES = 400;
const MAX_REQUESTS = 4;
/** After this many milliseconds, the next move of the pointer tries a failed square again. */
const RETRY_TIME = 5000;

/**
 * @param {Size} size
 * @param {Mip} mip
 * @returns {Size}
 */
export function mipSize({ width, height }, mip) {
  return { width: Math.max(1, width >> mip), height: Math.max(1, height >> mip) };
}

/**
 * @param {Origin} origin
 * @param {Size} size That of mip 0.
 * @param {Place} place
 * @returns {Promise<Size & {pixels: Uint8ClampedArray}>}
 */
export async function fetchSquare(origin, size, place) {
  const response = await request(addressOf("pixels", { ...origin, ...place }));
  const pixels = new Uint8ClampedArray(await response.arrayBuffer());
  const mip = mipSize(size, place.mip);
  const width = Math.min(SIDE, mip.width - place.column * SIDE);
  const height = Math.min(SIDE, mip.height - place.row * SIDE);
  if (pixels.length !== 4 * width * height) throw new Error("The picture has changed its size.");
  return { width, height, pixels };
}

/** @param {Place} place */
function keyOf({ mip, column, row }) {
  return `${mip}/${column}/${row}`;
}

export class Pyramid {
  /** @type {Map<string, Square>} Those that were wanted last come last. */
  #squares = new Map();
  /** @type {Map<string, {message: string, time: number}>} Why some squares cannot be had. */
  #failures = new Map();
  /** @type {Set<string>} */
  #requested = new Set();
  /** @type {Place[]} */
  #wanted = [];
  /** @type {Place[]} That of the pixel which was asked for last. */
  #pointedAt = [];
  #origin;
  #version;
  #onChange;

  /**
   * @param {Origin} origin
   * @param {{size: Size, mipCount: number, version: Id}} shape
   * @param {() => void} onChange
   */
  constructor(origin, { size, mipCount, version }, onChange) {
    this.size = size;
    this.mipCount = mipCount;
    this.#origin = origin;
    this.#version = version;
    this.#onChange = onChange;
  }

  /**
   * The old squares stay on show until the new ones have come.
   * @param {Id} version
   */
  moveOnTo(version) {
    if (version === this.#version) return;
    this.#version = version;
    this.#failures.clear();
    this.#onChange();
  }

  /** @param {Place[]} places These take the place of any that were wanted before. */
  want(places) {
    this.#wanted = places;
    for (const key of places.map(keyOf)) {
      const square = this.#squares.get(key);
      if (square && this.#squares.delete(key)) this.#squares.set(key, square);
    }
    this.#requestMore();
  }

  /** @param {Place} place */
  square(place) {
    return this.#squares.get(keyOf(place));
  }

  /** Why one of the wanted squares cannot be had, if so. */
  get failure() {
    const failures = this.#wanted.map((place) => this.#failures.get(keyOf(place)));
    return failures.find(Boolean)?.message ?? null;
  }

  get isLoading() {
    return this.#requested.size > 0;
  }

  /**
   * Its square is fetched if need be.
   * @param {Mip} mip
   * @param {Point} point
   * @returns {number[] | undefined} Red, green, blue and alpha.
   */
  pixel(mip, { x, y }) {
    const place = { mip, column: Math.floor(x / SIDE), row: Math.floor(y / SIDE) };
    this.#pointedAt = [place];
    this.#requestMore();
    const square = this.square(place);
    if (!square) return undefined;
    const start = 4 * ((y % SIDE) * square.width + (x % SIDE));
    return [...square.pixels.subarray(start, start + 4)];
  }

  #requestMore() {
    for (const place of [...this.#pointedAt, ...this.#wanted]) {
      if (this.#requested.size >= MAX_REQUESTS) return;
      const key = keyOf(place);
      const hasJustFailed = Date.now() < (this.#failures.get(key)?.time ?? 0) + RETRY_TIME;
      const isSettled = this.square(place)?.version === this.#version || hasJustFailed;
      if (!isSettled && !this.#requested.has(key)) this.#request(place, key);
    }
  }

  /**
   * @param {Place} place
   * @param {string} key
   */
  async #request(place, key) {
    const version = this.#version;
    this.#requested.add(key);
    try {
      const square = await fetchSquare(this.#origin, this.size, place);
      this.#squares.set(key, { ...square, version });
      this.#failures.delete(key);
    } catch (failure) {
      const message = messageOf(failure);
      if (version === this.#version) this.#failures.set(key, { message, time: Date.now() });
    }
    const [oldest] = this.#squares.keys();
    if (this.#squares.size > MAX_SQUARES) this.#squares.delete(oldest);
    this.#requested.delete(key);
    this.#requestMore();
    this.#onChange();
  }
}
