import { link } from "../route.js";
import { el, onShortcut } from "./dom.js";

/** Whether this page has shown another screen, to which Back would lead. */
let hasComeFromWithin = false;
addEventListener("hashchange", () => {
  hasComeFromWithin = true;
});

/**
 * A link back to where the user came from, which Escape follows too.
 * @param {string} screen Where it leads if the page was opened right here.
 * @param {AbortSignal} signal
 */
export function backLink(screen, signal) {
  const element = el("a", { href: link(screen), className: "button", title: "Key: Esc" }, "← Back");
  element.onclick = (event) => {
    if (!hasComeFromWithin) return;
    event.preventDefault();
    history.back();
  };
  onShortcut(signal, (key) => {
    if (key === "escape") element.click();
    return key === "escape";
  });
  return element;
}
