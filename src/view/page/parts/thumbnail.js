// A texture's small picture, or the reason why there is none.

/** @import {Card} from "../types.js" */
import { addressOf, messageOf, request } from "../api.js";
import { link } from "../route.js";
import { el } from "./dom.js";

export class Thumbnail {
  #image = el("img", { alt: "", draggable: false, decoding: "async", loading: "lazy" });
  #problem = el("span", { className: "problem" });
  element = el("span", { className: "frame" }, this.#image, this.#problem);
  #address = "";
  #timer = 0;

  constructor() {
    this.#image.onload = () => this.#showProblem("");
    // An image does not tell why it failed, so the server is asked again.
    this.#image.onerror = () =>
      request(this.#address).catch((failure) => this.#showProblem(messageOf(failure)));
  }

  /**
   * @param {Card} card
   * @param {number} delay In milliseconds. One that is removed by then costs no request.
   */
  show({ group, gtex, version }, delay) {
    const address = addressOf("thumbnail", { group, gtex, version });
    const hasFailed = this.#problem.textContent !== "";
    if (address === this.#address && !hasFailed) return;
    this.#address = address;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#image.setAttribute("src", address), delay);
  }

  /** Stops a download that is no longer wanted. */
  drop() {
    clearTimeout(this.#timer);
    this.#image.onerror = null;
    this.#image.removeAttribute("src");
  }

  /** @param {string} message */
  #showProblem(message) {
    const [sentences] = message.split("\n");
    this.#problem.textContent = sentences;
    this.#problem.title = message;
    this.#problem.hidden = message === "";
  }
}

/**
 * A thumbnail that leads to its texture.
 * @param {Card} card
 */
export function thumbnailLink(card) {
  const { group, gtex, label } = card;
  const thumbnail = new Thumbnail();
  thumbnail.show(card, 0);
  return el(
    "a",
    {
      href: link("texture", { group, gtex }),
      title: label,
      ariaLabel: label,
      className: "thumbnail",
    },
    thumbnail.element,
  );
}

/**
 * A name that may break after each underscore.
 * @param {string} label
 */
export function breakable(label) {
  return el("span", {}, ...label.split(/(?<=_)/).flatMap((part) => [part, el("wbr", {})]));
}
