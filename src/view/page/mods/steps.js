// Has vtex change a mod. What takes work away is asked first.

/** @import {Details, Mod, Note, Step} from "../types.js" */
import { startJob } from "../jobs/tray.js";
import { ask, openDialog } from "../parts/dialog.js";
import { button, el } from "../parts/dom.js";
import { note, told } from "../parts/states.js";

/** @type {{key: keyof Details, label: string}[]} */
const DETAILS = [
  { key: "name", label: "The name that mod managers show" },
  { key: "author", label: "Author" },
  { key: "description", label: "Description" },
  { key: "version", label: "Version, such as 1.2" },
];

/**
 * @param {Mod} mod
 * @param {Step} step
 * @param {string} [label] What the page calls the texture that it is done to.
 */
export function take(mod, step, label = step.name) {
  const start = () => startJob("change", { mod_name: mod.name, ...step });
  const backup = `goes into a backup, in the folder .vtex-backup of the mod.\n${mod.folder}`;
  const pictures = step.layers?.length ? `the ${step.layers.join(" and ")}` : "all pictures";
  const question = new Map([
    [
      "revert",
      {
        title: `Revert ${pictures} of ${label}?`,
        text: `The original comes back. What you painted ${backup}`,
        yes: "Revert",
      },
    ],
    [
      "remove",
      {
        title: `Remove ${label}?`,
        text: `It leaves the mod. What you painted ${backup}`,
        yes: "Remove",
      },
    ],
    [
      "remove_unpainted",
      {
        title: "Remove the textures that you have not painted?",
        text: `What is taken away ${backup}`,
        yes: "Remove",
      },
    ],
    [
      "use_newer",
      {
        title: `Use the newer file of ${label}?`,
        text: `It takes the picture's place. Any painting that it replaces ${backup}`,
        yes: "Use it",
      },
    ],
  ]).get(step.step);
  if (question) ask(question, start);
  else start();
}

/**
 * One of the things that `status` says, with a button for each remedy.
 * @param {Mod} mod
 * @param {Note} said
 */
export function noteOf(mod, { severity, message, offers }) {
  const buttons = offers.map(({ label, step }) => button(label, () => take(mod, step), "small"));
  const canMend = mod.is_in_work && buttons.length > 0;
  return note(
    severity,
    told(message),
    canMend && el("div", { className: "row wrap offers" }, ...buttons),
  );
}

/** @param {Mod} mod */
export function editDetails(mod) {
  const fields = DETAILS.map(({ key, label }) => {
    const input =
      key === "description" ? el("textarea", { rows: 4 }) : el("input", { type: "text" });
    input.defaultValue = mod.details?.[key] ?? "";
    return { key, input, element: el("label", { className: "field" }, label, input) };
  });
  const footer = el(
    "footer",
    {},
    button("Cancel", () => dialog.close()),
    el("button", { className: "primary" }, "Save"),
  );
  const form = el("form", {}, ...fields.map((field) => field.element), footer);
  const dialog = openDialog(`The details of ${mod.name}`, form);
  form.onsubmit = (event) => {
    event.preventDefault();
    dialog.close();
    const changed = fields.filter(({ input }) => input.value !== input.defaultValue);
    const details = Object.fromEntries(changed.map(({ key, input }) => [key, input.value]));
    if (changed.length > 0) take(mod, { step: "describe", ...details });
  };
}
