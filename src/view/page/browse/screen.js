// The screen that has all textures, with a search field and a filter.

/** @import {Found, Group, Screen} from "../types.js" */
import { get, latestOnly } from "../api.js";
import { openAddDialog } from "../mods/add.js";
import { overview } from "../overview.js";
import { button, el, fill, onlyOnChange } from "../parts/dom.js";
import { onKey } from "../parts/keys.js";
import { empty, failure, loading } from "../parts/states.js";
import { counted } from "../parts/words.js";
import { recall, remember, rememberAsStep } from "../route.js";
import { filterOptions } from "./filter.js";
import { Grid } from "./grid.js";
import { selection } from "./selection.js";

/** How long after a key the search starts, in milliseconds. */
const TYPING_PAUSE = 120;

/**
 * @param {AbortSignal} signal
 * @returns {Screen}
 */
export function browseScreen(signal) {
  const search = el("input", {
    type: "search",
    value: recall("search") ?? "",
    placeholder: "Search for an item, a character or a texture",
    ariaLabel: "Search",
    maxLength: 1024,
    spellcheck: false,
  });
  const filter = el("select", { ariaLabel: "Mod or tile set" });
  const count = el("span", { className: "quiet count", role: "status" });
  const state = el("div", { className: "cover" }, loading("Listing the textures…"));
  const chosen = el("footer", { className: "bar chosen" });
  const grid = new Grid(signal, showChosen);
  let isFirstList = true;
  let typingTimer = 0;
  let askedText = "";

  const receive = latestOnly(signal, showFound, (message) => {
    state.hidden = false;
    fill(state, failure("The textures cannot be listed", message));
  });

  function ask() {
    clearTimeout(typingTimer);
    askedText = search.value;
    receive(get("textures", { search: askedText, from: recall("from") }));
  }

  /** @param {Found} found */
  function showFound(found) {
    const { textures } = found;
    count.textContent = counted(textures.length, "texture");
    state.hidden = textures.length > 0;
    if (!state.hidden) fill(state, nothingFound(search.value.trim(), found));
    grid.show(textures);
    if (isFirstList && recall("card") !== null) grid.focus();
    else if (isFirstList) search.focus();
    isFirstList = false;
    // Names that arrive late bring other results.
    const isFinal = askedText === "" || !overview.is_reading_names;
    if (askedText === search.value && isFinal) grid.releaseKeys();
  }

  function showChosen() {
    const textures = selection.all();
    chosen.hidden = textures.length === 0;
    fill(
      chosen,
      el("span", {}, `${counted(textures.length, "texture")} chosen`),
      button("Clear", clearChosen),
      button("Add to a mod…", () => openAddDialog(textures, clearChosen), "primary"),
    );
  }

  function clearChosen() {
    selection.clear();
    grid.showTicks();
    showChosen();
  }

  search.oninput = () => {
    // One step of Back undoes a whole search, and not a letter of it.
    const save = recall("search") === null ? rememberAsStep : remember;
    save({ search: search.value || null, top: null, card: null });
    grid.expectOthers();
    clearTimeout(typingTimer);
    typingTimer = setTimeout(ask, TYPING_PAUSE);
  };
  search.onkeydown = (event) => {
    if (event.isComposing) return;
    if (event.key !== "ArrowDown" && event.key !== "Enter") return;
    event.preventDefault();
    if (askedText !== search.value) ask();
    grid.focus();
  };
  filter.onchange = () => {
    rememberAsStep({ from: filter.value || null, top: null, card: null });
    grid.expectOthers();
    ask();
  };
  onKey(signal, ({ key }) => {
    if (key === "/") search.select();
    return key === "/";
  });
  const showFilter = onlyOnChange((/** @type {Group[]} */ groups) => {
    fill(filter, ...filterOptions(groups));
    filter.value = recall("from") ?? "";
  });

  showChosen();
  const element = el(
    "section",
    { className: "screen" },
    el("div", { className: "bar" }, search, filter, count),
    el("div", { className: "body" }, grid.element, state),
    chosen,
  );
  const refresh = () => {
    showFilter(overview.groups);
    ask();
  };
  return { element, refresh };
}

/**
 * @param {string} text
 * @param {Found} found
 */
function nothingFound(text, { dead_ends }) {
  if (text === "")
    return overview.is_reading_names ? loading("Opening…") : empty("There are no textures here");
  if (overview.is_reading_names) return loading("vtex is still reading the names…");
  const advice = "Try a part of the name, or choose “All textures” beside the search field.";
  return empty(`No texture fits “${text}”`, ...(dead_ends.length > 0 ? dead_ends : [advice]));
}
