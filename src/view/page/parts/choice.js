// A row of buttons of which one is on. Tab reaches each, since the arrow keys move the picture.

import { el } from "./dom.js";

/** @typedef {{value: string, label: string, key?: string, disabled?: boolean}} Option */

export class Choice {
  /** @type {{option: Option, input: HTMLInputElement, text: HTMLElement}[]} */
  #buttons = [];

  /**
   * @param {string} label
   * @param {Option[]} options
   * @param {string | null} wanted If that cannot be chosen, the first that can is.
   * @param {(value: string) => void} onChange
   */
  constructor(label, options, wanted, onChange) {
    this.element = el("div", { className: "choice", role: "radiogroup", ariaLabel: label });

    const allowed = options.filter((option) => !option.disabled);
    const chosen = allowed.find((option) => option.value === wanted) ?? allowed[0];
    for (const option of options) {
      const input = el("input", {
        type: "radio",
        disabled: option.disabled ?? false,
        checked: option === chosen,
        onchange: () => {
          this.choose(option.value);
          onChange(option.value);
        },
      });
      const text = el("span", {}, option.label);
      const title = option.key ? `Key: ${option.key.toUpperCase()}` : "";
      this.element.append(el("label", { title }, input, text));
      this.#buttons.push({ option, input, text });
    }
  }

  get value() {
    return this.#buttons.find(({ input }) => input.checked)?.option.value ?? "";
  }

  /** @param {string} value */
  choose(value) {
    for (const { option, input } of this.#buttons) input.checked = option.value === value;
  }

  /** @param {string[]} labels One for each option. */
  relabel(labels) {
    for (const [index, { text }] of this.#buttons.entries()) text.textContent = labels[index];
  }

  /**
   * Chooses the option that has that key, and returns whether there is one.
   * @param {string} key
   */
  press(key) {
    const found = this.#buttons.find(({ option }) => option.key === key);
    found?.input.click();
    return found !== undefined;
  }
}
