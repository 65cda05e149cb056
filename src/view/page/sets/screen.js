// The screen of one tile set: its atlas, and the tile that was picked.

/** @import {Outline, Screen, Tile, TileSet} from "../types.js" */
/** @import {TilePlace} from "./atlas.js" */
import { get, latestOnly } from "../api.js";
import { startJob } from "../jobs/tray.js";
import { groupOf } from "../overview.js";
import { backLink } from "../parts/back.js";
import { button, el, facts, fill, onlyOnChange } from "../parts/dom.js";
import { failure, loading, note, told } from "../parts/states.js";
import { bytesText, counted, sizeText } from "../parts/words.js";
import { link, recallNumber } from "../route.js";
import { Atlas } from "./atlas.js";

/**
 * @param {AbortSignal} signal
 * @returns {Screen}
 */
export function setScreen(signal) {
  const id = recallNumber("group");
  const group = groupOf(id);
  const holder = el("div", { className: "holder" }, loading("Opening the tile set…"));
  const about = el("div", {});
  const tile = el(
    "div",
    { className: "tile" },
    el("p", { className: "quiet" }, "Click one in the atlas."),
  );
  /** @type {TileSet | null} */
  let latest = null;
  /** @type {Atlas | null} */
  let atlas = null;

  const showAtlas = onlyOnChange(() => {
    atlas = latest && new Atlas(latest, signal, pick);
    fill(holder, atlas?.element);
  });
  /** @param {TileSet} set */
  function show(set) {
    latest = set;
    fill(about, setFacts(set));
    showAtlas([set.size, set.tile, set.layers]);
    atlas?.update(set);
  }
  const receive = latestOnly(signal, show, (message) => {
    showAtlas(null);
    fill(holder, failure("This tile set cannot be shown", message));
  });

  const receiveTile = latestOnly(
    signal,
    (/** @type {HTMLElement} */ found) => fill(tile, found),
    (message) => fill(tile, note("error", told(message))),
  );
  /** @type {(place: TilePlace, texture: Outline | undefined) => void} */
  function pick(place, texture) {
    /** @type {Promise<Tile | null>} */
    const stored = get("tile", { group: id, ...place });
    const href = link("texture", { group: id, gtex: texture?.gtex });
    const textureLink = texture && el("a", { href }, texture.label);
    receiveTile(stored.then((found) => tileFacts(place, found, textureLink)));
  }

  const side = el("aside", {}, about, el("h2", {}, "Tile"), tile, el("h2", {}, "Faults"));
  side.append(button("Check every tile", () => startJob("verify", { group: id })));
  const title = el("h1", {}, group?.name);
  const element = el(
    "section",
    { className: "screen" },
    el("div", { className: "bar" }, backLink("sets", signal), title),
    el("div", { className: "body split" }, holder, side),
  );
  return { element, refresh: () => receive(get("set", { group: id })) };
}

/** @param {TileSet} set */
function setFacts({ group, size, tile, layers, textures, page_file_count, page_bytes }) {
  const href = link("textures", { from: group.id });
  return facts([
    ["From", group.package_name],
    ["Holds", el("a", { href }, counted(textures.length, "texture"))],
    ["Atlas", `${sizeText(size)}, ${counted(layers[0].mip_count, "level")}`],
    ["Tiles", sizeText(tile)],
    ["Size", `${bytesText(page_bytes)} in ${counted(page_file_count, "page file")}`],
    ["File", el("span", { className: "path" }, group.path)],
  ]);
}

/**
 * @param {TilePlace} place
 * @param {Tile | null} tile
 * @param {HTMLElement | undefined} textureLink
 */
function tileFacts({ level, column, row }, tile, textureLink) {
  return facts([
    ["Place", `Level ${level}, column ${column}, row ${row}`],
    ["Texture", textureLink],
    ["Page file", tile ? el("span", { className: "path" }, tile.page_file) : "It is not stored."],
    ["Chunk", tile && `${tile.chunk} of page ${tile.page}`],
    ["Codec", tile?.codec],
    ["Size", tile && bytesText(tile.bytes)],
  ]);
}
