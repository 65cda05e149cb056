// A canvas that is panned and zoomed with the mouse or the keyboard. Others draw what is on it.

/** @import {Pixels, Point, Size} from "../types.js" */
/** @import {Press} from "../parts/keys.js" */
import { button, el } from "../parts/dom.js";
import { onKey } from "../parts/keys.js";
import { recallNumber, rememberSoon } from "../route.js";

/**
 * Where the content is on the canvas, in the screen's own pixels.
 * @typedef {object} View
 * @property {CanvasRenderingContext2D} context
 * @property {Size} size That of the content, in its own pixels.
 * @property {Pixels} left
 * @property {Pixels} top
 * @property {number} scale The screen's pixels for one of the content's.
 */

/**
 * @typedef {object} Content
 * @property {Size} size
 * @property {string} label
 * @property {(view: View, pointed: Point | null) => void} draw
 * @property {(point: Point) => void} [pick] For a click, or Enter.
 */

/** @typedef {Point & {zoom: number}} Camera The point in the middle, and CSS pixels for each. */

const MAX_ZOOM = 96;
/** @type {Pixels} */
const MARGIN = 20;
/** @type {Pixels} */
const KEY_STEP = 64;
/** @type {Pixels} A press that moves no further than this is a click. */
const CLICK_SLACK = 4;
const ARROWS = new Map([
  ["arrowleft", { x: -1, y: 0 }],
  ["arrowright", { x: 1, y: 0 }],
  ["arrowup", { x: 0, y: -1 }],
  ["arrowdown", { x: 0, y: 1 }],
]);

export class Stage {
  #content;
  #zoomText = el("span", { className: "zoom-text" });
  /** @type {Camera | null} Null while the content fits the window. */
  #camera;
  /** @type {Point | null} From the canvas's middle, in CSS pixels. */
  #pointer = null;
  #dragged = 0;
  #isDrawDue = false;

  /**
   * @param {Content} content
   * @param {AbortSignal} signal
   */
  constructor(content, signal) {
    this.#content = content;
    this.#camera = recalledCamera(content.size);
    this.canvas = el("canvas", { tabIndex: 0, role: "img", ariaLabel: content.label });
    const zooming = el(
      "div",
      { className: "zoom" },
      Object.assign(
        button("−", () => this.#zoomBy(1 / 2)),
        { ariaLabel: "Zoom out" },
      ),
      this.#zoomText,
      Object.assign(
        button("+", () => this.#zoomBy(2)),
        { ariaLabel: "Zoom in" },
      ),
      button("Fit", () => this.#aim(null)),
    );
    this.element = el("div", { className: "stage" }, this.canvas, zooming);
    this.#listen();
    onKey(signal, (press) => this.#press(press));
    const resizing = new ResizeObserver(() => this.redraw());
    resizing.observe(this.canvas);
    signal.addEventListener("abort", () => resizing.disconnect());
  }

  redraw() {
    if (this.#isDrawDue) return;
    this.#isDrawDue = true;
    requestAnimationFrame(() => {
      this.#isDrawDue = false;
      if (this.canvas.clientHeight > 0) this.#draw();
    });
  }

  /** @returns {Camera} */
  #fitted() {
    const { width, height } = this.#content.size;
    const across = Math.max(1, this.canvas.clientWidth - 2 * MARGIN) / width;
    const down = Math.max(1, this.canvas.clientHeight - 2 * MARGIN) / height;
    return { x: width / 2, y: height / 2, zoom: Math.min(across, down, MAX_ZOOM) };
  }

  #currentCamera() {
    return this.#camera ?? this.#fitted();
  }

  #draw() {
    const { canvas } = this;
    const context = canvas.getContext("2d");
    if (!context) return;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    const { x, y, zoom } = this.#currentCamera();
    const scale = zoom * devicePixelRatio;
    const left = Math.round(canvas.width / 2 - x * scale);
    const top = Math.round(canvas.height / 2 - y * scale);
    this.#zoomText.textContent = `${Number((100 * scale).toPrecision(scale < 1 ? 2 : 4))}%`;
    this.#content.draw({ context, size: this.#content.size, left, top, scale }, this.#pointed());
  }

  /** @returns {Point | null} The place in the content that the pointer is over. */
  #pointed() {
    if (!this.#pointer) return null;
    const camera = this.#currentCamera();
    const x = camera.x + this.#pointer.x / camera.zoom;
    const y = camera.y + this.#pointer.y / camera.zoom;
    const { width, height } = this.#content.size;
    return x >= 0 && y >= 0 && x < width && y < height ? { x, y } : null;
  }

  /** @param {Camera | null} camera */
  #aim(camera) {
    const { width, height } = this.#content.size;
    this.#camera = camera && {
      x: Math.max(0, Math.min(camera.x, width)),
      y: Math.max(0, Math.min(camera.y, height)),
      zoom: camera.zoom,
    };
    rememberSoon({
      x: this.#camera?.x.toFixed(1),
      y: this.#camera?.y.toFixed(1),
      zoom: this.#camera?.zoom.toPrecision(4),
      of: this.#camera && width,
    });
    this.redraw();
  }

