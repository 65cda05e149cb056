// A set's atlas, with its textures' outlines and its grid of tiles.

/** @import {LayerIndex, Mip, Outline, Pixels, Point, Size, TileSet} from "../types.js" */
/** @import {View} from "../stage/stage.js" */
import { el } from "../parts/dom.js";
import { onKey } from "../parts/keys.js";
import { banner } from "../parts/states.js";
import { ACCENT, chooseMip, drawPainting, onCanvas } from "../stage/draw.js";
import { Layers } from "../stage/layers.js";
import { channelsOf } from "../stage/paint.js";
import { Stage } from "../stage/stage.js";
import { layerChoice, usualSwizzle } from "../texture/channels.js";

/** @typedef {{layer: LayerIndex, level: Mip, column: number, row: number}} TilePlace */

/** @type {Pixels} */
const LEAST_GRID_CELL = 12;
/** @type {Pixels} */
const LEAST_LABELLED_WIDTH = 90;
/** @type {Pixels} */
const LABEL_HEIGHT = 18;

export class Atlas {
  #outlines = el("input", { type: "checkbox", checked: true });
  #grid = el("input", { type: "checkbox", checked: true });
  #status = el("footer", { className: "bar readout quiet" });
  #trouble = banner("error");
  /** The level that was drawn last. */
  #level = 0;
  /** @type {TilePlace | null} */
  #picked = null;
  /** @type {Point | null} */
  #pickedPoint = null;
  #set;
  #stage;
  #layers;
  #layer;

  /**
   * @param {TileSet} set
   * @param {AbortSignal} signal
   * @param {(tile: TilePlace, texture: Outline | undefined) => void} onPick
   */
  constructor(set, signal, onPick) {
    const redraw = () => this.#stage.redraw();
    /** @param {Point | null} point */
    const pick = (point) => {
      this.#pickedPoint = point;
      this.#picked = point && this.#tileAt(point);
      if (point && this.#picked) onPick(this.#picked, this.#textureAt(point));
      redraw();
    };
    const content = { size: set.size, label: "The atlas", draw: this.#draw.bind(this), pick };
    this.#set = set;
    this.#stage = new Stage(content, signal);
    this.#layers = new Layers(set, redraw);
    this.#layer = layerChoice(set.layers, () => pick(this.#pickedPoint));
    this.#outlines.onchange = redraw;
    this.#grid.onchange = redraw;
    onKey(signal, ({ key }) => this.#layer.press(key));

    this.#stage.element.append(this.#trouble.element);
    const controls = el(
      "div",
      { className: "bar" },
      this.#layer.element,
      el("label", { className: "check" }, this.#outlines, "Outlines"),
      el("label", { className: "check" }, this.#grid, "Tile grid"),
    );
    this.element = el("div", { className: "panel" }, controls, this.#stage.element, this.#status);
  }

  /** @param {TileSet} set The same, with an atlas of the same size. */
  update(set) {
    this.#set = set;
    this.#layers.update(set);
    this.#stage.redraw();
  }

  /**
   * How much of level 0 a tile of that level covers.
   * @param {Mip} level
   * @returns {Size}
   */
  #cell(level) {
    const { width, height } = this.#set.tile;
    return { width: width * 2 ** level, height: height * 2 ** level };
  }

  /**
   * @param {Point} point
   * @returns {TilePlace}
   */
  #tileAt({ x, y }) {
    const { width, height } = this.#cell(this.#level);
    const layer = Number(this.#layer.value);
    return {
      layer,
      level: this.#level,
      column: Math.floor(x / width),
      row: Math.floor(y / height),
    };
  }

  /** @param {Point} point */
  #textureAt({ x, y }) {
    return this.#set.textures.find(
      ({ area }) =>
        x >= area.x && y >= area.y && x < area.x + area.width && y < area.y + area.height,
    );
  }

  /**
   * @param {View} view
   * @param {Point | null} pointed
   */
  #draw(view, pointed) {
    const layer = Number(this.#layer.value);
    const pyramid = this.#layers.pyramid(layer);
    if (!pyramid) return;
    const painting = channelsOf(pyramid, usualSwizzle(this.#set.layers[layer]));
    this.#level = chooseMip(view, painting, null);
    drawPainting(view, painting, this.#level);
    if (this.#grid.checked) this.#drawGrid(view);
    if (this.#outlines.checked) this.#drawOutlines(view);
    if (this.#picked) this.#markTile(view, this.#picked);
    this.#trouble.say(pyramid.failure);
    const texture = pointed && this.#textureAt(pointed);
    const about = texture ? texture.label : "Click a tile to see where it is stored.";
    this.#status.textContent = `Level ${this.#level} · ${about}`;
    this.#status.ariaBusy = String(pyramid.isLoading);
  }

  /** @param {View} view */
  #drawGrid(view) {
    const { context, scale } = view;
    const cell = this.#cell(this.#level);
    const across = cell.width * scale;
    const down = cell.height * scale;
    if (Math.min(across, down) < LEAST_GRID_CELL) return;
    const [left, top, width, height] = onCanvas(view, { x: 0, y: 0, ...view.size });
    const right = Math.min(left + width, context.canvas.width);
    const bottom = Math.min(top + height, context.canvas.height);
    context.fillStyle = "#ffffff30";
    for (let x = left < 0 ? left % across : left; x < right; x += across) {
      context.fillRect(Math.round(x), Math.max(top, 0), 1, bottom - Math.max(top, 0));
    }
    for (let y = top < 0 ? top % down : top; y < bottom; y += down) {
      context.fillRect(Math.max(left, 0), Math.round(y), right - Math.max(left, 0), 1);
    }
  }

  /** @param {View} view */
  #drawOutlines(view) {
    const { context } = view;
    const labelHeight = LABEL_HEIGHT * devicePixelRatio;
    context.strokeStyle = ACCENT;
    context.font = `${0.66 * labelHeight}px system-ui, sans-serif`;
    context.textBaseline = "middle";
    for (const { area, label } of this.#set.textures) {
      const [x, y, width, height] = onCanvas(view, area);
      const isBeyond = x > context.canvas.width || y > context.canvas.height;
      if (isBeyond || x + width < 0 || y + height < 0) continue;
      context.strokeRect(x + 0.5, y + 0.5, width - 1, height - 1);
      if (width < LEAST_LABELLED_WIDTH * devicePixelRatio || height < 2 * labelHeight) continue;
      context.save();
      context.beginPath();
      context.rect(
        x + 1,
        y + 1,
        Math.min(context.measureText(label).width + 10, width - 2),
        labelHeight,
      );
      context.clip();
      context.fillStyle = "#000000b0";
      context.fill();
      context.fillStyle = "#ffffff";
      context.fillText(label, x + 6, y + 1 + labelHeight / 2);
      context.restore();
    }
  }

  /**
   * @param {View} view
   * @param {TilePlace} tile
   */
  #markTile(view, { level, column, row }) {
    const cell = this.#cell(level);
    view.context.strokeStyle = "#ffffff";
    view.context.lineWidth = 2;
    const area = { x: column * cell.width, y: row * cell.height, ...cell };
    view.context.strokeRect(...onCanvas(view, area));
  }
}
