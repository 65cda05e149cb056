// The screen that lists the tile sets.

/** @import {Group, Screen} from "../types.js" */
import { overview } from "../overview.js";
import { el, fill, onlyOnChange } from "../parts/dom.js";
import { empty } from "../parts/states.js";
import { counted } from "../parts/words.js";
import { link } from "../route.js";

/** @returns {Screen} */
export function setListScreen() {
  const element = el("section", { className: "screen page" });
  const show = onlyOnChange((/** @type {Group[]} */ sets) => {
    const advice = "A mod's tile set is here once you have installed it.";
    if (sets.length === 0) return fill(element, empty("There are no tile sets here", advice));
    const about = "A tile set holds textures, cut into tiles, as the game reads them.";
    const heading = [el("h1", {}, "Tile sets"), el("p", { className: "quiet" }, about)];
    fill(element, el("div", { className: "column" }, ...heading, ...sets.map(setLink)));
  });
  const isListed = (/** @type {Group} */ group) => group.is_set && group.role !== "reference";
  return { element, refresh: () => show(overview.groups.filter(isListed)) };
}

/** @param {Group} set */
function setLink({ id, name, package_name, texture_count, path }) {
  return el(
    "a",
    { href: link("set", { group: id }), className: "box row", title: path },
    el("strong", { className: "grow" }, name),
    el("span", { className: "quiet" }, `${package_name} · ${counted(texture_count, "texture")}`),
  );
}
