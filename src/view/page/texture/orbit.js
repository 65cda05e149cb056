// Turns, moves and zooms an item, with the mouse or the keyboard.

/** @import {Point} from "../types.js" */
/** @import {Press} from "../parts/keys.js" */
/** @import {Mesh} from "./scene.js" */
import { recallNumber, rememberSoon } from "../route.js";

/**
 * @typedef {object} Camera
 * @property {number[]} turn A matrix, column by column.
 * @property {number[]} middle That of the item, in metres.
 * @property {number} radius
 * @property {number[]} pan To the right and up, in halves of the canvas's shorter side.
 * @property {number} zoom
 */

const START = { yaw: 0, pitch: 0, pan_x: 0, pan_y: 0, near: 1 };
/** In radians for each CSS pixel. */
const TURN_RATE = 0.01;
/** In CSS pixels. A press that moves no further is a click. */
const CLICK_SLACK = 4;
const KEY_STEP = 26;
const KEYS = new Map([
  ["a", [-1, 0]],
  ["d", [1, 0]],
  ["w", [0, -1]],
  ["s", [0, 1]],
]);

export class Orbit {
  #state = { ...START };
  #middle = [0, 0, 0];
  #radius = 1;
  /** What shows the item's broad side first. */
  #side = { yaw: 0, pitch: 0 };
  #canvas;
  #onMove;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {{isOn: () => boolean, onMove: () => void, onClick: (point: Point) => void}} owner
   */
  constructor(canvas, { isOn, onMove, onClick }) {
    this.#canvas = canvas;
    this.#onMove = onMove;
    Object.assign(
      this.#state,
      Object.fromEntries(
        Object.entries(START).map(([key, usual]) => [key, recallNumber(key) ?? usual]),
      ),
    );
    let last = { x: 0, y: 0 };
    let dragged = 0;
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      last = { x: event.clientX, y: event.clientY };
      dragged = 0;
    });
    canvas.addEventListener("pointermove", ({ pointerId, clientX, clientY, shiftKey, buttons }) => {
      if (!isOn() || !canvas.hasPointerCapture(pointerId)) return;
      const [right, down] = [clientX - last.x, clientY - last.y];
      last = { x: clientX, y: clientY };
      dragged += Math.hypot(right, down);
      this.#drag(right, down, shiftKey || buttons !== 1);
    });
    canvas.onclick = ({ offsetX, offsetY }) =>
      isOn() && dragged <= CLICK_SLACK && onClick({ x: offsetX, y: offsetY });
    canvas.oncontextmenu = () => !isOn();
    /** @param {WheelEvent} event */
    const turnWheel = (event) => {
      event.preventDefault();
      if (isOn()) this.#zoomBy(2 ** (-Math.sign(event.deltaY) / 3));
    };
    canvas.addEventListener("wheel", turnWheel, { passive: false });
  }

  /** @param {Mesh[]} meshes */
  frame(meshes) {
    const least = [Infinity, Infinity, Infinity];
    const most = least.map((bound) => -bound);
    for (const [positions] of meshes.map((mesh) => mesh.attributes)) {
      for (let at = 0; at < positions.length; at++) {
        least[at % 3] = Math.min(least[at % 3], positions[at]);
        most[at % 3] = Math.max(most[at % 3], positions[at]);
      }
    }
    const [wide, tall, deep] = most.map((bound, axis) => bound - least[axis]);
    this.#middle = most.map((bound, axis) => (bound + least[axis]) / 2);
    this.#radius = Math.hypot(wide, tall, deep) / 2 || 1;
    // Weapons lie along Z, and would be seen end on.
    const isLong = deep > 2 * Math.max(wide, tall);
    this.#side = { yaw: isLong ? Math.PI / 2 : 0, pitch: isLong && wide > tall ? Math.PI / 2 : 0 };
  }

  /** @returns {Camera} */
  get camera() {
    const { pan_x, pan_y, near } = this.#state;
    const yaw = this.#state.yaw + this.#side.yaw;
    const pitch = this.#state.pitch + this.#side.pitch;
    const [sinYaw, cosYaw, sinPitch, cosPitch] = [
      Math.sin(yaw),
      Math.cos(yaw),
      Math.sin(pitch),
      Math.cos(pitch),
    ];
    const columns = [
      [cosYaw, sinPitch * sinYaw, -cosPitch * sinYaw],
      [0, cosPitch, sinPitch],
      [sinYaw, -sinPitch * cosYaw, cosPitch * cosYaw],
    ];
    return {
      turn: columns.flat(),
      middle: this.#middle,
      radius: this.#radius,
      pan: [pan_x, pan_y],
      zoom: near,
    };
  }

  /**
   * Returns whether the key meant something.
   * @param {Press} press
   */
  press({ key, shiftKey }) {
    const step = KEYS.get(key);
    if (step) this.#drag(step[0] * KEY_STEP, step[1] * KEY_STEP, shiftKey);
    else if (key === "+" || key === "=") this.#zoomBy(Math.SQRT2);
    else if (key === "-") this.#zoomBy(Math.SQRT1_2);
    else if (key === "0") this.reset();
    else return false;
    return true;
  }

  reset() {
    this.#change(START);
  }

  /**
   * @param {number} right In CSS pixels.
   * @param {number} down
   * @param {boolean} isPanning
   */
  #drag(right, down, isPanning) {
    const { yaw, pitch, pan_x, pan_y } = this.#state;
    const half = Math.min(this.#canvas.clientWidth, this.#canvas.clientHeight) / 2;
    if (isPanning) this.#change({ pan_x: pan_x + right / half, pan_y: pan_y - down / half });
    else this.#change({ yaw: yaw + right * TURN_RATE, pitch: pitch + down * TURN_RATE });
  }

  /** @param {number} wanted */
  #zoomBy(wanted) {
    const { pan_x, pan_y, near } = this.#state;
    const factor = Math.max(0.25, Math.min(near * wanted, 64)) / near;
    this.#change({ near: near * factor, pan_x: pan_x * factor, pan_y: pan_y * factor });
  }

  /** @param {Partial<typeof START>} changes */
  #change(changes) {
    Object.assign(this.#state, changes);
    rememberSoon(
      Object.fromEntries(
        Object.entries(this.#state).map(([key, value]) => [key, value.toFixed(3)]),
      ),
    );
    this.#onMove();
  }
}
