// What the channels of the game's layers mean.

/** @import {Layer, Texture} from "../types.js" */
/** @import {Swizzle} from "../stage/paint.js" */
import { Choice } from "../parts/choice.js";
import { recall, remember } from "../route.js";

export const LETTERS = ["R", "G", "B", "A"];

const PLAIN = ["Red", "Green", "Blue", "Alpha"];
const NORMAL = ["Unused", "Y", "Z", "X"];
const OF_OBJECTS = {
  albedo: ["Red", "Green", "Blue", "Opacity"],
  normal: NORMAL,
  physical: ["Metal", "Roughness", "Occlusion", "Alpha"],
  unknown: PLAIN,
};
const OF_SKIN = {
  albedo: ["Cavity", "Hair", "Lips", "Occlusion"],
  normal: NORMAL,
  physical: ["Haemoglobin", "Melanin", "Veins", "Yellowing"],
  unknown: PLAIN,
};

/**
 * @param {Layer} layer
 * @param {boolean} isSkin
 */
export function channelNames(layer, isSkin) {
  return (isSkin ? OF_SKIN : OF_OBJECTS)[layer.meaning];
}

/**
 * How a layer's channels are shown together: a normal map as other programs show one.
 * @param {Layer} layer
 * @returns {Swizzle}
 */
export function usualSwizzle(layer) {
  return layer.meaning === "normal" ? [3, 1, 2] : [0, 1, 2];
}

/**
 * A tile set does not say whether a texture is skin. The game's bodies have NKD in their names.
 * @param {Texture} texture
 * @param {() => void} onChange
 */
export function surfaceChoice(texture, onChange) {
  const options = [
    { value: "object", label: "Object" },
    { value: "skin", label: "Skin" },
  ];
  const guess = /(^|_)NKD_/i.test(texture.label) ? "skin" : "object";
  return new Choice("Kind of surface", options, recall("surface") ?? guess, (surface) => {
    remember({ surface });
    onChange();
  });
}

/**
 * @param {Layer[]} layers
 * @param {() => void} onChange
 */
export function layerChoice(layers, onChange) {
  const options = layers.map((layer, index) => ({
    value: String(index),
    label: layer.name,
    key: index < 9 ? String(index + 1) : undefined,
    disabled: layer.size === null,
  }));
  return new Choice("Layer", options, recall("layer"), (layer) => {
    remember({ layer });
    onChange();
  });
}
