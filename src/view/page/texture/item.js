// What stands around an item: the choice of it and of its race, and the place that was clicked.

/** @import {PartLayer, Texture} from "../types.js" */
import { addressOf } from "../api.js";
import { el, fill, onlyOnChange } from "../parts/dom.js";
import { link, recall, remember } from "../route.js";
import { itemQuery } from "./scene.js";

/** @param {() => void} onChange */
export function itemChoices(onChange) {
  const element = el("span", { className: "row" });
  /** @type {(key: string, label: string, options: string[][], chosen: string | null) => HTMLElement | false} */
  const select = (key, ariaLabel, options, chosen) => {
    const list = el(
      "select",
      { ariaLabel },
      ...options.map(([value, text]) => el("option", { value, selected: value === chosen }, text)),
    );
    list.onchange = () => {
      remember({ [key]: list.value });
      onChange();
    };
    return options.length > 1 && list;
  };
  const show = onlyOnChange(
    (
      /** @type {[string, string[][], string, string[], string | null, string]} */ [
        id,
        others,
        label,
        races,
        race,
        href,
      ],
    ) => {
      const save = el(
        "a",
        { href, download: `${label}.glb`, className: "button small" },
        "↓ Model (.glb)",
      );
      fill(
        element,
        select("item", "Item", others, id),
        select(
          "race",
          "Race",
          races.map((name) => [name, name]),
          race,
        ),
        save,
      );
    },
  );
  /** @param {Texture} texture */
  function update(texture) {
    const { item } = texture;
    if (item?.has_mesh)
      show([
        item.id,
        item.others,
        item.label,
        item.races,
        item.race,
        addressOf("model", itemQuery(texture)),
      ]);
  }
  return { element, update };
}

/**
 * The flat picture in small, with a mark. It leads to that place in the Look tab.
 * @param {PartLayer} layer
 * @param {{u: number, v: number}} place
 */
export function placeInPicture({ group, gtex, label, version, size }, { u, v }) {
  const mark = el("span", { className: "mark" });
  mark.style.left = `${100 * u}%`;
  mark.style.top = `${100 * v}%`;
  const picture = el("img", { alt: "", src: addressOf("thumbnail", { group, gtex, version }) });
  const marked = { mark_u: u.toFixed(4), mark_v: v.toFixed(4) };
  const isOwn = gtex === recall("gtex");
  remember(isOwn ? marked : { mark_u: null, mark_v: null });
  const href = link("texture", {
    group,
    gtex,
    ...marked,
    item: recall("item"),
    race: recall("race"),
  });
  const caption = `${label}: x ${Math.floor(u * size.width)}, y ${Math.floor(v * size.height)}`;
  return el(
    "a",
    { href, className: "place-in-picture", title: "Show this place in the flat picture" },
    el("span", {}, picture, mark),
    caption,
  );
}
