// The bar at the top: the three places to go, and what vtex has to say in general.

import { overview } from "./overview.js";
import { openDialog } from "./parts/dialog.js";
import { button, el } from "./parts/dom.js";
import { note } from "./parts/states.js";
import { counted } from "./parts/words.js";
import { currentScreen, link } from "./route.js";

const PLACES = [
  { name: "Textures", screens: ["textures", "texture"] },
  { name: "Tile sets", screens: ["sets", "set"] },
  { name: "My mods", screens: ["mods"] },
];

export function createHeader() {
  const links = PLACES.map(({ name, screens }) => el("a", { href: link(screens[0]) }, name));
  const reading = el("span", { className: "quiet busy", role: "status" }, "Reading names…");
  const warnings = button("", showWarnings, "warn");
  const element = el(
    "header",
    {},
    el("span", { className: "brand" }, "vtex"),
    el("nav", {}, ...links),
    reading,
    warnings,
  );

  function refresh() {
    for (const [index, { screens }] of PLACES.entries()) {
      links[index].ariaCurrent = screens.includes(currentScreen()) ? "page" : null;
    }
    reading.hidden = !overview.is_reading_names;
    const count = allWarnings().length;
    warnings.hidden = count === 0;
    warnings.textContent = counted(count, "warning");
  }

  refresh();
  return { element, refresh };
}

function allWarnings() {
  return [...overview.warnings, ...overview.groups.flatMap((group) => group.problem ?? [])];
}

function showWarnings() {
  const notes = allWarnings().map((warning) => note("warning", warning));
  const dialog = openDialog("Warnings", ...notes);
  dialog.append(
    el(
      "footer",
      {},
      button("Close", () => dialog.close()),
    ),
  );
}
