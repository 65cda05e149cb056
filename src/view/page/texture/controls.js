// The choice of a layer, a channel and a mip.

/** @import {Mip, Texture} from "../types.js" */
/** @import {Channel, Swizzle} from "../stage/paint.js" */
import { Choice } from "../parts/choice.js";
import { el, fill } from "../parts/dom.js";
import { onKey } from "../parts/keys.js";
import { sizeText } from "../parts/words.js";
import { recall, remember } from "../route.js";
import { mipSize } from "../stage/pyramid.js";
import { channelNames, LETTERS, layerChoice, surfaceChoice, usualSwizzle } from "./channels.js";

const CHANNELS = [
  { value: "all", label: "All", key: "c" },
  ...LETTERS.map((letter) => ({ value: letter, label: letter, key: letter.toLowerCase() })),
];

export class Controls {
  #texture;
  #layer;
  #channel;
  #surface;
  #mip = el("select", { ariaLabel: "Mip" });

  /**
   * @param {Texture} texture
   * @param {AbortSignal} signal
   * @param {() => void} onChange
   */
  constructor(texture, signal, onChange) {
    const relabelled = () => {
      this.#relabel();
      onChange();
    };
    this.#texture = texture;
    this.#layer = layerChoice(texture.layers, relabelled);
    this.#surface = surfaceChoice(texture, relabelled);
    this.#channel = new Choice("Channel", CHANNELS, recall("channel"), (channel) => {
      remember({ channel });
      onChange();
    });
    this.#mip.onchange = () => {
      remember({ mip: this.#mip.value || null });
      onChange();
    };
    onKey(signal, ({ key }) => this.#layer.press(key) || this.#channel.press(key));
    this.#relabel();
    this.element = el(
      "div",
      { className: "bar" },
      this.#layer.element,
      this.#channel.element,
      this.#mip,
      this.#surface.element,
    );
  }

  get layerIndex() {
    return Number(this.#layer.value);
  }

  get #currentLayer() {
    return this.#texture.layers[this.layerIndex];
  }

  /** @returns {Channel | null} Null for all. */
  get channel() {
    const channel = LETTERS.indexOf(this.#channel.value);
    return channel < 0 ? null : channel;
  }

  /** @returns {Swizzle} */
  get swizzle() {
    const { channel } = this;
    return channel === null ? usualSwizzle(this.#currentLayer) : [channel, channel, channel];
  }

  /** @returns {Mip | null} Null if it is to follow the zoom. */
  get mip() {
    return this.#mip.value === "" ? null : Number(this.#mip.value);
  }

  get isNormalMap() {
    return this.#currentLayer.meaning === "normal";
  }

  get channelNames() {
    return channelNames(this.#currentLayer, this.#surface.value === "skin");
  }

  #relabel() {
    this.#channel.relabel(["All", ...this.channelNames]);
    const { size, mip_count } = this.#currentLayer;
    const options = [el("option", { value: "" }, "Mip: by zoom")];
    for (let mip = 0; size && mip < mip_count; mip++) {
      const label = `Mip ${mip}: ${sizeText(mipSize(size, mip))}`;
      options.push(el("option", { value: String(mip) }, label));
    }
    fill(this.#mip, ...options);
    this.#mip.value = recall("mip") ?? "";
    if (this.#mip.selectedIndex < 0) this.#mip.value = "";
  }
}
