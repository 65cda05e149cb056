// The layers together, under a light: on the item, or on a plain shape.

/** @import {Point, Texture} from "../types.js" */
/** @import {Scene} from "./scene.js" */
/** @import {Panel} from "./screen.js" */
import { latestOnly, messageOf } from "../api.js";
import { Choice } from "../parts/choice.js";
import { button, el, fill } from "../parts/dom.js";
import { onKey } from "../parts/keys.js";
import { banner, failure, loading } from "../parts/states.js";
import { recall, remember } from "../route.js";
import { surfaceChoice } from "./channels.js";
import { itemChoices, placeInPicture } from "./item.js";
import { Lamp } from "./lamp.js";
import { Material } from "./material.js";
import { Orbit } from "./orbit.js";
import { Scenes } from "./scene.js";

const ON_ITEM =
  "Drag to turn, drag with Shift to move, and scroll to zoom. " +
  "Click the item to find that place in the picture. This only approximates the game.";
const ADVICE =
  "Drag the light. A bump should be bright on the side that faces it. " +
  "This only approximates the game.";
const FLIPPED =
  "Green is flipped here, but not in your picture. If it looks right only now, " +
  "invert the green channel of your normal map.";

/**
 * @param {Texture} texture
 * @param {AbortSignal} signal
 * @param {Texture | null} _
 * @param {() => void} refresh
 * @returns {Panel}
 */
export function litPanel(texture, signal, _, refresh) {
  const canvas = el("canvas", { tabIndex: 0, role: "img", ariaLabel: `${texture.label}, lit` });
  try {
    return new LitPanel(new Material(canvas, texture), canvas, texture, signal, refresh);
  } catch (cause) {
    return { element: failure("This view cannot be shown", messageOf(cause)), update() {} };
  }
}

class LitPanel {
  #flip = el("input", { type: "checkbox", onchange: () => this.#draw() });
  #cutOut = el("input", { type: "checkbox", checked: true, onchange: () => this.#draw() });
  #tint = el("input", { type: "checkbox", checked: true, onchange: () => this.#fetch() });
  #tinting = el("label", { className: "check" }, this.#tint, "Tint");
  #fit = el(
    "div",
    { className: "zoom" },
    button("Fit", () => this.#orbit.reset()),
  );
  #lacking = banner("warning");
  #trouble = banner("error");
  #advice = el("footer", { className: "bar readout quiet" }, ADVICE);
  #cover = el("div", { className: "cover" }, loading("Loading the layers…"));
  #place = el("div", {});
  #scenes = new Scenes();
  #material;
  #texture;
  #lamp;
  #orbit;
  #shape;
  #surface;
  #choices;
  #receive;

  /**
   * @param {Material} material
   * @param {HTMLCanvasElement} canvas
   * @param {Texture} texture
   * @param {AbortSignal} signal
   * @param {() => void} refresh
   */
  constructor(material, canvas, texture, signal, refresh) {
    const draw = () => this.#draw();
    const isOn = () => material.scene.isItem;
    this.#material = material;
    this.#texture = texture;
    this.#lamp = new Lamp(canvas, signal, draw, () => !isOn());
    this.#orbit = new Orbit(canvas, { isOn, onMove: draw, onClick: (point) => this.#pick(point) });
    this.#surface = surfaceChoice(texture, draw);
    this.#choices = itemChoices(refresh);
    const shapes = [
      { value: "item", label: "Item", disabled: !texture.item?.has_mesh },
      { value: "plane", label: "Plane" },
      { value: "sphere", label: "Sphere" },
    ];
    this.#shape = new Choice("Shape", shapes, recall("shape"), (shape) => {
      remember({ shape });
      this.#fetch();
    });
    this.#receive = latestOnly(
      signal,
      (/** @type {Scene} */ scene) => this.#show(scene),
      (problem) => this.#settle(problem),
    );
    material.onRestored = draw;
    onKey(signal, (press) => {
      if (isOn() && press.key === "enter")
        this.#pick({ x: canvas.clientWidth / 2, y: canvas.clientHeight / 2 });
      return isOn() && (press.key === "enter" || this.#orbit.press(press));
    });
    const resizing = new ResizeObserver(draw);
    resizing.observe(canvas);
    signal.addEventListener("abort", () => {
      resizing.disconnect();
      material.release();
    });
    const flipping = el("label", { className: "check" }, this.#flip, "Flip green");
    const cutting = el("label", { className: "check" }, this.#cutOut, "Cut-outs");
    const controls = [
      this.#shape.element,
      this.#surface.element,
      flipping,
      cutting,
      this.#tinting,
      this.#choices.element,
    ];
    const overlays = [
      this.#lamp.element,
      this.#fit,
      this.#place,
      this.#cover,
      this.#trouble.element,
    ];
    this.element = el(
      "div",
      { className: "panel" },
      el("div", { className: "bar" }, ...controls),
      this.#lacking.element,
      el("div", { className: "stage lit" }, canvas, ...overlays),
      this.#advice,
    );
  }

  /** @param {Texture} texture */
  update(texture) {
    this.#texture = texture;
    this.#choices.update(texture);
    this.#tinting.hidden = !texture.item?.parts.some(({ layers: [albedo] }) => albedo?.dye);
    this.#fetch();
  }

  #fetch() {
    const wishes = { onItem: this.#shape.value === "item", isTinted: this.#tint.checked };
    this.#receive(this.#scenes.fetch(this.#texture, wishes));
  }

  /** @param {Scene} scene */
  #show(scene) {
    this.#material.upload(scene);
    if (scene.isItem) this.#orbit.frame(scene.surfaces.flatMap(({ mesh }) => mesh ?? []));
    this.#fit.hidden = !scene.isItem;
    this.#place.hidden = !scene.isItem;
    this.#lacking.say(lackOf(this.#texture) ?? (scene.problem || null));
    this.#settle(null);
    this.#draw();
  }

  /** @param {string | null} problem */
  #settle(problem) {
    this.#cover.hidden = true;
    this.#trouble.say(problem);
  }

  #lighting() {
    return {
      toLight: this.#lamp.shine(),
      camera: this.#orbit.camera,
      isSphere: this.#shape.value === "sphere",
      isSkin: this.#surface.value === "skin",
      flipsGreen: this.#flip.checked,
      hasCutOuts: this.#cutOut.checked,
    };
  }

  #draw() {
    const usual = this.#material.scene.isItem ? ON_ITEM : ADVICE;
    this.#advice.textContent = this.#flip.checked ? FLIPPED : usual;
    this.#material.draw(this.#lighting());
  }

  /** @param {Point} point */
  #pick(point) {
    const picked = this.#material.pick(this.#lighting(), point);
    const layers = picked?.part.layers.flatMap((layer) => layer ?? []) ?? [];
    const layer = layers.find(({ gtex }) => gtex === this.#texture.gtex) ?? layers[0];
    fill(this.#place, picked && layer && placeInPicture(layer, picked));
  }
}

/** @param {Texture} texture */
function lackOf({ layers }) {
  const names = layers.filter((layer) => layer.size === null).map((layer) => layer.name);
  if (names.length === 0) return null;
  return `This texture has no ${names.join(" or ")} layer, which is black in the game. A plain one stands in here.`;
}
