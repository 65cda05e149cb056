// The line under the picture: which mip is shown, and the values of the pixel under the pointer.

/** @import {Mip, Point, Size} from "../types.js" */
/** @import {Pyramid} from "../stage/pyramid.js" */
/** @import {View} from "../stage/stage.js" */
import { el, fill } from "../parts/dom.js";
import { sizeText } from "../parts/words.js";
import { markPixel, pixelAt } from "../stage/draw.js";
import { mipSize } from "../stage/pyramid.js";
import { LETTERS } from "./channels.js";

/** @typedef {{name?: string, pyramid: Pyramid, mip: Mip}} Reading */
/** @typedef {{name: string, size: Size, isLoading: boolean}} Shown */

const HINT = "Drag to move, and scroll to zoom. Point at a pixel to see its values.";

export function createReadout() {
  const element = el("footer", { className: "bar readout" });

  /**
   * @param {View} view
   * @param {Point | null} pointed
   * @param {Shown} drawn
   * @param {Reading[]} readings The first is that of the texture itself.
   * @param {string[]} channelNames
   */
  function show(view, pointed, { name, size: drawnSize, isLoading }, readings, channelNames) {
    const [{ pyramid, mip }] = readings;
    const size = mipSize(pyramid.size, mip);
    const className = isLoading ? "quiet busy" : "quiet";
    const shown = el("span", { className }, `${name}: ${sizeText(drawnSize)}`);
    element.ariaBusy = String(isLoading);
    if (!pointed) return fill(element, shown, el("span", { className: "quiet" }, HINT));

    const pixel = pixelAt(view, size, pointed);
    markPixel(view, size, pixel);
    const values = readings.map((reading) => valuesOf(view, pointed, reading, channelNames));
    fill(
      element,
      shown,
      el("span", { className: "place" }, `x ${pixel.x}, y ${pixel.y}`),
      ...values,
    );
  }

  return { element, show };
}

/**
 * @param {View} view
 * @param {Point} pointed
 * @param {Reading} reading
 * @param {string[]} channelNames
 */
function valuesOf(view, pointed, { name, pyramid, mip }, channelNames) {
  const pixel = pyramid.pixel(mip, pixelAt(view, mipSize(pyramid.size, mip), pointed)) ?? [];
  const values = pixel.map((value, channel) => {
    const label = name ? LETTERS[channel] : channelNames[channel];
    return el("span", { className: `value ${LETTERS[channel]}` }, label, el("b", {}, `${value}`));
  });
  return el("span", { className: "values" }, name && el("span", {}, name), ...values);
}

/**
 * @param {Pyramid} pyramid
 * @param {Mip} mip
 * @returns {Shown}
 */
export function shownMip(pyramid, mip) {
  return { name: `Mip ${mip}`, size: mipSize(pyramid.size, mip), isLoading: pyramid.isLoading };
}
