// Puts the screen that the address names under the header.

/** @import {Screen} from "./types.js" */
import { browseScreen } from "./browse/screen.js";
import { createHeader } from "./header.js";
import { modsScreen } from "./mods/screen.js";
import { follow } from "./overview.js";
import { el } from "./parts/dom.js";
import { banner, loading } from "./parts/states.js";
import { currentScreen, onNavigation } from "./route.js";
import { setListScreen } from "./sets/list.js";
import { setScreen } from "./sets/screen.js";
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
]);

const header = createHeader();
const trouble = banner("error");
const main = el("main", {}, loading("Opening…"));
/** @type {Screen | undefined} */
let screen;
let leaving = new AbortController();

function show() {
  leaving.abort();
  leaving = new AbortController();
  document.title = "vtex";
  const create = SCREENS.get(currentScreen()) ?? browseScreen;
  screen = create(leaving.signal);
  main.replaceChildren(screen.element);
  refresh();
}

function refresh() {
  header.refresh();
  screen?.refresh();
}

document.body.append(header.element, trouble.element, main);
onNavigation(show);
follow(() => (screen ? refresh() : show()), trouble.say);
