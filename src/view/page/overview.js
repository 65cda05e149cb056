// What there is to see, kept up to date by asking vtex whether anything has changed.

/** @import {Group, Id, Overview} from "./types.js" */
import { get, messageOf } from "./api.js";

/** In milliseconds. */
const PULSE = 300;

/** @type {Overview} */
export let overview = {
  revision: -1,
  is_reading_names: true,
  warnings: [],
  groups: [],
  work_folder: "",
  mods: [],
};

/**
 * @param {Id | null} id
 * @returns {Group | undefined}
 */
export function groupOf(id) {
  return overview.groups.find((group) => group.id === id);
}

/**
 * Never returns.
 * @param {() => void} onChange
 * @param {(message: string | null) => void} onTrouble Null when there is none.
 */
export async function follow(onChange, onTrouble) {
  for (;;) {
    try {
      if ((await get("pulse")) !== overview.revision) {
        overview = await get("overview");
        onChange();
      }
      onTrouble(null);
    } catch (failure) {
      onTrouble(messageOf(failure));
    }
    await new Promise((resume) => setTimeout(resume, PULSE));
  }
}
