// A texture against its namesake: with a slider, by flicking, or as a heat map.

/** @import {Layer, Point, Texture} from "../types.js" */
/** @import {Pyramid} from "../stage/pyramid.js" */
/** @import {View} from "../stage/stage.js" */
/** @import {Panel} from "./screen.js" */
import { Choice } from "../parts/choice.js";
import { button, el } from "../parts/dom.js";
import { onKey } from "../parts/keys.js";
import { banner, empty } from "../parts/states.js";
import { recall, remember } from "../route.js";
import { ACCENT, chooseMip, drawPainting } from "../stage/draw.js";
import { Layers } from "../stage/layers.js";
import { channelsOf, heatMap } from "../stage/paint.js";
import { Stage } from "../stage/stage.js";
import { Controls } from "./controls.js";
import { createReadout, shownMip } from "./readout.js";

const MODES = [
  { value: "slider", label: "Slider", key: "s" },
  { value: "flick", label: "Flick", key: "f" },
  { value: "heat", label: "Heat map", key: "h" },
];
const HEAT_LEGEND = "Black is equal. Blue differs a little, red more, and yellow most.";
const RESIZED = "The two differ in size, so every block was compressed anew, and differs a little.";
const NO_RED = "Red is left out, since the game does not use it.";

/**
 * @param {Texture} texture
 * @param {AbortSignal} signal
 * @param {Texture | null} other
 * @returns {Panel}
 */
export function comparePanel(texture, signal, other) {
  if (other) return new Comparison(texture, other, signal);
  const element = empty(
    "There is nothing to compare this with",
    "A mod's texture is compared with the game's of the same name, if there is one.",
  );
  return { element, update() {} };
}

class Comparison {
  #slider = el("input", { type: "range", step: "0.5", className: "divider", ariaLabel: "Divider" });
  #leftCaption = el("span", { className: "caption left" });
  #rightCaption = el("span", { className: "caption right" });
  #flickButton = button("Show the other (F)", () => this.#flick());
  #readout = createReadout();
  #trouble = banner("error");
  #showsTheirs = false;
  #stage;
  #controls;
  #mode;
  #ours;
  #theirs;
  #differences;
  #ourName;
  #theirName;

