// The screen of the user's own mods: where their pictures are, and packing them.

/** @import {Mod, Screen} from "../types.js" */
import { groupOf, overview } from "../overview.js";
import { button, el, fill, onlyOnChange } from "../parts/dom.js";
import { startJob } from "../parts/job.js";
import { empty, note } from "../parts/states.js";
import { counted } from "../parts/words.js";
import { link } from "../route.js";

/**
 * Each mod's buttons and last job, by its name. They outlast a visit to another screen.
 * @type {Map<string, HTMLElement>}
 */
const packers = new Map();

/** @returns {Screen} */
export function modsScreen() {
  const element = el("section", { className: "screen page" });
  const show = onlyOnChange(() => {
    const { mods, work_folder } = overview;
    const folder = el("span", { className: "path" }, work_folder);
    if (mods.length === 0) {
      const advice = "Tick some textures and choose “Add to a mod”, to get pictures to paint.";
      const place = el("span", {}, "Your mods will be in ", folder);
      const start = el(
        "a",
        { href: link("textures"), className: "button primary" },
        "Find a texture",
      );
      return fill(element, empty("You have no mods yet", advice, place, start));
    }
    const about = el("p", { className: "quiet" }, "They are in ", folder);
    const boxes = mods.map(modBox);
    fill(element, el("div", { className: "column" }, el("h1", {}, "My mods"), about, ...boxes));
  });
  return { element, refresh: () => show([overview.mods, overview.groups]) };
}

/** @param {Mod} mod */
function modBox({ name, picture_folders, groups: ids }) {
  const groups = ids.flatMap((id) => groupOf(id) ?? []);
  const count = groups.reduce((sum, group) => sum + group.texture_count, 0);
  const href = link("textures", { from: groups[0]?.package_id });
  const textures = count > 0 && el("a", { href }, `Show its ${counted(count, "texture")}`);
  return el(
    "article",
    { className: "box", ariaLabel: name },
    el("div", { className: "row" }, el("h2", { className: "grow" }, name), textures),
    picture_folders.length > 0 && el("p", { className: "quiet" }, "The pictures to paint are in:"),
    ...picture_folders.map(folderRow),
    ...groups.map(({ problem }) => problem && note("error", problem)),
    packerOf(name),
  );
}

/** @param {string} folder */
function folderRow(folder) {
  const copy = button("Copy", () => copyText(folder, copy), "small");
  return el("div", { className: "row" }, el("span", { className: "path grow" }, folder), copy);
}

/**
 * @param {string} text
 * @param {HTMLElement} label Tells how it went.
 */
async function copyText(text, label) {
  const copying = navigator.clipboard.writeText(text);
  label.textContent = await copying.then(
    () => "Copied",
    () => "Not allowed",
  );
}

/** @param {string} name */
function packerOf(name) {
  const known = packers.get(name);
  if (known) return known;
  const outcome = el("div", {});
  /** @param {boolean} install */
  async function pack(install) {
    const job = startJob("pack", { mod_name: name, install });
    fill(outcome, job.element);
    buttons.disabled = true;
    await job.done;
    buttons.disabled = false;
  }
  const buttons = el(
    "fieldset",
    { className: "row actions" },
    button("Pack and install", () => pack(true), "primary"),
    button("Only pack", () => pack(false)),
  );
  const packer = el("div", {}, buttons, outcome);
  packers.set(name, packer);
  return packer;
}
