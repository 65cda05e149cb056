// One layer, flat.

/** @import {Point, Texture} from "../types.js" */
/** @import {View} from "../stage/stage.js" */
/** @import {Panel} from "./screen.js" */
import { el } from "../parts/dom.js";
import { banner } from "../parts/states.js";
import { chooseMip, drawPainting } from "../stage/draw.js";
import { Layers } from "../stage/layers.js";
import { channelsOf } from "../stage/paint.js";
import { Stage } from "../stage/stage.js";
import { Controls } from "./controls.js";
import { Overlays } from "./overlays.js";
import { createReadout, shownMip } from "./readout.js";

/**
 * @param {Texture} texture
 * @param {AbortSignal} signal
 * @returns {Panel}
 */
export function lookPanel(texture, signal) {
  const stage = new Stage({ size: texture.size, label: texture.label, draw }, signal);
  const layers = new Layers(texture, () => stage.redraw());
  const controls = new Controls(texture, signal, () => stage.redraw());
  const overlays = new Overlays(texture, () => stage.redraw());
  controls.element.append(...overlays.elements);
  const readout = createReadout();
  const trouble = banner("error");
  stage.element.append(trouble.element);

  /**
   * @param {View} view
   * @param {Point | null} pointed
   */
  function draw(view, pointed) {
    const pyramid = overlays.tinted(controls.layerIndex) ?? layers.pyramid(controls.layerIndex);
    if (!pyramid) return;
    const painting = channelsOf(pyramid, controls.swizzle);
    const mip = chooseMip(view, painting, controls.mip);
    drawPainting(view, painting, mip);
    overlays.draw(view);
    trouble.say(pyramid.failure);
    // Unless a mip is chosen, the values are those of the picture that the user paints.
    const reading = { pyramid, mip: controls.mip === null ? 0 : mip };
    readout.show(view, pointed, shownMip(pyramid, mip), [reading], controls.channelNames);
    const slot = pointed && overlays.slotAt(view, pointed, controls.layerIndex);
    if (slot) readout.element.append(el("span", { className: "slot" }, slot));
  }

  return {
    element: el("div", { className: "panel" }, controls.element, stage.element, readout.element),
    update(now) {
      layers.update(now);
      overlays.update(now);
    },
  };
}
