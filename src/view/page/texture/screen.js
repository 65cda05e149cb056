// The screen of one texture: a panel that shows it, and the facts beside that.

/** @import {Screen, Texture} from "../types.js" */
import { get, latestOnly } from "../api.js";
import { overview } from "../overview.js";
import { backLink } from "../parts/back.js";
import { Choice } from "../parts/choice.js";
import { el, fill, onlyOnChange } from "../parts/dom.js";
import { banner, empty, failure, loading } from "../parts/states.js";
import { recall, remember } from "../route.js";
import { comparePanel } from "./compare.js";
import { textureFacts } from "./facts.js";
import { litPanel } from "./lit.js";
import { lookPanel } from "./look.js";
import { pictureNotes } from "./notes.js";

/**
 * `update` is called at once, and then whenever the pixels may have changed but the sizes have not.
 * @typedef {object} Panel
 * @property {HTMLElement} element
 * @property {(texture: Texture, other: Texture | null) => void} update
 */
/** @typedef {{texture: Texture, other: Texture | null}} Pair */

const TABS = [
  { value: "look", label: "Look", create: lookPanel },
  { value: "lit", label: "Lit", create: litPanel },
  { value: "compare", label: "Compare", create: comparePanel },
];

/**
 * @param {AbortSignal} signal
 * @returns {Screen}
 */
export function textureScreen(signal) {
  const title = el("h1", {});
  const side = el("aside", { hidden: true });
  const holder = el("div", { className: "holder" }, loading("Opening the texture…"));
  const waiting = banner("warning");
  const notes = pictureNotes(signal);
  const tabs = new Choice("View", TABS, recall("tab"), (tab) => {
    remember({ tab });
    if (latest) show(latest);
  });
  /** @type {Pair | null} */
  let latest = null;
  /** @type {Panel | null} */
  let panel = null;
  let closing = new AbortController();
  signal.addEventListener("abort", () => closing.abort());

  const showFacts = onlyOnChange(() => latest && fill(side, ...textureFacts(latest.texture)));
  const showPanel = onlyOnChange(() => {
    const isFirst = panel === null;
    closing.abort();
    closing = new AbortController();
    panel = latest && createPanel(tabs.value, latest, closing.signal, refresh);
    fill(holder, panel?.element);
    if (isFirst) holder.querySelector("canvas")?.focus({ preventScroll: true });
  });

  /** @param {Pair} pair */
  function show(pair) {
    const { texture, other } = pair;
    latest = pair;
    waiting.say(null);
    title.textContent = texture.label;
    document.title = `${texture.label} – vtex`;
    side.hidden = false;
    showFacts([texture, overview.is_reading_names]);
    const compared = tabs.value === "compare" && other && layoutOf(other);
    showPanel([tabs.value, layoutOf(texture), compared]);
    panel?.update(texture, other);
    notes.update(texture);
  }

  const receive = latestOnly(signal, show, (message) => {
    // Most likely a picture is half written.
    if (latest)
      waiting.say(`This is the last good version, and vtex is waiting for a new one. ${message}`);
    else fill(holder, failure("This texture cannot be shown", message));
  });

  const element = el(
    "section",
    { className: "screen" },
    el("div", { className: "bar" }, backLink("textures", signal), title, tabs.element),
    waiting.element,
    notes.element,
    el("div", { className: "body split" }, holder, side),
  );
  function refresh() {
    receive(fetchPair());
  }
  return { element, refresh };
}

/** @returns {Promise<Pair>} */
async function fetchPair() {
  const gtex = recall("gtex");
  /** @type {Texture} */
  const texture = await get("texture", {
    group: recall("group"),
    gtex,
    item: recall("item"),
    race: recall("race"),
  });
  if (texture.counterpart === null) return { texture, other: null };
  /** @type {Promise<Texture>} */
  const other = get("texture", { group: texture.counterpart, gtex });
  return { texture, other: await other.catch(() => null) };
}

/** @param {Texture} texture */
function layoutOf({ group, size, layers, item }) {
  return [group.id, size, item?.has_mesh, layers.map((layer) => [layer.name, layer.size])];
}

/**
 * @param {string} tab
 * @param {Pair} pair
 * @param {AbortSignal} signal
 * @param {() => void} refresh
 * @returns {Panel}
 */
function createPanel(tab, { texture, other }, signal, refresh) {
  if (texture.layers.every((layer) => layer.size === null)) {
    return { element: empty("Its tile set stores none of its layers"), update() {} };
  }
  const { create } = TABS.find(({ value }) => value === tab) ?? TABS[0];
  return create(texture, signal, other, refresh);
}
