// The bar at the top: the places to go, and what vtex has to say in general.

/** @import {Setup} from "./types.js" */
import { post } from "./api.js";
import { overview } from "./overview.js";
import { openDialog, showFailure } from "./parts/dialog.js";
import { button, el, fill, onlyOnChange } from "./parts/dom.js";
import { note, told } from "./parts/states.js";
import { counted } from "./parts/words.js";
import { currentScreen, lastAddressOf, link } from "./route.js";

const PLACES = [
  { name: "Textures", screens: ["textures", "texture"] },
  { name: "My mods", screens: ["mods"] },
  { name: "Installed mods", screens: ["installed"] },
  { name: "Tile sets", screens: ["sets", "set"] },
  { name: "Folders", screens: ["folders"] },
];

export function createHeader() {
  const links = PLACES.map(({ name }) => el("a", {}, name));
  const reading = el("span", { className: "quiet busy", role: "status" }, "Reading names…");
  const noMods = el(
    "a",
    { href: link("folders"), className: "button warn" },
    "Where are your mods?",
  );
  const faults = el("a", { href: link("installed"), className: "button warn" });
  const warnings = button("", showWarnings, "warn");
  const language = el("select", { ariaLabel: "Language of names", title: "The language of names" });
  language.onchange = () => post("language", { language: language.value }).catch(showFailure);
  const brand = el("span", { className: "brand" }, "vtex");
  const element = el(
    "header",
    {},
    brand,
    el("nav", {}, ...links),
    reading,
    noMods,
    faults,
    warnings,
    language,
  );

  const showLanguages = onlyOnChange((/** @type {Setup} */ { languages, language: chosen }) => {
    fill(language, ...languages.map((name) => el("option", {}, name)));
    const spoken = [chosen ?? "", "English"].map((name) => name.toLowerCase());
    const [first] = spoken.flatMap((wanted) =>
      languages.filter((name) => name.toLowerCase() === wanted),
    );
    language.value = first ?? "";
    language.hidden = languages.length < 2;
  });

  function refresh() {
    for (const [index, { screens }] of PLACES.entries()) {
      const [first] = screens;
      links[index].href = currentScreen() === first ? link(first) : lastAddressOf(first);
      links[index].ariaCurrent = screens.includes(currentScreen()) ? "page" : null;
    }
    const { setup, fault_count, is_reading_names } = overview;
    reading.hidden = !is_reading_names;
    noMods.hidden = setup.game.folder === null || setup.mods.folder !== null;
    faults.hidden = fault_count === 0;
    faults.textContent = counted(fault_count, "fault");
    warnings.hidden = allWarnings().length === 0;
    warnings.textContent = counted(allWarnings().length, "warning");
    showLanguages(setup);
  }

  refresh();
  return { element, refresh };
}

function allWarnings() {
  return [...overview.warnings, ...overview.groups.flatMap((group) => group.problem ?? [])];
}

function showWarnings() {
  const notes = allWarnings().map((warning) => note("warning", told(warning)));
  const close = button("Close", () => dialog.close());
  const dialog = openDialog("Warnings", ...notes, el("footer", {}, close));
}
