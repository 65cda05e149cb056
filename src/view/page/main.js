// Puts the screen that the address names under the header.

/** @import {Screen} from "./types.js" */
import { browseScreen } from "./browse/screen.js";
import { createHeader } from "./header.js";
import { installedScreen } from "./installed/screen.js";
import { createTray } from "./jobs/tray.js";
import { modsScreen } from "./mods/screen.js";
import { follow, overview } from "./overview.js";
import { el } from "./parts/dom.js";
import { banner, loading } from "./parts/states.js";
import { currentScreen, onNavigation } from "./route.js";
import { setListScreen } from "./sets/list.js";
import { setScreen } from "./sets/screen.js";
import { firstStartScreen, foldersScreen } from "./setup.js";
import { textureScreen } from "./texture/screen.js";

/**
 * The signal tells a screen that it has been left.
 * @type {Map<string, (signal: AbortSignal) => Screen>}
 */
const SCREENS = new Map([
  ["textures", browseScreen],
  ["texture", textureScreen],
  ["sets", setListScreen],
  ["set", setScreen],
  ["mods", modsScreen],
  ["installed", installedScreen],
  ["folders", foldersScreen],
]);

const header = createHeader();
const trouble = banner("error");
const main = el("main", {}, loading("Opening…"));
const tray = createTray();
/** @type {{create: (signal: AbortSignal) => Screen, screen: Screen} | undefined} */
let shown;
let leaving = new AbortController();

function wantedScreen() {
  const create = SCREENS.get(currentScreen()) ?? browseScreen;
  const hasNothing =
    overview.setup.needs_game && !overview.groups.some(({ role }) => role === "shown");
  return create === browseScreen && hasNothing ? firstStartScreen : create;
}

function show() {
  leaving.abort();
  leaving = new AbortController();
  document.title = "vtex";
  const create = wantedScreen();
  shown = { create, screen: create(leaving.signal) };
  main.replaceChildren(shown.screen.element);
  refresh();
}

function refresh() {
  header.refresh();
  shown?.screen.refresh();
}

document.body.append(header.element, trouble.element, main, tray.element);
onNavigation(show);
follow({
  onChange: () => (shown?.create === wantedScreen() ? refresh() : show()),
  onJobs: tray.show,
  onTrouble: trouble.say,
});
