// The keys, which work wherever the focus is, except in a text field or under a dialog.

/** @typedef {{key: string, shiftKey: boolean}} Press The key is in lower case. */

const TEXT_FIELDS = "textarea, [type=text], [type=search]";
const CONTROLS = "button, input, select, summary, a:not(.card a)";

/** Whether the focus was moved by Tab, and not by a click. */
let hasTabbed = false;
addEventListener(
  "pointerdown",
  () => {
    hasTabbed = false;
  },
  { capture: true },
);
addEventListener(
  "keydown",
  ({ key }) => {
    hasTabbed ||= key === "Tab";
  },
  { capture: true },
);

/**
 * Someone without a mouse needs a few keys to work the control that they have tabbed to.
 * @param {Element} target
 * @param {string} key
 */
function isTheControls(target, key) {
  if (!hasTabbed || !target.matches(CONTROLS)) return false;
  return (
    key === " " || key === "enter" || (key.startsWith("arrow") && target.matches("[type=range]"))
  );
}

/**
 * @param {AbortSignal} signal
 * @param {(press: Press) => boolean} act Returns whether the key meant something.
 */
export function onKey(signal, act) {
  /** @param {KeyboardEvent} event */
  const listen = (event) => {
    const target = event.target instanceof Element ? event.target : document.body;
    const key = event.key.toLowerCase();
    const isTyped = target.matches(TEXT_FIELDS) || document.querySelector("dialog");
    const isTheBrowsers = event.ctrlKey || event.metaKey || event.altKey;
    if (isTyped || isTheBrowsers || isTheControls(target, key)) return;
    if (act({ key, shiftKey: event.shiftKey })) event.preventDefault();
  };
  addEventListener("keydown", listen, { signal });
}
