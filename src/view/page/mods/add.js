// The dialog that puts textures into a mod.

/** @import {Named} from "../types.js" */
import { overview } from "../overview.js";
import { Choice } from "../parts/choice.js";
import { openDialog } from "../parts/dialog.js";
import { button, el, fill } from "../parts/dom.js";
import { startJob } from "../parts/job.js";
import { counted } from "../parts/words.js";
import { link } from "../route.js";

const FORMATS = [
  { value: "png", label: "PNG" },
  { value: "tga", label: "TGA" },
];
const MAX_NAMED = 6;

/** The mod that was added to last. */
let lastName = "";

/**
 * @param {Named[]} textures
 * @param {() => void} onAdded
 */
export function openAddDialog(textures, onAdded) {
  const { mods, work_folder } = overview;
  const name = el("input", { type: "text", required: true, maxLength: 100, spellcheck: false });
  name.value = lastName || freeName();
  const format = new Choice("Kind of picture", FORMATS, null, () => {});
  const chooseMod = (/** @type {string} */ chosen) => () => {
    name.value = chosen;
  };
  const known = mods.map((mod) => button(mod.name, chooseMod(mod.name), "small"));
  const outcome = el("div", {});
  const submit = el("button", { className: "primary" }, "Add");
  const close = button("Cancel", () => dialog.close());
  const footer = el("footer", {}, close, submit);
  const fields = el(
    "div",
    { className: "fields" },
    el("p", {}, named(textures)),
    el("label", { className: "field" }, "The mod's name", name),
    known.length > 0 && el("div", { className: "row wrap quiet" }, "Your mods:", ...known),
    el("div", { className: "field" }, "Paint them as", format.element),
    el(
      "p",
      { className: "quiet" },
      "Take TGA if your program loses the colour of transparent pixels.",
    ),
    el(
      "p",
      { className: "quiet" },
      "Your mods are in ",
      el("span", { className: "path" }, work_folder),
    ),
  );
  const form = el("form", {}, fields, outcome, footer);
  const dialog = openDialog(`Add ${counted(textures.length, "texture")} to a mod`, form);
  name.select();
  // While the job runs, closing would hide its warnings. It has a button that stops it.
  dialog.oncancel = (event) => footer.hidden && event.preventDefault();

  form.onsubmit = async (event) => {
    event.preventDefault();
    const job = startJob("add", {
      mod_name: name.value.trim(),
      format: format.value,
      textures: textures.map(({ group, gtex }) => ({ group, gtex })),
    });
    fill(outcome, job.element);
    fields.hidden = true;
    footer.hidden = true;
    const wasAdded = ((await job.done)?.summary.length ?? 0) > 0;
    fields.hidden = wasAdded;
    footer.hidden = false;
    if (!wasAdded) return name.focus();

    lastName = name.value.trim();
    onAdded();
    close.textContent = "Close";
    const next = el("a", { href: link("mods"), className: "button primary" }, "Go to my mods");
    submit.replaceWith(next);
    next.focus();
  };
}

/** @param {Named[]} textures */
function named(textures) {
  const names = textures.slice(0, MAX_NAMED).map((texture) => texture.label);
  const others = textures.length - names.length;
  return names.join(", ") + (others > 0 ? ` and ${others} more` : "");
}

function freeName() {
  const taken = new Set(overview.mods.map((mod) => mod.name.toLowerCase()));
  let name = "MyMod";
  for (let number = 2; taken.has(name.toLowerCase()); number++) name = `MyMod${number}`;
  return name;
}
