/** @import {Child} from "./dom.js" */
import { messageOf } from "../api.js";
import { button, el } from "./dom.js";
import { note, told } from "./states.js";

/**
 * Shows a dialog over the page. It is removed when it closes, or when a link in it is followed.
 * @param {string} title
 * @param {Child[]} children
 */
export function openDialog(title, ...children) {
  const dialog = el("dialog", { ariaLabel: title }, el("h2", {}, title), ...children);
  const closing = new AbortController();
  dialog.onclose = () => {
    closing.abort();
    dialog.remove();
  };
  addEventListener("hashchange", () => dialog.close(), { signal: closing.signal });
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * Asks before work is taken away.
 * @param {{title: string, text: string, yes: string}} question
 * @param {() => void} onYes
 */
export function ask({ title, text, yes }, onYes) {
  const agree = () => {
    dialog.close();
    onYes();
  };
  const footer = el(
    "footer",
    {},
    button("Cancel", () => dialog.close()),
    button(yes, agree, "primary"),
  );
  const dialog = openDialog(title, el("p", {}, told(text)), footer);
}

/** @param {unknown} failure */
export function showFailure(failure) {
  const footer = el(
    "footer",
    {},
    button("Close", () => dialog.close()),
  );
  const dialog = openDialog("That did not work", note("error", told(messageOf(failure))), footer);
}
