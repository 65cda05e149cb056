// The player's screen: every installed mod with virtual textures, as `verify` finds it.

/** @import {Card, Contest, Install, InstalledMod, Screen} from "../types.js" */
import { get, latestOnly } from "../api.js";
import { startJob } from "../jobs/tray.js";
import { busySubjects, groupOf, overview } from "../overview.js";
import { button, el, fill, onlyOnChange } from "../parts/dom.js";
import { faultNotes } from "../parts/faults.js";
import { empty, failure, loading } from "../parts/states.js";
import { breakable, thumbnailLink } from "../parts/thumbnail.js";
import { counted } from "../parts/words.js";
import { link } from "../route.js";
import { folderForm } from "../setup.js";

const ABOUT_THE_PATCH =
  "The patch is one more mod, with the winning version of every texture. With it last in the load " +
  "order, the others cannot get in each other's way. It changes none of them.";

/**
 * @param {AbortSignal} signal
 * @returns {Screen}
 */
export function installedScreen(signal) {
  const form = folderForm("mods");
  const content = el("fieldset", {});
  const title = el("h1", {}, "Installed mods");
  const element = el(
    "section",
    { className: "screen page" },
    el("div", { className: "column wider" }, title, form.element, content),
  );
  const show = onlyOnChange((/** @type {Install | string | null} */ install) => {
    if (typeof install === "string") fill(content, failure("Your mods cannot be checked", install));
    else fill(content, ...(install ? partsOf(install) : [loading("Checking your mods…")]));
  });
  const receive = latestOnly(signal, show, show);
  function refresh() {
    form.element.hidden = overview.setup.mods.folder !== null;
    form.refresh();
    content.disabled = busySubjects().includes("");
    receive(get("installed"));
  }
  return { element, refresh };
}

/** @param {Install} install */
function partsOf({ has_checked_tiles, faults, mods, contests, contest_count }) {
  if (mods.length === 0)
    return [...faultNotes(faults), empty("No installed mod has virtual textures")];
  const hasPatch = mods.some((mod) => mod.is_patch);
  const actions = el(
    "div",
    { className: "row wrap actions" },
    button(
      hasPatch ? "Make the patch again" : "Make and install the patch",
      () => startJob("patch", {}),
      "primary",
    ),
    button("Check every tile", () => startJob("check", {})),
    el(
      "span",
      { className: "quiet" },
      has_checked_tiles
        ? "Every tile has been checked."
        : "Damage inside a tile shows only with that check.",
    ),
  );
  const others = contest_count - contests.length;
  return [
    el(
      "p",
      { className: "quiet" },
      "These have virtual textures, and are in load order. ",
      ABOUT_THE_PATCH,
    ),
    actions,
    ...faultNotes(faults),
    ...mods.map(modBox),
    contests.length > 0 && el("h2", { className: "section" }, "Textures that several mods replace"),
    el("div", { className: "tiles" }, ...contests.map(contestBox)),
    others > 0 && el("p", { className: "quiet" }, `There are ${others} more.`),
  ];
}

/** @param {InstalledMod} mod */
function modBox({ name, path, is_enabled, is_patch, package_id, textures, texture_count, faults }) {
  const hasErrors = faults.some((fault) => fault.severity === "error");
  const tone = faults.length === 0 ? "success" : hasErrors ? "error" : "warning";
  const badges = [
    is_patch && el("span", { className: "badge" }, "The patch"),
    is_enabled === false && el("span", { className: "badge" }, "Not enabled"),
    el(
      "span",
      { className: `badge ${tone}` },
      faults.length === 0 ? "No faults" : counted(faults.length, "fault"),
    ),
  ];
  const href = link("textures", { from: package_id });
  const all = texture_count > textures.length && el("a", { href }, `Show all ${texture_count}`);
  return el(
    "article",
    { className: "box", ariaLabel: name },
    el(
      "div",
      { className: "row wrap" },
      el("h2", { className: "grow", title: path }, name),
      ...badges,
    ),
    ...faultNotes(faults, name),
    textures.length > 0 &&
      el(
        "div",
        { className: "strip" },
        ...textures.map((card) => figure(card, breakable(card.label))),
        all,
      ),
  );
}

/** @param {Contest} contest */
function contestBox({ versions, is_certain }) {
  const label = versions[0]?.label ?? "";
  const figures = versions.map((card, index) => {
    const verdict = is_certain ? "Wins" : "Last in the order";
    const badge =
      index === versions.length - 1 &&
      el("span", { className: `badge ${is_certain ? "success" : "warning"}` }, verdict);
    return figure(card, el("span", {}, groupOf(card.group)?.package_name, " ", badge));
  });
  const doubt =
    !is_certain &&
    el(
      "p",
      { className: "quiet" },
      "It is not known which the game shows. With the patch, it is the last.",
    );
  return el(
    "div",
    { className: "box", role: "group", ariaLabel: label },
    el("strong", {}, breakable(label)),
    el("div", { className: "strip" }, ...figures),
    doubt,
  );
}

/**
 * @param {Card} card
 * @param {HTMLElement} caption
 */
function figure(card, caption) {
  return el("figure", {}, thumbnailLink(card), el("figcaption", {}, caption));
}
