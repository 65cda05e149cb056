// A grid of any number of cards, of which only those near the window exist.

/** @import {Card, Pixels} from "../types.js" */
import { el } from "../parts/dom.js";
import { onKey } from "../parts/keys.js";
import { recallNumber, rememberSoon } from "../route.js";
import { CardView } from "./card.js";
import { keyOf } from "./selection.js";

/** @type {Pixels} */
const LEAST_CARD_WIDTH = 168;
/** @type {Pixels} */
const CAPTION_HEIGHT = 78;
const SPARE_ROWS = 1;

export class Grid {
  #sheet = el("div", { className: "sheet", role: "list", ariaLabel: "Textures" });
  element = el("div", { className: "grid", tabIndex: -1 }, this.#sheet);
  /** @type {Card[]} */
  #cards = [];
  /** @type {Map<number, {key: string, view: CardView}>} By their places in `#cards`. */
  #views = new Map();
  /** The card that the keyboard is on. */
  #current = recallNumber("card") ?? 0;
  /** The first card in view, which stays there when the window is resized. */
  #top = recallNumber("top") ?? 0;
  #columns = 1;
  #cardWidth = LEAST_CARD_WIDTH;
  /** @type {string[] | null} While other cards are on their way: the keys that are meant for those. */
  #heldKeys = null;
  #onTick;

  /**
   * @param {AbortSignal} signal
   * @param {() => void} onTick
   */
  constructor(signal, onTick) {
    this.#onTick = onTick;
    this.element.onscroll = () => this.#scrolled();
    onKey(signal, ({ key }) => this.#press(key));
    const resizing = new ResizeObserver(() => this.#resized());
    resizing.observe(this.element);
    signal.addEventListener("abort", () => {
      this.element.onscroll = null;
      resizing.disconnect();
    });
  }

  get #rowHeight() {
    return this.#cardWidth + CAPTION_HEIGHT;
  }

  /** @param {Card[]} cards */
  show(cards) {
    const hadFocus = this.element.contains(document.activeElement);
    this.#cards = cards;
    this.#current = Math.max(0, Math.min(this.#current, cards.length - 1));
    for (const [index, { key, view }] of this.#views) {
      if (cards[index] && keyOf(cards[index]) === key) view.update(cards[index]);
      else this.#drop(index);
    }
    this.#resized();
    if (hadFocus) this.focus();
  }

  /** Has the keys that were pressed since `expectOthers` act on the cards that have come. */
  releaseKeys() {
    const keys = this.#heldKeys ?? [];
    this.#heldKeys = null;
    for (const key of keys) this.#press(key);
  }

  expectOthers() {
    this.#heldKeys ??= [];
    this.#current = 0;
    this.#top = 0;
    this.element.scrollTop = 0;
  }

  showTicks() {
    this.show(this.#cards);
  }

  focus() {
    const card = this.#views.get(this.#current)?.view.link;
    if (card) card.focus({ preventScroll: true });
    else if (this.#heldKeys) this.element.focus();
  }

  #resized() {
    const width = this.#sheet.clientWidth;
    if (width === 0 || this.#cards.length === 0) return;
    const lastRowHeight = this.#rowHeight;
    const isInPlace = this.#firstInView() === this.#top;
    this.#columns = Math.max(1, Math.floor(width / LEAST_CARD_WIDTH));
    this.#cardWidth = Math.floor(width / this.#columns);
    const rows = Math.ceil(this.#cards.length / this.#columns);
    this.#sheet.style.height = `${rows * this.#rowHeight}px`;
    if (!isInPlace || this.#rowHeight !== lastRowHeight) {
      this.element.scrollTop = this.#topOf(this.#top);
    }
    this.#lay();
  }

  #scrolled() {
    this.#top = this.#firstInView();
    rememberSoon({ top: this.#top || null });
    this.#lay();
  }

  #firstInView() {
    return Math.round(this.element.scrollTop / this.#rowHeight) * this.#columns;
  }

  /** @param {number} index */
  #topOf(index) {
    return Math.floor(index / this.#columns) * this.#rowHeight;
  }

  /** Makes the cards that have come near, and drops those that have gone. */
  #lay() {
    const { scrollTop, clientHeight } = this.element;
    const firstRow = Math.max(0, Math.floor(scrollTop / this.#rowHeight) - SPARE_ROWS);
    const endRow = Math.ceil((scrollTop + clientHeight) / this.#rowHeight) + SPARE_ROWS;
    const end = Math.min(this.#cards.length, endRow * this.#columns);
    const wanted = new Set(this.#current in this.#cards ? [this.#current] : []);
    for (let index = firstRow * this.#columns; index < end; index++) wanted.add(index);

    for (const index of this.#views.keys()) {
      if (!wanted.has(index)) this.#drop(index);
    }
    for (const index of wanted) {
      const view = this.#views.get(index)?.view ?? this.#create(index);
      const left = (index % this.#columns) * this.#cardWidth;
      view.element.style.translate = `${left}px ${this.#topOf(index)}px`;
      view.element.style.width = `${this.#cardWidth}px`;
      view.link.tabIndex = index === this.#current ? 0 : -1;
    }
  }

  /** @param {number} index */
  #create(index) {
    const card = this.#cards[index];
    const view = new CardView(card, this.#onTick);
    view.update(card);
    view.link.onfocus = () => {
      this.#current = index;
      rememberSoon({ card: index });
    };
    this.#sheet.append(view.element);
    this.#views.set(index, { key: keyOf(card), view });
    return view;
  }

  /** @param {number} index */
  #drop(index) {
    this.#views.get(index)?.view.remove();
    this.#views.delete(index);
  }

  /**
   * Returns whether the key meant something.
   * @param {string} key
   */
  #press(key) {
    const rowsInView = Math.max(1, Math.floor(this.element.clientHeight / this.#rowHeight));
    const step = new Map([
      ["arrowleft", -1],
      ["arrowright", 1],
      ["arrowup", -this.#columns],
      ["arrowdown", this.#columns],
      ["pageup", -rowsInView * this.#columns],
      ["pagedown", rowsInView * this.#columns],
      ["home", -Infinity],
      ["end", Infinity],
    ]).get(key);
    if (step === undefined && key !== " " && key !== "enter") return false;
    const view = this.#views.get(this.#current)?.view;
    if (this.#heldKeys) this.#heldKeys.push(key);
    else if (step !== undefined) this.#moveTo(this.#current + step);
    else if (key === " ") view?.tick();
    else view?.link.click();
    return true;
  }

  /** @param {number} index */
  #moveTo(index) {
    this.#current = Math.max(0, Math.min(index, this.#cards.length - 1));
    this.#lay();
    this.focus();
    this.#views.get(this.#current)?.view.element.scrollIntoView({ block: "nearest" });
    // Its event comes later, and by then the next key may have left the screen.
    this.#scrolled();
  }
}
