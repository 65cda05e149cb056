// What stands in for content that is loading, empty or broken.

/** @import {Child} from "./dom.js" */
import { el, fill, onlyOnChange } from "./dom.js";

/**
 * One of vtex's messages: its sentences, and under them the folders that they are about.
 * @param {string} message
 */
export function told(message) {
  const [sentences, ...folders] = message.split("\n");
  const places = folders.map((folder) => el("span", { className: "path place-of" }, folder));
  return el("span", {}, sentences, ...places);
}

/** @param {string} text */
export function loading(text) {
  return el("div", { className: "state", role: "status" }, el("p", { className: "busy" }, text));
}

/**
 * @param {string} title
 * @param {Child[]} details
 */
export function empty(title, ...details) {
  const paragraphs = details.map((detail) => detail && el("p", {}, detail));
  return el("div", { className: "state" }, el("h2", {}, title), ...paragraphs);
}

/**
 * @param {string} title
 * @param {string} message
 */
export function failure(title, message) {
  const state = empty(title, told(message));
  state.classList.add("failed");
  state.role = "alert";
  return state;
}

/**
 * @param {"success" | "warning" | "error"} kind
 * @param {Child[]} children
 */
export function note(kind, ...children) {
  return el("div", { className: `note ${kind}` }, ...children);
}

/**
 * A line that is there only while it has something to say.
 * @param {"warning" | "error"} kind
 */
export function banner(kind) {
  const element = el("div", { className: `banner ${kind}`, role: "alert", hidden: true });
  const show = onlyOnChange((/** @type {string} */ message) => fill(element, told(message)));
  /** @param {string | null} message */
  const say = (message) => {
    element.hidden = !message;
    show(message ?? "");
  };
  return { element, say };
}
