// A texture against its namesake: with a slider, by flicking, or as a heat map.

/** @import {Mip, Point, Texture} from "../types.js" */
/** @import {Pyramid} from "../stage/pyramid.js" */
/** @import {View} from "../stage/stage.js" */
/** @import {Panel} from "./screen.js" */
import { Choice } from "../parts/choice.js";
import { button, el, onShortcut } from "../parts/dom.js";
import { banner, empty } from "../parts/states.js";
import { recall, remember } from "../route.js";
import { ACCENT, chooseMip, drawPainting } from "../stage/draw.js";
import { Layers } from "../stage/layers.js";
import { channelsOf, heatMap } from "../stage/paint.js";
import { Stage } from "../stage/stage.js";
import { Controls } from "./controls.js";
import { createReadout } from "./readout.js";

const MODES = [
  { value: "slider", label: "Slider", key: "s" },
  { value: "flick", label: "Flick", key: "f" },
  { value: "heat", label: "Heat map", key: "h" },
];
const HEAT_LEGEND = "Black is equal. Blue differs a little, red more, and yellow most.";
const MIP_CAVEAT = "Smaller mips, like this one, can differ where nothing was painted.";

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
    "To compare with anything else, start the viewer with --against.",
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
    const haveOneName = texture.group.package_name === other.group.package_name;
    this.#ourName = haveOneName ? "This one" : texture.group.package_name;
    this.#theirName = haveOneName ? "The other" : other.group.package_name;
    this.#slider.oninput = redraw;
    onShortcut(signal, (key) => {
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
    if (other) this.#theirs.update(other);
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
    const heat = mode === "heat" ? this.#drawHeat(view, ours, theirs) : null;
    const [ourMip, theirMip] = heat ?? this.#drawBoth(view, ours, theirs);
    const shapes = "The two differ in shape, so there is no heat map.";
    this.#trouble.say(ours.failure ?? theirs.failure ?? (mode === "heat" && !heat ? shapes : null));
    const readings = [
      { name: this.#ourName, pyramid: ours, mip: ourMip },
      { name: this.#theirName, pyramid: theirs, mip: theirMip },
    ];
    this.#readout.show(view, pointed, readings, this.#controls.channelNames);
  }

  /**
   * @param {View} view
   * @param {Pyramid} ours
   * @param {Pyramid} theirs
   * @returns {Mip[] | null} Those of ours and of theirs that are compared.
   */
  #drawHeat(view, ours, theirs) {
    const { channel, mip: fixed } = this.#controls;
    const heat = heatMap(ours, theirs, channel === null ? [0, 1, 2, 3] : [channel]);
    if (!heat) return null;
    // Mips are made anew from a picture, so only the finest tells what was painted.
    const mip = chooseMip(view, heat, (fixed ?? 0) - halvings(ours, heat));
    drawPainting(view, heat, mip);
    this.#caption(mip === 0 ? HEAT_LEGEND : `${HEAT_LEGEND} ${MIP_CAVEAT}`, "");
    return [ours, theirs].map((pyramid) => mip + halvings(pyramid, heat));
  }

  /**
   * Theirs is left of the divider. Flicking moves that from edge to edge, so both stay loaded.
   * @param {View} view
   * @param {Pyramid} ours
   * @param {Pyramid} theirs
   * @returns {Mip[]}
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
    return [ourMip, theirMip];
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
