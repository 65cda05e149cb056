// Numbers and paths, as people read them.

/** @import {Size} from "../types.js" */

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {Size} size */
export function sizeText({ width, height }) {
  return `${width} × ${height}`;
}

/** @param {number} bytes */
export function bytesText(bytes) {
  if (bytes < 1 << 20) return counted(bytes, "byte");
  if (bytes < 1 << 30) return `${(bytes / (1 << 20)).toFixed(1)} MiB`;
  return `${(bytes / (1 << 30)).toFixed(1)} GiB`;
}

/** @param {string} path */
export function splitPath(path) {
  const end = Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\"));
  return { folder: path.slice(0, Math.max(end, 0)), name: path.slice(end + 1) };
}

/** @param {string[]} paths */
export function foldersOf(paths) {
  return [...new Set(paths.map((path) => splitPath(path).folder))];
}
