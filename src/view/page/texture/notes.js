// What is wrong with a texture's pictures, told as soon as they are saved.

/** @import {Mod, Texture} from "../types.js" */
import { addressOf, get, latestOnly, messageOf, request } from "../api.js";
import { noteOf } from "../mods/steps.js";
import { el, fill, onlyOnChange } from "../parts/dom.js";
import { note, told } from "../parts/states.js";

/** @param {AbortSignal} signal */
export function pictureNotes(signal) {
  const element = el("div", { className: "picture-notes", role: "alert" });
  const show = onlyOnChange((/** @type {Said} */ { mod, damage }) => {
    const ofStatus = mod?.notes.map((said) => noteOf(mod, said)) ?? [];
    fill(element, ...ofStatus, ...damage.map((message) => note("error", told(message))));
  });
  const receive = latestOnly(signal, show, () => {});
  /** @param {Texture} texture */
  const update = (texture) => texture.group.is_config && receive(saidOf(texture));
  return { element, update };
}

/** @typedef {{mod: Mod | null, damage: string[]}} Said The mod has only the texture's notes. */

/**
 * @param {Texture} texture
 * @returns {Promise<Said>}
 */
async function saidOf(texture) {
  /** @type {Mod[]} */
  const mods = await get("mods");
  const mod = mods.find((found) => found.package_id === texture.group.package_id);
  if (!mod) return { mod: null, damage: await damageIn(texture) };
  const pictures = mod.textures.find(({ gtex }) => gtex === texture.gtex)?.pictures ?? [];
  const notes = mod.notes.filter((said) =>
    pictures.some(({ paths }) => paths.some((path) => said.pictures.includes(path))),
  );
  return { mod: { ...mod, notes, textures: [], options: [], is_current: true }, damage: [] };
}

/**
 * A config that is in no mod has no status, so each of its layers is tried.
 * @param {Texture} texture
 */
async function damageIn({ group, gtex, layers }) {
  const tries = layers.map(({ size }, layer) => {
    const address = addressOf("pixels", {
      group: group.id,
      gtex,
      layer,
      mip: 0,
      column: 0,
      row: 0,
    });
    return size && request(address).then(() => null, messageOf);
  });
  return (await Promise.all(tries)).flatMap((message) => message ?? []);
}
