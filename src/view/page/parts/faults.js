// What verify has found.

/** @import {Fault} from "../types.js" */
import { el } from "./dom.js";
import { note, told } from "./states.js";

/** Further faults of one kind are folded away, so that the remedy stays in sight. */
const MAX_PLACES = 3;

/**
 * One note for each kind of fault, errors first, with each remedy once.
 * @param {Fault[]} faults
 * @param {string} [modName] That of the mod which they are shown under.
 */
export function faultNotes(faults, modName) {
  const errors = faults.filter((fault) => fault.severity === "error");
  const kinds = Map.groupBy(new Set([...errors, ...faults]), (fault) => fault.code + fault.remedy);
  return [...kinds.values()].map((ofOneKind) => {
    const [{ severity, meaning, remedy }] = ofOneKind;
    const places = ofOneKind.map(({ mod_name, message }) =>
      el(
        "li",
        {},
        mod_name !== modName && mod_name && el("strong", {}, `${mod_name}: `),
        told(message),
      ),
    );
    const rest = places.splice(MAX_PLACES);
    const more = el("summary", {}, `${rest.length} more`);
    return note(
      severity,
      el("strong", {}, meaning),
      el("p", {}, el("strong", {}, "What to do: "), told(remedy)),
      el("ul", {}, ...places),
      rest.length > 0 && el("details", {}, more, el("ul", {}, ...rest)),
    );
  });
}
