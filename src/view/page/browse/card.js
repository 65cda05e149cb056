// One texture in the grid.

/** @import {Card} from "../types.js" */
import { groupOf } from "../overview.js";
import { el, fill } from "../parts/dom.js";
import { breakable, Thumbnail } from "../parts/thumbnail.js";
import { sizeText } from "../parts/words.js";
import { link } from "../route.js";
import { selection } from "./selection.js";

/** A card that is scrolled past within this many milliseconds costs no request. */
const LOADING_DELAY = 60;

export class CardView {
  #thumbnail = new Thumbnail();
  #name = el("span", { className: "name" });
  #foundBy = el("span", { className: "details found-by" });
  #details = el("span", { className: "details" });
  #box = el("input", { type: "checkbox", tabIndex: -1 });

  /**
   * @param {Card} card
   * @param {() => void} onTick
   */
  constructor(card, onTick) {
    const { group, gtex } = card;
    const parts = [this.#thumbnail.element, this.#name, this.#foundBy, this.#details];
    this.link = el("a", { href: link("texture", { group, gtex }) }, ...parts);
    this.#box.onchange = () => {
      selection.toggle(card);
      this.link.focus({ preventScroll: true });
      onTick();
    };
    // Pictures are in a mod already.
    this.#box.hidden = groupOf(group)?.is_config ?? false;
    this.element = el("div", { className: "card", role: "listitem" }, this.link, this.#box);
  }

  /** @param {Card} card The same texture, as it is now. */
  update(card) {
    const { group, label, size, found_by } = card;
    const place = groupOf(group)?.package_name;
    this.link.title = label;
    if (this.#name.textContent !== label) fill(this.#name, breakable(label));
    this.#foundBy.textContent = found_by;
    this.#details.textContent = [size && sizeText(size), place].filter(Boolean).join(" · ");
    this.#box.ariaLabel = `Choose ${label}`;
    this.#box.checked = selection.has(card);
    this.#thumbnail.show(card, LOADING_DELAY);
  }

  tick() {
    if (!this.#box.hidden) this.#box.click();
  }

  remove() {
    this.#thumbnail.drop();
    this.element.remove();
  }
}
