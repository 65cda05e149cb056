// The list of mods and sets to take textures from.

/** @import {Group} from "../types.js" */
import { el } from "../parts/dom.js";

/** @param {Group[]} groups */
export function filterOptions(groups) {
  const shown = groups.filter((group) => group.role === "shown");
  const own = groups.filter((group) => group.role === "work");
  const sets = groups.filter((group) => group.is_set && group.role !== "reference");
  const sections = [
    { label: "Mods", options: packageOptions(shown) },
    { label: "My mods", options: packageOptions(own) },
    { label: "Tile sets", options: sets.map((set) => option(set.id, set.name)) },
  ];
  const filled = sections.filter(({ options }) => options.length > 0);
  return [
    el("option", { value: "" }, "All textures"),
    ...filled.map(({ label, options }) => el("optgroup", { label }, ...options)),
  ];
}

/** @param {Group[]} groups */
function packageOptions(groups) {
  const names = new Map(groups.map((group) => [group.package_id, group.package_name]));
  return [...names].map(([id, name]) => option(id, name));
}

/**
 * @param {number} id
 * @param {string} name
 */
function option(id, name) {
  return el("option", { value: String(id) }, name);
}
