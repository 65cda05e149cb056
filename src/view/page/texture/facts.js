// What stands beside a texture: its names and sizes, its files, and what uses it.

/** @import {Layer, LayerIndex, Texture, User} from "../types.js" */
import { addressOf } from "../api.js";
import { openAddDialog } from "../mods/add.js";
import { overview } from "../overview.js";
import { button, el, facts } from "../parts/dom.js";
import { breakable, thumbnailLink } from "../parts/thumbnail.js";
import { foldersOf, sizeText, splitPath } from "../parts/words.js";
import { link } from "../route.js";

/** @type {Record<string, string | undefined>} */
const FILE_ENDINGS = { albedo: "BM", normal: "NM", physical: "PM" };

/** @param {Texture} texture */
export function textureFacts(texture) {
  const { group, gtex, label, size, readable_names, layers } = texture;
  const add = () => openAddDialog([{ group: group.id, gtex, label }], () => {});
  const setLink = el("a", { href: link("set", { group: group.id }) }, group.name);
  const folders = foldersOf(layers.flatMap((layer) => layer.picture ?? []));
  return [
    !group.is_config && button("Add to a mod…", add, "primary wide"),
    group.is_config &&
      el("p", { className: "live" }, "This follows your pictures as you save them."),
    facts([
      ["Size", sizeText(size)],
      ["From", group.package_name],
      group.is_set
        ? ["Tile set", setLink]
        : [
            group.is_config ? "Pictures" : "File",
            el("span", { className: "path" }, folders.join(" and ")),
          ],
      ["Also called", readable_names.filter((name) => name !== label).join(", ")],
      [texture.is_plain ? "ID" : "GTex name", el("span", { className: "path" }, gtex)],
    ]),
    el("h2", {}, "Layers"),
    ...layers.map((layer, index) => layerFacts(texture, layer, index)),
    ...fellows(texture),
    el("h2", {}, "Used by"),
    users(texture),
  ];
}

/**
 * @param {Texture} texture
 * @param {Layer} layer
 * @param {LayerIndex} index
 */
function layerFacts({ group, gtex, label }, layer, index) {
  const { name, size, format, meaning, picture } = layer;
  /** @param {string} kind */
  const saveLink = (kind) => {
    const href = addressOf("download", { group: group.id, gtex, layer: index, format: kind });
    const download = `${label}_${FILE_ENDINGS[meaning] ?? index}.${kind}`;
    const ariaLabel = `Save ${name} as ${kind.toUpperCase()}`;
    const properties = { href, download, ariaLabel, title: ariaLabel, className: "button small" };
    return el("a", properties, `↓ ${kind.toUpperCase()}`);
  };
  const details = el("div", { className: "quiet" }, size ? `${sizeText(size)}, ${format}` : "None");
  const saveLinks = size ? ["png", "dds"].map(saveLink) : [];
  return el(
    "div",
    { className: "layer" },
    el("div", { className: "row" }, el("div", { className: "grow" }, name, details), ...saveLinks),
    picture && el("div", { className: "path quiet", title: picture }, splitPath(picture).name),
  );
}

/** @param {Texture} texture */
function fellows({ item }) {
  if (!item?.textures.length) return [];
  const rows = item.textures.map((card) =>
    el("div", { className: "row fellow" }, thumbnailLink(card), breakable(card.label)),
  );
  return [el("h2", {}, `Also on ${item.label}`), ...rows];
}

/** @param {Texture} texture */
function users({ used_by, user_count }) {
  if (used_by.length === 0) {
    const isReading = overview.is_reading_names;
    const text = isReading ? "vtex is still reading the names…" : "Nothing that vtex knows of.";
    return el("p", { className: "quiet" }, text);
  }
  const others = user_count - used_by.length;
  const more = others > 0 && el("li", { className: "quiet" }, `and ${others} more`);
  return el("ul", { className: "users" }, ...used_by.map(userItem), more);
}

/**
 * It leads to all the textures of that thing.
 * @param {User} user
 */
function userItem({ kind, name, id, display_name }) {
  const href = link("textures", { search: display_name || name || id });
  return el(
    "li",
    { className: "row" },
    el("a", { href, title: name, className: "grow" }, breakable(display_name || name || id)),
    el("span", { className: "quiet" }, kind),
  );
}