  /**
   * @param {Texture} texture
   * @param {Texture} other
   * @param {AbortSignal} signal
   */
  constructor(texture, other, signal) {
    const redraw = () => this.#stage.redraw();
    const { size, label } = texture;
    const pick = () => this.#mode.value === "flick" && this.#flick();
    this.#stage = new Stage({ size, label, draw: this.#draw.bind(this), pick }, signal);
    this.#controls = new Controls(texture, signal, redraw);
    this.#mode = new Choice("Way of comparing", MODES, recall("mode"), (mode) => {
      remember({ mode });
      redraw();
    });
    this.#ours = new Layers(texture, redraw);
    this.#theirs = new Layers(other, redraw);
    this.#differences = new Layers(differencesOf(texture, other), redraw);
    const haveOneName = texture.group.package_name === other.group.package_name;
    this.#ourName = haveOneName ? "This one" : texture.group.package_name;
    this.#theirName = haveOneName ? "The other" : other.group.package_name;
    this.#slider.oninput = redraw;
    onKey(signal, ({ key }) => {
      if (key === "f" && this.#mode.value === "flick") this.#flick();
      return this.#mode.press(key);
    });

    const captions = [this.#leftCaption, this.#rightCaption];
    this.#stage.element.append(this.#slider, ...captions, this.#trouble.element);
    this.#controls.element.prepend(this.#mode.element, this.#flickButton);
    const parts = [this.#controls.element, this.#stage.element, this.#readout.element];
    this.element = el("div", { className: "panel" }, ...parts);
  }

  /**
   * @param {Texture} texture
   * @param {Texture | null} other
   */
  update(texture, other) {
    this.#ours.update(texture);
    if (!other) return;
    this.#theirs.update(other);
    this.#differences.update(differencesOf(texture, other));
  }

  #flick() {
    this.#showsTheirs = !this.#showsTheirs;
    this.#stage.redraw();
  }

  /**
   * @param {View} view
   * @param {Point | null} pointed
   */
  #draw(view, pointed) {
    const mode = this.#mode.value;
    const ours = this.#ours.pyramid(this.#controls.layerIndex);
    const theirs = this.#theirs.pyramid(this.#controls.layerIndex);
    this.#slider.hidden = mode !== "slider" || !theirs;
    this.#flickButton.hidden = mode !== "flick";
    if (!ours || !theirs) {
      this.#caption("", "");
      return this.#trouble.say(`${this.#theirName} does not have this layer.`);
    }
    const heat = mode === "heat" ? this.#differences.pyramid(this.#controls.layerIndex) : null;
    const drawn = heat
      ? this.#drawHeat(view, heat, halvings(ours, theirs) !== 0)
      : this.#drawBoth(view, ours, theirs);
    const shapes = "The two differ in shape, so there is no heat map.";
    const failure = heat?.failure ?? ours.failure ?? theirs.failure;
    this.#trouble.say(failure ?? (mode === "heat" && !heat ? shapes : null));
    const ourMip = heat ? halvings(ours, heat) : (this.#controls.mip ?? 0);
    const theirMip = Math.max(0, Math.min(ourMip + halvings(theirs, ours), theirs.mipCount - 1));
    const readings = [
      { name: this.#ourName, pyramid: ours, mip: ourMip },
      { name: this.#theirName, pyramid: theirs, mip: theirMip },
    ];
    this.#readout.show(view, pointed, drawn, readings, this.#controls.channelNames);
  }

  /**
   * @param {View} view
   * @param {Pyramid} differences
   * @param {boolean} isResized
   */
  #drawHeat(view, differences, isResized) {
    const { channel, isNormalMap } = this.#controls;
    const heat = heatMap(differences, channel === null ? [0, 1, 2, 3] : [channel]);
    drawPainting(view, heat, chooseMip(view, heat, null));
    this.#caption(
      [HEAT_LEGEND, isResized && RESIZED, isNormalMap && NO_RED].filter(Boolean).join(" "),
      "",
    );
    return { ...shownMip(differences, 0), name: "Compared at" };
  }

  /**
   * Theirs is left of the divider. Flicking moves that from edge to edge, so both stay loaded.
   * @param {View} view
   * @param {Pyramid} ours
   * @param {Pyramid} theirs
   */
  #drawBoth(view, ours, theirs) {
    const { context } = view;
    const { swizzle, mip: fixed } = this.#controls;
    const ourPainting = channelsOf(ours, swizzle);
    const theirPainting = channelsOf(theirs, swizzle);
    const ourMip = chooseMip(view, ourPainting, fixed);
    const theirMip = chooseMip(view, theirPainting, ourMip + halvings(theirs, ours));
    const isSlider = this.#mode.value === "slider";
    const share = isSlider ? this.#slider.valueAsNumber / 100 : Number(this.#showsTheirs);
    const divider = Math.round(share * context.canvas.width);

    drawPainting(view, ourPainting, ourMip);
    context.save();
    context.beginPath();
    context.rect(0, 0, divider, context.canvas.height);
    context.clip();
    drawPainting(view, theirPainting, theirMip);
    context.restore();
    if (isSlider) {
      context.fillStyle = ACCENT;
      context.fillRect(divider, 0, 1, context.canvas.height);
      this.#caption(this.#theirName, this.#ourName);
    } else {
      this.#caption(this.#showsTheirs ? this.#theirName : this.#ourName, "");
    }
    return { ...shownMip(ours, ourMip), isLoading: ours.isLoading || theirs.isLoading };
  }

  /**
   * @param {string} left
   * @param {string} right
   */
  #caption(left, right) {
    this.#leftCaption.textContent = left;
    this.#rightCaption.textContent = right;
  }
}

/**
 * How often the first must be halved to be as wide as the second.
 * @param {{size: {width: number}}} from
 * @param {{size: {width: number}}} to
 */
function halvings(from, to) {
  return Math.round(Math.log2(from.size.width / to.size.width));
}

/**
 * Each layer has the size of the smaller of the two, or none if they differ in shape.
 * @param {Texture} texture
 * @param {Texture} other
 */
function differencesOf(texture, other) {
  /** @type {(ours: Layer, index: number) => Layer} */
  const smaller = (ours, index) => {
    const theirs = other.layers[index];
    if (!ours.size || !theirs?.size) return { ...ours, size: null };
    const hasOneShape =
      ours.size.width * theirs.size.height === ours.size.height * theirs.size.width;
    if (!hasOneShape) return { ...ours, size: null };
    return ours.size.width <= theirs.size.width ? ours : theirs;
  };
  const version = texture.version + other.version;
  return { ...texture, against: other.group.id, version, layers: texture.layers.map(smaller) };
}
