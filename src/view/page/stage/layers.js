// The layers of a texture or an atlas. Only the one that is on show keeps its pixels.

/** @import {Id, Layer, LayerIndex} from "../types.js" */
import { Pyramid } from "./pyramid.js";

/** @typedef {{group: {id: Id}, gtex?: string, against?: Id, tinting?: string, slots?: string, version: Id, layers: Layer[]}} Layered */

export class Layers {
  /** @type {{index: LayerIndex, pyramid: Pyramid} | null} */
  #open = null;
  #owner;
  #onChange;

  /**
   * @param {Layered} owner
   * @param {() => void} onChange
   */
  constructor(owner, onChange) {
    this.#owner = owner;
    this.#onChange = onChange;
  }

  /** @param {Layered} owner The same, with layers of the same sizes. */
  update(owner) {
    this.#owner = owner;
    this.#open?.pyramid.moveOnTo(owner.version);
  }

  /**
   * Null if there is no such layer.
   * @param {LayerIndex} index
   */
  pyramid(index) {
    if (this.#open?.index === index) return this.#open.pyramid;
    const { group, gtex, against, tinting, slots, version, layers } = this.#owner;
    const size = layers[index]?.size;
    if (!size) return null;
    this.#open?.pyramid.want([]);
    const origin = { group: group.id, gtex, against, tinting, slots, layer: index };
    const shape = { size, mipCount: layers[index].mip_count, version };
    this.#open = { index, pyramid: new Pyramid(origin, shape, this.#onChange) };
    return this.#open.pyramid;
  }
}
