// The address holds the view, as in #/texture?group=1&gtex=a, so that Back and reload work.

/** @import {Query} from "./api.js" */
import { queryText } from "./api.js";
import { store, stored } from "./parts/stored.js";

/** Safari lets the address change only 100 times in 30 seconds: a burst, and then a slow rate. */
const BURST = 20;
/** In milliseconds. */
const TIME_PER_CHANGE = 400;
const DELAY = 200;

/** When the changes so far would have been made, at the slow rate. */
let paidUntil = 0;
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
  saveAfter(0);
}

/**
 * The same for what changes many times a second.
 * @param {Query} changes
 */
export function rememberSoon(changes) {
  Object.assign(unsaved, changes);
  saveAfter(DELAY);
}

/**
 * The same for a change that Back is to undo.
 * @param {Query} changes
 */
export function rememberAsStep(changes) {
  if (waitingTime() === 0) {
    save();
    changeHistory(() => history.pushState({ isInner: true }, "", location.href));
  }
  remember(changes);
}

/**
 * A screen as the user left it.
 * @param {string} screen
 */
export function lastAddressOf(screen) {
  return stored(`address of ${screen}`) ?? link(screen);
}

/** Whether Back leads to another screen of this page. */
export function hasComeFromWithin() {
  return history.state?.isInner === true;
}

function waitingTime() {
  return Math.max(0, paidUntil - BURST * TIME_PER_CHANGE - performance.now());
}

/** @param {number} delay In milliseconds. */
function saveAfter(delay) {
  clearTimeout(timer);
  const wait = Math.max(delay, waitingTime());
  if (wait > 0) timer = setTimeout(save, wait);
  else save();
}

function save(state = history.state) {
  const address = link(currentScreen(), currentQuery());
  store(`address of ${currentScreen()}`, address);
  if (changeHistory(() => history.replaceState(state, "", address))) forgetUnsaved();
}

/**
 * Returns whether the browser allowed it.
 * @param {() => void} change
 */
function changeHistory(change) {
  paidUntil = Math.max(paidUntil, performance.now()) + TIME_PER_CHANGE;
  try {
    change();
    return true;
  } catch {
    return false;
  }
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
    save(history.state ?? { isInner: true });
    show();
  });
  save(history.state ?? { isInner: false });
}
