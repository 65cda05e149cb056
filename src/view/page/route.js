// The address holds the view, as in #/texture?group=1&gtex=a, so that Back and reload work.

/** @import {Query} from "./api.js" */
import { queryText } from "./api.js";

/** Browsers limit how often the address may change, in milliseconds. */
const DELAY = 200;

/** @type {Query} */
let unsaved = {};
let timer = 0;

/**
 * @param {string} screen
 * @param {Query} [query]
 */
export function link(screen, query = {}) {
  const text = queryText(query);
  return text ? `#/${screen}?${text}` : `#/${screen}`;
}

export function currentScreen() {
  return location.hash.slice(2).split("?")[0] || "textures";
}

/** @returns {Query} */
function currentQuery() {
  const text = location.hash.split("?")[1];
  return { ...Object.fromEntries(new URLSearchParams(text)), ...unsaved };
}

/**
 * @param {string} key
 * @returns {string | null}
 */
export function recall(key) {
  return currentQuery()[key]?.toString() ?? null;
}

/**
 * @param {string} key
 * @returns {number | null}
 */
export function recallNumber(key) {
  const number = Number.parseFloat(recall(key) ?? "");
  return Number.isFinite(number) ? number : null;
}

/**
 * Changes the address in place. Null takes a key out.
 * @param {Query} changes
 */
export function remember(changes) {
  Object.assign(unsaved, changes);
  save();
}

/**
 * The same for what changes many times a second.
 * @param {Query} changes
 */
export function rememberSoon(changes) {
  Object.assign(unsaved, changes);
  clearTimeout(timer);
  timer = setTimeout(save, DELAY);
}

/**
 * The same for a change that Back is to undo.
 * @param {Query} changes
 */
export function rememberAsStep(changes) {
  save();
  history.pushState(null, "", location.href);
  remember(changes);
}

function save() {
  history.replaceState(null, "", link(currentScreen(), currentQuery()));
  forgetUnsaved();
}

function forgetUnsaved() {
  clearTimeout(timer);
  unsaved = {};
}

/** @param {() => void} show Called when a link, or Back, has led somewhere else. */
export function onNavigation(show) {
  // Before a link is followed, while the address is still this screen's.
  addEventListener("click", () => Object.keys(unsaved).length > 0 && save(), { capture: true });
  addEventListener("hashchange", () => {
    forgetUnsaved();
    show();
  });
}
