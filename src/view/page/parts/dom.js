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

/**
 * A list whose views stay through a refresh, and with them the focus and their pictures.
 * @template T
 * @param {(item: T) => string} keyOf
 * @param {(item: T) => {element: HTMLElement, update: (item: T) => void}} create
 */
export function keyedList(keyOf, create) {
  const element = el("div", {});
  /** @type {Map<string, ReturnType<typeof create>>} */
  let views = new Map();
  /** @param {T[]} items */
  function show(items) {
    const earlier = views;
    views = new Map(items.map((item) => [keyOf(item), earlier.get(keyOf(item)) ?? create(item)]));
    for (const item of items) views.get(keyOf(item))?.update(item);
    const hasSameOrder = [...views.keys()].join("\n") === [...earlier.keys()].join("\n");
    if (!hasSameOrder) fill(element, ...[...views.values()].map((view) => view.element));
  }
  return { element, show };
}
