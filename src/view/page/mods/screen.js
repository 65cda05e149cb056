// The artist's desk: each of the user's mods, as `status` finds it.

/** @import {Mod, ModTexture, Picture, Screen} from "../types.js" */
import { get, latestOnly, post } from "../api.js";
import { busySubjects, overview } from "../overview.js";
import { showFailure } from "../parts/dialog.js";
import { button, el, fill, keyedList, onlyOnChange } from "../parts/dom.js";
import { empty, failure, loading } from "../parts/states.js";
import { breakable, thumbnailLink } from "../parts/thumbnail.js";
import { counted, splitPath } from "../parts/words.js";
import { lastAddressOf, link } from "../route.js";
import { optionsOf } from "./options.js";
import { editDetails, noteOf, take } from "./steps.js";

const NEXT_STEPS = {
  mend: "Next, mend the errors.",
  add: "Next, find a texture and add it.",
  paint: "Next, paint a picture, and save it in its place.",
  pack: "Next, pack the mod.",
  install: "Next, pack and install the mod.",
  play: "Next, enable the mod in your mod manager, if you have not yet, and play.",
};

/**
 * @param {AbortSignal} signal
 * @returns {Screen}
 */
export function modsScreen(signal) {
  const element = el("section", { className: "screen page" }, loading("Looking at your mods…"));
  const folder = el("span", { className: "path" }, overview.work_folder);
  const boxes = keyedList((/** @type {Mod} */ mod) => mod.folder, modBox);
  const about = el("p", { className: "quiet" }, "They are in ", folder);
  const column = el(
    "div",
    { className: "column wider" },
    el("h1", {}, "My mods"),
    about,
    boxes.element,
  );

  /** @param {Mod[]} mods */
  function show(mods) {
    if (mods.length === 0) return fill(element, noMods());
    if (!column.isConnected) fill(element, column);
    boxes.show(mods);
  }
  const receive = latestOnly(signal, show, (message) =>
    fill(element, failure("Your mods cannot be listed", message)),
  );
  return { element, refresh: () => receive(get("mods")) };
}

function noMods() {
  const advice = "Tick some textures and choose “Add to a mod”, to get pictures to paint.";
  const place = el(
    "span",
    {},
    "Your mods will be in ",
    el("span", { className: "path" }, overview.work_folder),
  );
  const start = el(
    "a",
    { href: lastAddressOf("textures"), className: "button primary" },
    "Find a texture",
  );
  return empty("You have no mods yet", advice, place, start);
}

/** @param {Mod} first */
function modBox(first) {
  let mod = first;
  const title = el("h2", { className: "grow" });
  const standing = el("span", { role: "status" });
  const next = el("p", { className: "quiet" });
  const places = el("div", { className: "path quiet" });
  const all = el("a", {});
  const notes = el("div", {});
  const showNotes = onlyOnChange(() => fill(notes, ...mod.notes.map((said) => noteOf(mod, said))));
  const textures = keyedList(
    (/** @type {ModTexture} */ texture) => texture.gtex,
    () => textureTile(() => mod),
  );
  textures.element.className = "tiles";
  const options = el("div", {});
  const showOptions = onlyOnChange(() => fill(options, ...optionsOf(mod)));
  const changes = [
    button("Pack and install", () => take(mod, { step: "pack", install: true }), "primary"),
    button("Only pack", () => take(mod, { step: "pack", install: false })),
    button("Edit details…", () => editDetails(mod)),
    button("Remove the unpainted…", () => take(mod, { step: "remove_unpainted" })),
  ];
  const open = button("Open the pictures' folder", () =>
    post("open", { mod_name: mod.name }).catch(showFailure),
  );
  const actions = el(
    "div",
    { className: "row wrap actions" },
    ...(mod.is_in_work ? changes : []),
    open,
    all,
  );
  const outside =
    !mod.is_in_work &&
    el(
      "p",
      { className: "quiet" },
      "The viewer changes only the mods in the folder named above. Move this one there to pack it here.",
    );
  const fields = el("fieldset", {}, actions, outside, notes, textures.element, options);
  const element = el(
    "article",
    { className: "box", ariaLabel: mod.name },
    el("div", { className: "row wrap" }, title, standing),
    next,
    places,
    fields,
  );

  /** @param {Mod} now */
  function update(now) {
    mod = now;
    const isBusy = busySubjects().includes(mod.name);
    const { name, version } = mod.details ?? {};
    fill(
      title,
      mod.name,
      el(
        "span",
        { className: "quiet beside" },
        [name !== mod.name && name, version].filter(Boolean).join(" · "),
      ),
    );
    const [tone, words] = isBusy || !mod.is_current ? ["busy", "Looking…"] : standingOf(mod);
    standing.className = `badge ${tone}`;
    standing.textContent = words;
    next.textContent = mod.standing && NEXT_STEPS[mod.standing.next];
    places.textContent = mod.picture_folders.join(" and ");
    all.href = link("textures", { from: mod.package_id });
    all.textContent =
      mod.textures.length > 0 ? `Show its ${counted(mod.textures.length, "texture")}` : "";
    fields.disabled = isBusy;
    showNotes(mod.notes);
    textures.show(mod.textures);
    showOptions([mod.options, mod.standing]);
  }
  return { element, update };
}

/** @param {Mod} mod */
function standingOf({ standing }) {
  if (!standing) return ["error", "It cannot be read"];
  const form = standing.installed_option === null ? "" : ` as ${standing.installed_option}`;
  if (standing.installed === "current") return ["success", `Installed${form}, and up to date`];
  if (standing.installed === "stale")
    return ["warning", `The ${form ? `copy installed${form}` : "installed copy"} is out of date`];
  return ["", standing.archive === "current" ? "Packed, but not installed" : "Not installed"];
}

/** @param {() => Mod} mod Gives it as it is now. */
function textureTile(mod) {
  const element = el("div", { className: "tile-of-mod", role: "group" });
  const update = onlyOnChange((/** @type {ModTexture} */ texture) => {
    const { gtex: name, label, pictures } = texture;
    const revert = (/** @type {string[]} */ layers) =>
      take(mod(), { step: "revert", name, layers }, label);
    const canChange = mod().is_in_work;
    const rows = pictures.map((picture) =>
      pictureRow(picture, canChange && (() => revert([picture.layer_name]))),
    );
    const remove = button("Remove…", () => take(mod(), { step: "remove", name }, label), "small");
    const buttons = el(
      "div",
      { className: "row offers" },
      button("Revert all…", () => revert([]), "small"),
      remove,
    );
    element.ariaLabel = label;
    fill(
      element,
      thumbnailLink(texture),
      el(
        "div",
        { className: "grow" },
        el("strong", {}, breakable(label)),
        ...rows,
        canChange && buttons,
      ),
    );
  });
  return { element, update };
}

/**
 * @param {Picture} picture
 * @param {(() => void) | false} revert
 */
function pictureRow({ layer_name, paths, state, is_wrong }, revert) {
  const word = is_wrong && state !== "missing" ? "wrong" : state;
  const badge = el("span", { className: `state-of ${word}` }, word === "own" ? "your own" : word);
  const canRevert = revert && word !== "original" && word !== "own";
  const undo =
    canRevert &&
    Object.assign(button("Revert…", revert, "small plain"), { ariaLabel: `Revert ${layer_name}` });
  return el(
    "div",
    { className: "row picture", title: paths.map((path) => splitPath(path).name).join(", ") },
    el("span", { className: "quiet" }, layer_name),
    badge,
    undo,
  );
}
