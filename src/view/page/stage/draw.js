// Draws the part of a painting that is in view, and asks for nothing else.

/** @import {Mip, Pixels, Point, Rect, Size} from "../types.js" */
/** @import {Painting} from "./paint.js" */
/** @import {Place} from "./pyramid.js" */
/** @import {View} from "./stage.js" */
import { MAX_SQUARES, mipSize, SIDE } from "./pyramid.js";

export const ACCENT = "#e3b45f";
const NOT_THERE_YET = "#202226";
/** How many coarser mips may stand in for one that has not come yet. */
const STAND_INS = 4;
/** @type {Pixels} */
const LEAST_MARKED_PIXEL = 6;

/**
 * The squares of a mip that are in view, as ranges whose ends are left out.
 * @param {View} view
 * @param {Size} size That of the mip.
 */
function rangesInView({ context, left, top, scale, size: whole }, size) {
  /** @type {(start: Pixels, shown: Pixels, inMip: Pixels, onCanvas: Pixels) => number[]} */
  const range = (start, shown, inMip, onCanvas) => {
    const side = (SIDE * shown) / inMip;
    const first = Math.max(0, Math.floor(-start / side));
    const end = Math.min(Math.ceil(inMip / SIDE), Math.ceil((onCanvas - start) / side));
    return [first, Math.max(first, end)];
  };
  const [firstColumn, endColumn] = range(
    left,
    whole.width * scale,
    size.width,
    context.canvas.width,
  );
  const [firstRow, endRow] = range(top, whole.height * scale, size.height, context.canvas.height);
  const count = (endColumn - firstColumn) * (endRow - firstRow);
  return { firstColumn, endColumn, firstRow, endRow, count };
}

/**
 * None if they are too many to hold.
 * @param {View} view
 * @param {Painting} painting
 * @param {Mip} mip
 */
function placesInView(view, painting, mip) {
  const ranges = rangesInView(view, mipSize(painting.size, mip));
  /** @type {Place[]} */
  const places = [];
  if (ranges.count > MAX_SQUARES) return places;
  for (let row = ranges.firstRow; row < ranges.endRow; row++) {
    for (let column = ranges.firstColumn; column < ranges.endColumn; column++) {
      places.push({ mip, column, row });
    }
  }
  return places;
}

/**
 * @param {View} view
 * @param {Painting} painting
 * @param {Mip | null} fixed By default, the coarsest that is as fine as the screen.
 * @returns {Mip}
 */
export function chooseMip(view, painting, fixed) {
  const shrinking = painting.size.width / (view.size.width * view.scale);
  const last = painting.mipCount - 1;
  const fitting = (painting.isAveraged ? Math.floor : Math.ceil)(Math.log2(shrinking));
  let mip = Math.max(0, Math.min(fixed ?? fitting, last));
  while (mip < last && rangesInView(view, mipSize(painting.size, mip)).count > MAX_SQUARES) mip++;
  return mip;
}

/**
 * Where an area is on the canvas. The edges are rounded, so that neighbours leave no seam.
 * @param {View} view
 * @param {Rect} area
 * @param {Size} [whole] What `area` is a part of. It is stretched over the content.
 * @returns {[Pixels, Pixels, Pixels, Pixels]}
 */
export function onCanvas(view, area, whole = view.size) {
  const across = (view.size.width * view.scale) / whole.width;
  const down = (view.size.height * view.scale) / whole.height;
  const left = Math.round(view.left + area.x * across);
  const top = Math.round(view.top + area.y * down);
  const right = Math.round(view.left + (area.x + area.width) * across);
  const bottom = Math.round(view.top + (area.y + area.height) * down);
  return [left, top, right - left, bottom - top];
}

/**
 * @param {View} view
 * @param {Painting} painting
 * @param {Mip} mip
 */
export function drawPainting(view, painting, mip) {
  const places = placesInView(view, painting, mip);
  painting.want(places);
  view.context.fillStyle = NOT_THERE_YET;
  view.context.fillRect(...onCanvas(view, { x: 0, y: 0, ...view.size }));
  if (painting.isAveraged && !places.every(painting.picture)) {
    const coarsest = Math.min(mip + STAND_INS, painting.mipCount - 1);
    for (let coarser = coarsest; coarser > mip; coarser--) {
      drawSquares(view, painting, placesInView(view, painting, coarser));
    }
  }
  drawSquares(view, painting, places);
}

/**
 * @param {View} view
 * @param {Painting} painting
 * @param {Place[]} places
 */
function drawSquares(view, painting, places) {
  for (const place of places) {
    const picture = painting.picture(place);
    if (!picture) continue;
    const { width, height } = picture;
    const area = { x: place.column * SIDE, y: place.row * SIDE, width, height };
    const target = onCanvas(view, area, mipSize(painting.size, place.mip));
    const [, , shownWidth] = target;
    view.context.imageSmoothingEnabled = painting.isAveraged && shownWidth < 1.5 * width;
    view.context.imageSmoothingQuality = "high";
    view.context.drawImage(picture, ...target);
  }
}

/**
 * The pixel, of something of that size, that lies under a point of the content.
 * @param {View} view
 * @param {Size} size
 * @param {Point} point
 * @returns {Point}
 */
export function pixelAt(view, size, point) {
  return {
    x: Math.floor((point.x * size.width) / view.size.width),
    y: Math.floor((point.y * size.height) / view.size.height),
  };
}

/**
 * Outlines a pixel, if it is large enough to see.
 * @param {View} view
 * @param {Size} size
 * @param {Point} pixel
 */
export function markPixel(view, size, pixel) {
  const target = onCanvas(view, { ...pixel, width: 1, height: 1 }, size);
  const [, , width] = target;
  if (width < LEAST_MARKED_PIXEL) return;
  view.context.strokeStyle = ACCENT;
  view.context.lineWidth = 2;
  view.context.strokeRect(...target);
}
