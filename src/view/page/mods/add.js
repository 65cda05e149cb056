// The dialog that puts textures into a mod.

/** @import {Named} from "../types.js" */
import { messageOf, post } from "../api.js";
import { askNow, overview } from "../overview.js";
import { Choice } from "../parts/choice.js";
import { openDialog } from "../parts/dialog.js";
import { button, el, fill } from "../parts/dom.js";
import { note, told } from "../parts/states.js";
import { counted } from "../parts/words.js";

const FORMATS = [
  { value: "png", label: "PNG" },
  { value: "tga", label: "TGA" },
];
const MAX_NAMED = 6;

/**
 * @param {Named[]} textures
 * @param {() => void} onStarted
 */
export function openAddDialog(textures, onStarted) {
  const { mods, work_folder } = overview;
  const name = el("input", { type: "text", required: true, spellcheck: false });
  let hasChosenFormat = false;
  const format = new Choice("Kind of picture", FORMATS, null, () => {
    hasChosenFormat = true;
  });
  /** @param {string} chosen */
  function chooseMod(chosen) {
    if (name.value !== chosen) name.value = chosen;
    const usual = mods.find((mod) => mod.name.toLowerCase() === chosen.toLowerCase())?.format;
    if (!hasChosenFormat) format.choose(usual === "tga" ? "tga" : "png");
  }
  name.oninput = () => chooseMod(name.value);
  chooseMod(mods[0]?.name ?? "MyMod");

  const known = mods.map((mod) => button(mod.name, () => chooseMod(mod.name), "small"));
  const refusal = el("div", { role: "alert" });
  const submit = el("button", { className: "primary" }, "Add");
  const form = el(
    "form",
    {},
    el("p", {}, named(textures)),
    el("label", { className: "field" }, "The mod's name. A new name starts a new mod", name),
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
    refusal,
    el(
      "footer",
      {},
      button("Cancel", () => dialog.close()),
      submit,
    ),
  );
  const dialog = openDialog(`Add ${counted(textures.length, "texture")} to a mod`, form);
  name.select();

  form.onsubmit = async (event) => {
    event.preventDefault();
    submit.disabled = true;
    try {
      await post("add", {
        mod_name: name.value.trim(),
        format: format.value,
        keep_format: !hasChosenFormat,
        textures: textures.map(({ group, gtex }) => ({ group, gtex })),
      });
      askNow();
      dialog.close();
      onStarted();
    } catch (failure) {
      fill(refusal, note("error", told(messageOf(failure))));
      submit.disabled = false;
      name.focus();
    }
  };
}

/** @param {Named[]} textures */
function named(textures) {
  const names = textures.slice(0, MAX_NAMED).map((texture) => texture.label);
  const others = textures.length - names.length;
  return names.join(", ") + (others > 0 ? ` and ${others} more` : "");
}
