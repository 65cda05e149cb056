// Makes elements. Strings only ever become text, so no name from a file can become markup.

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function el(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  fill(element, ...children);
  return element;
}

/**
 * @param {HTMLElement} element
 * @param {Child[]} children These take the place of those that it has.
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => child || []));
}

/**
 * @param {string} label
 * @param {() => void} onclick
 * @param {string} [className]
 */
export function button(label, onclick, className = "") {
  return el("button", { type: "button", onclick, className }, label);
}

/**
 * A table of labels and values.
 * @param {[string, Child][]} rows Those without a value are left out.
 */
export function facts(rows) {
  const cells = rows.flatMap(([label, value]) =>
    value ? [el("dt", {}, label), el("dd", {}, value)] : [],
  );
  return el("dl", { className: "facts" }, ...cells);
}

/**
 * Calls `act` for each key that is pressed outside of a field, while no dialog is open.
 * @param {AbortSignal} signal
 * @param {(key: string) => boolean} act Returns whether the key meant something.
 */
export function onShortcut(signal, act) {
  /** @param {KeyboardEvent} event */
  const listen = (event) => {
    const target = event.target instanceof Element ? event.target : document.body;
    const isTyped = target.closest("select, [type=search]") ?? document.querySelector("dialog");
    const isTheBrowsers = event.ctrlKey || event.metaKey || event.altKey;
    if (!isTyped && !isTheBrowsers && act(event.key.toLowerCase())) event.preventDefault();
  };
  addEventListener("keydown", listen, { signal });
}

/**
 * Makes a function that calls `render` only if it is given other data than the last time.
 * That keeps the focus, and any selected text, through a refresh.
 * @template T
 * @param {(data: T) => void} render
 * @returns {(data: T) => void}
 */
export function onlyOnChange(render) {
  let last = "";
  return (data) => {
    const text = JSON.stringify(data);
    if (text !== last) render(data);
    last = text;
  };
}
