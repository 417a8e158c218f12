/**
 * Shows an image's tiles in Leaflet, which cannot turn a map. A quarter turn about the image's
 * corner takes the grid of tiles into itself, so each tile is turned in its new place.
 */

import { h } from "../shell/dom.js";
import { boxAround, turned } from "./geometry.js";

/** @import { Source, Tiling } from "./tiling.js" */

/** Tiles are drawn at half their size, so that none is enlarged between two levels. */
const DENSITY = 2;
/** Each tile reaches this far under the next, or hairlines would show between them. */
const OVERLAP = 0.5;

/**
 * At the map's zoom 0, a pixel of the image is one of the screen.
 * @param {any} leaflet
 * @param {Source} source
 * @param {Tiling} tiling
 * @param {number} turns
 */
export function tileLayer(leaflet, source, { width, height, tile, levels, address }, turns) {
  const [across, down] = tile.map((side) => side / DENSITY);
  const layer = leaflet.gridLayer({
    tileSize: turns % 2 ? leaflet.point(down, across) : leaflet.point(across, down),
    minZoom: -40,
    minNativeZoom: -levels[1] - 1,
    maxNativeZoom: -levels[0] - 1,
    bounds: [[0, 0], turned([width, height], turns).reverse()],
    noWrap: true,
  });
  /** @type {WeakMap<Element, AbortController>} */
  const loading = new WeakMap();
  layer.on("tileunload", (/** @type {any} */ event) => loading.get(event.tile)?.abort());

  /**
   * @param {{ x: number, y: number, z: number }} place
   * @param {(error: unknown, tile: HTMLElement) => void} done
   */
  layer.createTile = ({ x, y, z }, done) => {
    const scale = 2 ** (-z - 1);
    const [column, row] = boxAround([turned([x, y], -turns), turned([x + 1, y + 1], -turns)]);
    const [left, top] = [column * tile[0] * scale, row * tile[1] * scale];
    const sides = [
      Math.min(tile[0] * scale, width - left),
      Math.min(tile[1] * scale, height - top),
    ];
    const image = h("img", { alt: "", draggable: "false" });
    const [wide, high] = sides.map((side) => `${side / scale / DENSITY + OVERLAP}px`);
    Object.assign(image.style, { width: wide, height: high });
    const upright = h("div", {}, image);
    const rotate = `${90 * turns}deg`;
    Object.assign(upright.style, { width: `${across}px`, height: `${down}px`, rotate });
    const element = h("div", { class: "page-tile" }, upright);
    const waiting = new AbortController();
    loading.set(element, waiting);
    const url = address([left, top, ...sides], scale);
    load(image, url, source, waiting.signal).then(
      () => done(null, element),
      (error) => waiting.signal.aborted || done(error ?? true, element),
    );
    return element;
  };
  return layer;
}

/**
 * @param {HTMLImageElement} image
 * @param {string} url
 * @param {Source} source
 * @param {AbortSignal} signal
 */
async function load(image, url, { fetch }, signal) {
  const src = fetch ? URL.createObjectURL(await (await fetch(url, signal)).blob()) : url;
  try {
    await new Promise((onload, onerror) => Object.assign(image, { onload, onerror, src }));
  } finally {
    if (fetch) URL.revokeObjectURL(src);
  }
}
