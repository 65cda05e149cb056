// The layers together, under a light.

/** @import {Texture} from "../types.js" */
/** @import {Image} from "./material.js" */
/** @import {Panel} from "./screen.js" */
import { latestOnly, messageOf } from "../api.js";
import { Choice } from "../parts/choice.js";
import { el } from "../parts/dom.js";
import { banner, failure, loading } from "../parts/states.js";
import { recall, remember } from "../route.js";
import { surfaceChoice } from "./channels.js";
import { Lamp } from "./lamp.js";
import { fetchImages, Material } from "./material.js";

const SHAPES = [
  { value: "plane", label: "Plane" },
  { value: "sphere", label: "Sphere" },
];
const ADVICE =
  "Drag the light. A bump should be bright on the side that faces it. " +
  "This only approximates the game.";
const FLIPPED =
  "Green is flipped here, but not in your picture. If it looks right only now, " +
  "invert the green channel of your normal map.";

/**
 * @param {Texture} texture
 * @param {AbortSignal} signal
 * @returns {Panel}
 */
export function litPanel(texture, signal) {
  const canvas = el("canvas", { tabIndex: 0, role: "img", ariaLabel: `${texture.label}, lit` });
  try {
    return panelWith(new Material(canvas, texture.size), canvas, texture, signal);
  } catch (cause) {
    return { element: failure("This view cannot be shown", messageOf(cause)), update() {} };
  }
}

/**
 * @param {Material} material
 * @param {HTMLCanvasElement} canvas
 * @param {Texture} texture
 * @param {AbortSignal} signal
 * @returns {Panel}
 */
function panelWith(material, canvas, texture, signal) {
  const lamp = new Lamp(canvas, signal, draw);
  const surface = surfaceChoice(texture, draw);
  const shape = new Choice("Shape", SHAPES, recall("shape"), (value) => {
    remember({ shape: value });
    draw();
  });
  const flip = el("input", { type: "checkbox", onchange: draw });
  const cutOut = el("input", { type: "checkbox", checked: true, onchange: draw });
  const lacking = banner("warning");
  const advice = el("footer", { className: "bar readout quiet" }, ADVICE);
  const cover = el("div", { className: "cover" }, loading("Loading the layers…"));
  const trouble = banner("error");
  let version = -1;

  function draw() {
    advice.textContent = flip.checked ? FLIPPED : ADVICE;
    material.draw({
      toLight: lamp.shine(),
      isSphere: shape.value === "sphere",
      isSkin: surface.value === "skin",
      flipsGreen: flip.checked,
      hasCutOuts: cutOut.checked,
    });
  }

  /** @param {Image[]} images */
  function show(images) {
    material.upload(images);
    settle(null);
    draw();
  }

  /** @param {string | null} problem */
  function settle(problem) {
    cover.hidden = true;
    trouble.say(problem);
  }

  material.onRestored = draw;
  const receive = latestOnly(signal, show, settle);
  const resizing = new ResizeObserver(draw);
  resizing.observe(canvas);
  signal.addEventListener("abort", () => {
    resizing.disconnect();
    material.release();
  });

  const flipping = el("label", { className: "check" }, flip, "Flip green");
  const cutting = el("label", { className: "check" }, cutOut, "Cut-outs");
  lacking.say(lackOf(texture));
  const element = el(
    "div",
    { className: "panel" },
    el("div", { className: "bar" }, shape.element, surface.element, flipping, cutting),
    lacking.element,
    el("div", { className: "stage lit" }, canvas, lamp.element, cover, trouble.element),
    advice,
  );
  /** @param {Texture} now */
  const update = (now) => {
    if (now.version !== version) receive(fetchImages(now));
    version = now.version;
  };
  return { element, update };
}

/** @param {Texture} texture */
function lackOf({ layers }) {
  const names = layers.filter((layer) => layer.size === null).map((layer) => layer.name);
  if (names.length === 0) return null;
  return `This texture has no ${names.join(" or ")} layer, which is black in the game. A plain one stands in here.`;
}
