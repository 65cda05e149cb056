// The list of mods and sets to take textures from.

/** @import {Group} from "../types.js" */
import { el } from "../parts/dom.js";

/** @param {Group[]} groups */
export function filterOptions(groups) {
  const withRole = (/** @type {string} */ role) => groups.filter((group) => group.role === role);
  const sets = groups.filter((group) => group.is_set && group.role !== "reference");
  const sections = [
    { label: "Shown", options: packageOptions(withRole("shown")) },
    { label: "My mods", options: packageOptions(withRole("work")) },
    { label: "Installed mods", options: packageOptions(withRole("installed")) },
    { label: "Tile sets", options: sorted(sets.map((set) => [set.id, set.name])) },
  ];
  const filled = sections.filter(({ options }) => options.length > 0);
  return [
    el("option", { value: "" }, "All textures"),
    ...filled.map(({ label, options }) => el("optgroup", { label }, ...options)),
  ];
}

/**
 * The game comes first.
 * @param {Group[]} groups
 */
function packageOptions(groups) {
  return [true, false].flatMap((isOfTheGame) => {
    const ofOneKind = groups.filter((group) => group.is_of_the_game === isOfTheGame);
    return sorted([...new Map(ofOneKind.map((group) => [group.package_id, group.package_name]))]);
  });
}

/** @param {[number, string][]} entries */
function sorted(entries) {
  entries.sort(([, one], [, other]) => one.localeCompare(other, "en", { numeric: true }));
  return entries.map(([id, name]) => el("option", { value: String(id) }, name));
}
