import { hasComeFromWithin, lastAddressOf } from "../route.js";
import { el } from "./dom.js";
import { onKey } from "./keys.js";

/**
 * A link back to where the user came from, which Escape follows too.
 * @param {string} screen Where it leads if the page was opened right here.
 * @param {AbortSignal} signal
 */
export function backLink(screen, signal) {
  const element = el(
    "a",
    { href: lastAddressOf(screen), className: "button", title: "Key: Esc" },
    "← Back",
  );
  element.onclick = (event) => {
    if (!hasComeFromWithin()) return;
    event.preventDefault();
    history.back();
  };
  onKey(signal, ({ key }) => {
    if (key === "escape") element.click();
    return key === "escape";
  });
  return element;
}
