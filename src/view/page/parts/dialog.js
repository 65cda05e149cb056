/** @import {Child} from "./dom.js" */
import { el } from "./dom.js";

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