  /**
   * @param {number} factor
   * @param {Point} [fixed] The place that stays where it is, from the canvas's middle.
   */
  #zoomBy(factor, fixed = { x: 0, y: 0 }) {
    const { x, y, zoom } = this.#currentCamera();
    const least = this.#fitted().zoom / 4;
    const next = Math.max(least, Math.min(zoom * factor, MAX_ZOOM));
    const shift = 1 / zoom - 1 / next;
    this.#aim({ x: x + fixed.x * shift, y: y + fixed.y * shift, zoom: next });
  }

  /**
   * @param {Pixels} right In CSS pixels.
   * @param {Pixels} down
   */
  #panBy(right, down) {
    const { x, y, zoom } = this.#currentCamera();
    this.#aim({ x: x + right / zoom, y: y + down / zoom, zoom });
  }

  /** @param {MouseEvent} event */
  #fromMiddle(event) {
    const box = this.canvas.getBoundingClientRect();
    return {
      x: event.clientX - box.left - box.width / 2,
      y: event.clientY - box.top - box.height / 2,
    };
  }

  #listen() {
    const { canvas } = this;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#pointer = this.#fromMiddle(event);
      this.#dragged = 0;
    };
    canvas.onpointermove = (event) => this.#move(event);
    canvas.onpointerleave = () => {
      this.#pointer = null;
      this.redraw();
    };
    canvas.onclick = () => this.#dragged <= CLICK_SLACK && this.#pick();
    canvas.addEventListener("wheel", (event) => this.#turn(event), { passive: false });
  }

  /** @param {PointerEvent} event */
  #move(event) {
    const last = this.#pointer;
    const now = this.#fromMiddle(event);
    this.#pointer = now;
    if (last && this.canvas.hasPointerCapture(event.pointerId)) {
      this.#dragged += Math.hypot(now.x - last.x, now.y - last.y);
      this.#panBy(last.x - now.x, last.y - now.y);
    }
    this.redraw();
  }

  /** @param {WheelEvent} event */
  #turn(event) {
    event.preventDefault();
    const inPixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL;
    const notches = inPixels ? event.deltaY / 100 : Math.sign(event.deltaY);
    this.#zoomBy(2 ** (-notches / 2), this.#fromMiddle(event));
  }

  #pick() {
    const pointed = this.#pointed();
    if (pointed) this.#content.pick?.(pointed);
  }

  /**
   * With the keyboard, the pointer is in the middle. Returns whether the key meant something.
   * @param {Press} press
   */
  #press({ key, shiftKey }) {
    const arrow = ARROWS.get(key);
    const step = shiftKey ? this.#currentCamera().zoom : KEY_STEP;
    if (arrow) this.#panBy(arrow.x * step, arrow.y * step);
    else if (key === "+" || key === "=") this.#zoomBy(2);
    else if (key === "-") this.#zoomBy(1 / 2);
    else if (key === "0") this.#aim(null);
    else if (key !== "enter") return false;
    this.#pointer = { x: 0, y: 0 };
    if (key === "enter") this.#pick();
    return true;
  }
}

/**
 * The picture may have been saved in another size since.
 * @param {Size} size
 * @returns {Camera | null}
 */
function recalledCamera({ width, height }) {
  const [x, y, zoom, oldWidth] = ["x", "y", "zoom", "of"].map(recallNumber);
  if (x === null || y === null || zoom === null || zoom <= 0) return null;
  const growth = width / Math.max(1, oldWidth ?? width);
  return {
    x: Math.min(x * growth, width),
    y: Math.min(y * growth, height),
    zoom: Math.min(zoom / growth, MAX_ZOOM),
  };
}
