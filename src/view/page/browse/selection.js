// The textures that are ticked. They stay so through other searches and screens.

/** @import {Named} from "../types.js" */

/** @type {Map<string, Named>} */
const ticked = new Map();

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
  },

  clear: () => ticked.clear(),

  all: () => [...ticked.values()],
};
