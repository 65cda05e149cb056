// What the item adds to the flat picture: its tint, its dye slots, its UV lines and a clicked place.

/** @import {LayerIndex, Point, Texture} from "../types.js" */
/** @import {View} from "../stage/stage.js" */
import { addressOf } from "../api.js";
import { el } from "../parts/dom.js";
import { recall, recallNumber, remember } from "../route.js";
import { ACCENT, onCanvas, pixelAt } from "../stage/draw.js";
import { Layers } from "../stage/layers.js";
import { itemQuery } from "./scene.js";

/** In CSS pixels. */
const MARK_RADIUS = 12;

export class Overlays {
  #lines = new Image();
  /** @type {{tinting: string, tinted: Layers, slots: Layers} | null} */
  #dyed = null;
  #texture;
  #onChange;
  #tint;
  #uv;

  /**
   * @param {Texture} texture
   * @param {() => void} onChange
   */
  constructor(texture, onChange) {
    /** @type {(key: string, text: string) => {box: HTMLInputElement, label: HTMLElement}} */
    const check = (key, text) => {
      const box = el("input", { type: "checkbox", checked: recall(key) !== null });
      box.onchange = () => {
        remember({ [key]: box.checked ? "on" : null });
        onChange();
      };
      return { box, label: el("label", { className: "check" }, box, text) };
    };
    this.#texture = texture;
    this.#onChange = onChange;
    this.#tint = check("tint", "Tint");
    this.#uv = check("uv", "UV lines");
    this.#lines.onload = onChange;
    this.elements = [this.#tint.label, this.#uv.label];
  }

  /** @param {Texture} texture */
  update(texture) {
    const dye = texture.item?.dye;
    this.#texture = texture;
    this.#tint.label.hidden = !dye || texture.layers.every(({ meaning }) => meaning !== "albedo");
    this.#uv.label.hidden = !texture.item?.has_mesh;
    if (!dye) {
      this.#dyed = null;
      return;
    }
    const { tinting } = dye;
    const tinted = { ...texture, tinting, version: texture.version + dye.version };
    const slots = { ...tinted, slots: "true" };
    if (this.#dyed?.tinting !== tinting) {
      this.#dyed = {
        tinting,
        tinted: new Layers(tinted, this.#onChange),
        slots: new Layers(slots, this.#onChange),
      };
      this.#onChange();
    }
    this.#dyed.tinted.update(tinted);
    this.#dyed.slots.update(slots);
  }

  /**
   * Null unless that layer is to be shown tinted.
   * @param {LayerIndex} index
   */
  tinted(index) {
    const isWanted = this.#tint.box.checked && this.#texture.layers[index].meaning === "albedo";
    return isWanted && this.#dyed ? this.#dyed.tinted.pyramid(index) : null;
  }

  /**
   * The name of the dye slot under the pointer, once that is known.
   * @param {View} view
   * @param {Point} pointed
   * @param {LayerIndex} index
   */
  slotAt(view, pointed, index) {
    const slots = this.#dyed?.slots.pyramid(index);
    const [number] = slots?.pixel(0, pixelAt(view, slots.size, pointed)) ?? [];
    return number === undefined
      ? null
      : (this.#texture.item?.dye?.slots[number - 1] ?? "No dye slot");
  }

  /** @param {View} view */
  draw(view) {
    const { context, size } = view;
    const whole = onCanvas(view, { x: 0, y: 0, ...size });
    if (this.#uv.box.checked && this.#texture.item?.has_mesh) {
      const address = addressOf("outlines", itemQuery(this.#texture));
      if (this.#lines.getAttribute("src") !== address) this.#lines.src = address;
      context.imageSmoothingEnabled = true;
      if (this.#lines.naturalWidth > 0) context.drawImage(this.#lines, ...whole);
    }
    const [u, v] = ["mark_u", "mark_v"].map(recallNumber);
    if (u === null || v === null) return;
    const [left, top, width, height] = whole;
    context.beginPath();
    context.arc(left + u * width, top + v * height, MARK_RADIUS * devicePixelRatio, 0, 2 * Math.PI);
    for (const [index, colour] of ["black", ACCENT].entries()) {
      context.strokeStyle = colour;
      context.lineWidth = (6 - 3 * index) * devicePixelRatio;
      context.stroke();
    }
  }
}
