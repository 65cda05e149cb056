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
  return {
    size: pyramid.size,
    mipCount: pyramid.mipCount,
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
 * How much two layers differ, at the size of the smaller. Null if they differ in shape.
 * @param {Pyramid} one
 * @param {Pyramid} other
 * @param {Channel[]} channels
 * @returns {Painting | null}
 */
export function heatMap(one, other, channels) {
  const [small, large] = one.size.width <= other.size.width ? [one, other] : [other, one];
  const halvings = Math.log2(large.size.width / small.size.width);
  const hasOneShape = small.size.height * 2 ** halvings === large.size.height;
  if (!Number.isInteger(halvings) || !hasOneShape) return null;
  /** @param {Place} place */
  const inLarge = (place) => ({ ...place, mip: place.mip + halvings });
  return {
    size: small.size,
    mipCount: small.mipCount,
    want(places) {
      small.want(places);
      large.want(places.map(inLarge));
    },
    picture(place) {
      const ours = small.square(place);
      const theirs = large.square(inLarge(place));
      if (!ours || !theirs) return undefined;
      return pictureOf(ours, [theirs, ...channels], (out, at) => {
        let most = 0;
        for (const channel of channels) {
          most = Math.max(most, Math.abs(ours.pixels[at + channel] - theirs.pixels[at + channel]));
        }
        out.set(HEAT[most], at);
      });
    },
  };
}
