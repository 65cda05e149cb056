// The textures that are ticked. They stay so through other searches and screens, and a reload.

/** @import {Named} from "../types.js" */

import { store, stored } from "../parts/stored.js";

/** @type {Map<string, Named>} */
const ticked = new Map(JSON.parse(stored("ticked") ?? "[]"));

function keep() {
  store("ticked", JSON.stringify([...ticked]));
}

/** @param {Named} texture */
export function keyOf({ group, gtex }) {
  return `${group}/${gtex}`;
}

export const selection = {
  /** @param {Named} texture */
  has: (texture) => ticked.has(keyOf(texture)),

  /** @param {Named} texture */
  toggle(texture) {
    if (!ticked.delete(keyOf(texture))) ticked.set(keyOf(texture), texture);
    keep();
  },

  clear() {
    ticked.clear();
    keep();
  },

  all: () => [...ticked.values()],
};
