// One texture in the grid.

/** @import {Card} from "../types.js" */
import { addressOf, messageOf, request } from "../api.js";
import { groupOf } from "../overview.js";
import { el } from "../parts/dom.js";
import { sizeText } from "../parts/words.js";
import { link } from "../route.js";
import { selection } from "./selection.js";

/** A card that is scrolled past within this many milliseconds costs no request. */
const LOADING_DELAY = 60;

export class CardView {
  #image = el("img", { alt: "", draggable: false, decoding: "async" });
  #problem = el("span", { className: "problem" });
  #name = el("span", { className: "name" });
  #details = el("span", { className: "details" });
  #address = "";
  #timer = 0;
  #box;

  /**
   * @param {Card} card
   * @param {() => void} onTick
   */
  constructor(card, onTick) {
    const { group, gtex } = card;
    const frame = el("span", { className: "frame" }, this.#image, this.#problem);
    this.link = el(
      "a",
      { href: link("texture", { group, gtex }) },
      frame,
      this.#name,
      this.#details,
    );
    this.#box = el("input", { type: "checkbox", tabIndex: -1 });
    this.#box.onchange = () => {
      selection.toggle(card);
      onTick();
    };
    // Pictures are in a mod already.
    this.#box.hidden = !groupOf(group)?.is_set;
    this.element = el("div", { className: "card", role: "listitem" }, this.link, this.#box);
    this.#image.onload = () => this.#showProblem("");
    this.#image.onerror = () => this.#explainFailure();
  }

  /** @param {Card} card The same texture, as it is now. */
  update(card) {
    const { group, gtex, version, label, size } = card;
    const place = groupOf(group)?.package_name;
    this.link.title = label;
    this.#name.textContent = label;
    this.#details.textContent = [size && sizeText(size), place].filter(Boolean).join(" · ");
    this.#box.ariaLabel = `Choose ${label}`;
    this.#box.checked = selection.has(card);
    const address = addressOf("thumbnail", { group, gtex, version });
    const hasFailed = this.#problem.textContent !== "";
    if (address !== this.#address || hasFailed) {
      this.#address = address;
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#image.setAttribute("src", address), LOADING_DELAY);
    }
  }

  tick() {
    if (!this.#box.hidden) this.#box.click();
  }

  remove() {
    clearTimeout(this.#timer);
    // This stops a download that is no longer wanted.
    this.#image.onerror = null;
    this.#image.removeAttribute("src");
    this.element.remove();
  }

  /** An image does not tell why it failed, so the server is asked again. */
  #explainFailure() {
    request(this.#address).catch((failure) => this.#showProblem(messageOf(failure)));
  }

  /** @param {string} message */
  #showProblem(message) {
    this.#problem.textContent = message;
    this.#image.hidden = message !== "";
  }
}
