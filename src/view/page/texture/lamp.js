// The light, which is dragged over the material or moved with the arrow keys.

import { el } from "../parts/dom.js";
import { onKey } from "../parts/keys.js";
import { recallNumber, rememberSoon } from "../route.js";

/** How much of the canvas's shorter side the lamp's circle takes. */
const FILL = 0.94;
const KEY_STEP = 0.1;
const ARROWS = new Map([
  ["arrowleft", [-KEY_STEP, 0]],
  ["arrowright", [KEY_STEP, 0]],
  ["arrowup", [0, KEY_STEP]],
  ["arrowdown", [0, -KEY_STEP]],
]);

export class Lamp {
  element = el("div", { className: "lamp" });
  /** Within a circle of radius 1, with Y up. */
  #x = 0;
  #y = 0;
  #canvas;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {AbortSignal} signal
   * @param {() => void} onMove
   * @param {() => boolean} hasTheCanvas If not, only the lamp itself can be dragged.
   */
  constructor(canvas, signal, onMove, hasTheCanvas) {
    this.#canvas = canvas;
    this.#place(recallNumber("light_x") ?? -0.5, recallNumber("light_y") ?? 0.55);
    /** @type {(x: number, y: number) => void} */
    const move = (x, y) => {
      this.#place(x, y);
      rememberSoon({ light_x: this.#x.toFixed(2), light_y: this.#y.toFixed(2) });
      onMove();
    };
    /** @param {PointerEvent} event */
    const follow = ({ clientX, clientY }) => {
      const box = canvas.getBoundingClientRect();
      const right = clientX - box.left - box.width / 2;
      const up = box.top + box.height / 2 - clientY;
      move(right / this.#radius, up / this.#radius);
    };
    for (const handle of [canvas, this.element]) {
      const isHeld = (/** @type {PointerEvent} */ event) =>
        handle.hasPointerCapture(event.pointerId) && (handle !== canvas || hasTheCanvas());
      handle.onpointerdown = (event) => {
        handle.setPointerCapture(event.pointerId);
        if (isHeld(event)) follow(event);
      };
      handle.onpointermove = (event) => isHeld(event) && follow(event);
    }
    onKey(signal, ({ key }) => {
      const step = ARROWS.get(key);
      if (!step) return false;
      const [right, up] = step;
      move(this.#x + right, this.#y + up);
      return true;
    });
  }

  /** In CSS pixels. */
  get #radius() {
    return (FILL * Math.min(this.#canvas.clientWidth, this.#canvas.clientHeight)) / 2;
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  #place(x, y) {
    // Light from the very edge would leave a plane black.
    const excess = Math.max(1, Math.hypot(x, y) / 0.97);
    this.#x = x / excess;
    this.#y = y / excess;
  }

  /** Shows it where it is, and returns the way to it. */
  shine() {
    this.element.style.translate = `${this.#x * this.#radius}px ${-this.#y * this.#radius}px`;
    return [this.#x, this.#y, Math.sqrt(1 - this.#x ** 2 - this.#y ** 2)];
  }
}
