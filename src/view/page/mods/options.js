// A mod's options, each with the textures that differ in it.

/** @import {Mod, ModOption} from "../types.js" */
import { button, el } from "../parts/dom.js";
import { thumbnailLink } from "../parts/thumbnail.js";
import { take } from "./steps.js";

/** @param {Mod} mod */
export function optionsOf(mod) {
  if (mod.options.length === 0) return [];
  const tiles = mod.options.map((option) => optionTile(mod, option));
  return [
    el("h3", { className: "options" }, "Options"),
    el("div", { className: "tiles" }, ...tiles),
  ];
}

/**
 * @param {Mod} mod
 * @param {ModOption} option
 */
function optionTile(mod, { name, textures }) {
  const pack = (/** @type {boolean} */ install) =>
    take(mod, { step: "pack", install, option: name });
  const isInstalled = mod.standing?.installed_option === name;
  const buttons = el(
    "div",
    { className: "row offers" },
    button("Install this option", () => pack(true), "small"),
    button("Pack this option", () => pack(false), "small"),
  );
  return el(
    "div",
    { className: "option", role: "group", ariaLabel: `Option ${name}` },
    el(
      "div",
      { className: "row" },
      el("strong", {}, name),
      isInstalled && el("span", { className: "badge" }, "Installed"),
    ),
    el(
      "div",
      { className: "row wrap offers" },
      ...textures.map((texture) => thumbnailLink(texture)),
    ),
    mod.is_in_work && buttons,
  );
}
