// Where the game and the player's mods are: the first screen if the game is not found, and "Folders".

/** @import {Place, Screen} from "./types.js" */
import { messageOf, post } from "./api.js";
import { askNow, overview } from "./overview.js";
import { el, fill, onlyOnChange } from "./parts/dom.js";
import { note, told } from "./parts/states.js";

const WORDS = {
  game: {
    label: "The game's folder",
    missing: "vtex has not found Baldur's Gate 3",
    help: "Paste the path of the folder that has Data and bin. To see it in Steam, right-click the game, and choose Manage, and then Browse local files.",
  },
  mods: {
    label: "Your Mods folder",
    missing: "vtex has not found your Mods folder",
    help: "If the game has never run, start it once. Or paste the path of the folder that your mod manager puts mods in.",
  },
};

/** @returns {Screen} */
export function firstStartScreen() {
  return screenOf(["game"]);
}

/** @returns {Screen} */
export function foldersScreen() {
  return screenOf(["game", "mods"]);
}

/**
 * @param {("game" | "mods")[]} kinds
 * @returns {Screen}
 */
function screenOf(kinds) {
  const forms = kinds.map(folderForm);
  const column = el("div", { className: "column" }, ...forms.map((form) => form.element));
  const refresh = () => {
    for (const form of forms) form.refresh();
    if (document.activeElement === document.body) column.querySelector("input")?.focus();
  };
  return { element: el("section", { className: "screen page" }, column), refresh };
}

/**
 * @param {"game" | "mods"} kind
 * @returns {Screen}
 */
export function folderForm(kind) {
  const { label, missing, help } = WORDS[kind];
  const title = el("h1", {});
  const known = el("div", {});
  const answer = el("div", { role: "status" });
  const path = el("input", {
    type: "text",
    className: "grow",
    ariaLabel: label,
    placeholder: label,
    required: true,
    spellcheck: false,
  });
  const row = el(
    "div",
    { className: "row" },
    path,
    el("button", { className: "primary" }, "Use this folder"),
  );
  const element = el("form", { className: "box" }, title, el("p", {}, help), row, answer, known);
  element.onsubmit = async (event) => {
    event.preventDefault();
    try {
      await post("locate", { of: kind, path: path.value });
      fill(answer, note("success", "vtex will remember that folder, for its commands too."));
      askNow();
    } catch (failure) {
      fill(answer, note("error", told(messageOf(failure))));
    }
  };
  const show = onlyOnChange(() => {
    const { [kind]: place, problem } = overview.setup;
    title.textContent = place.folder === null ? missing : label;
    fill(known, kind === "game" && problem && note("error", told(problem)), ...whereabouts(place));
  });
  return { element, refresh: () => show(overview.setup) };
}

/** @param {Place} place */
function whereabouts({ folder, looked_in, variable }) {
  const folders = folder === null ? looked_in : [folder];
  return [
    variable &&
      note(
        "warning",
        `The variable ${variable} is set on this computer, and decides where vtex looks.`,
      ),
    el("p", { className: "quiet" }, folder === null ? "vtex looked in:" : "vtex uses:"),
    ...folders.map((path) => el("div", { className: "path" }, path)),
  ];
}
