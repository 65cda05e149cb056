// From a square's numbers to what is seen. That is always opaque, since alpha is data.

/** @import {Size} from "../types.js" */
/** @import {Place, Pyramid, Square} from "./pyramid.js" */
import { el } from "../parts/dom.js";

/** @typedef {number} Channel 0 to 3, for red, green, blue and alpha. */
/** @typedef {[Channel, Channel, Channel]} Swizzle What is shown as red, green and blue. */

/**
 * Something that can be drawn on a stage.
 * @typedef {object} Painting
 * @property {Size} size
 * @property {number} mipCount
 * @property {boolean} isAveraged Whether it may be drawn smaller than it is, which blurs it.
 * @property {(places: Place[]) => void} want
 * @property {(place: Place) => HTMLCanvasElement | undefined} picture
 */

/** @type {WeakMap<Square, {recipe: unknown[], canvas: HTMLCanvasElement}>} */
const painted = new WeakMap();

/**
 * The picture of a square, which is painted anew only if its recipe has changed.
 * @param {Square} square
 * @param {unknown[]} recipe All that decides it, besides the square.
 * @param {(out: Uint8ClampedArray, at: number) => void} paintPixel Sets red, green and blue.
 */
function pictureOf(square, recipe, paintPixel) {
  const known = painted.get(square);
  const isCurrent = known?.recipe.length === recipe.length;
  if (isCurrent && recipe.every((part, index) => part === known.recipe[index])) return known.canvas;

  const { width, height } = square;
  const image = new ImageData(width, height);
  image.data.fill(255);
  for (let at = 0; at < image.data.length; at += 4) paintPixel(image.data, at);
  const canvas = known?.canvas ?? el("canvas", { width, height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  painted.set(square, { recipe, canvas });
  return canvas;
}

/**
 * @param {Pyramid} pyramid
 * @param {Swizzle} swizzle
 * @returns {Painting}
 */
export function channelsOf(pyramid, swizzle) {
  const [red, green, blue] = swizzle;
  /** @param {Square} square */
  const paint = (square) =>
    pictureOf(square, swizzle, (out, at) => {
      out[at] = square.pixels[at + red];
      out[at + 1] = square.pixels[at + green];
      out[at + 2] = square.pixels[at + blue];
    });
  return paintingOf(pyramid, true, paint);
}

/**
 * @param {Pyramid} pyramid
 * @param {boolean} isAveraged
 * @param {(square: Square) => HTMLCanvasElement} paint
 * @returns {Painting}
 */
function paintingOf(pyramid, isAveraged, paint) {
  return {
    size: pyramid.size,
    mipCount: pyramid.mipCount,
    isAveraged,
    want: (places) => pyramid.want(places),
    picture(place) {
      const square = pyramid.square(place);
      return square && paint(square);
    },
  };
}

/** By how much two values differ: black, and then from blue through red to yellow. */
const HEAT = Array.from({ length: 256 }, (_, difference) => {
  if (difference === 0) return [0, 0, 0];
  const heat = Math.min(1, Math.sqrt(difference / 128));
  return [510 * heat, 510 * (heat - 0.5), 200 - 400 * heat];
});

/**
 * @param {Pyramid} differences
 * @param {Channel[]} channels
 */
export function heatMap(differences, channels) {
  /** @param {Square} square */
  const paint = (square) =>
    pictureOf(square, channels, (out, at) => {
      let most = 0;
      for (const channel of channels) most = Math.max(most, square.pixels[at + channel]);
      out.set(HEAT[most], at);
    });
  return paintingOf(differences, false, paint);
}
