/**
 * A page image with zoom, quarter turns and zones. It knows nothing of the server or of the text:
 * it is given Leaflet, an image's address and outlines, and tells which outline is pointed at.
 */

import { iconButton } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { areaOf, boxAround, cornersOf, isInside, turned } from "./geometry.js";
import { tileLayer } from "./tile-layer.js";
import { tilingOf } from "./tiling.js";

/** @import { Point } from "./geometry.js" */
/** @import { Source, Tiling } from "./tiling.js" */

/**
 * @typedef {object} Outlined
 * @property {Point[]} points
 * @property {number[] | null} frame The whole image as x, y, width and height in the coordinates of
 *   the points. Without it they are its pixels.
 */

const KEYS =
  "Arrow keys move the image, + and − zoom, 0 shows all of it, and R turns it. " +
  "Page Down and Page Up go from zone to zone, and Enter chooses the one in the middle.";
/** @type {Record<string, Point>} */
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const [PAN, MARGIN, MOST_ZOOM] = [80, 12, 2];
/** A page that is narrower than this on the screen cannot be read. */
const LEGIBLE = 280;

/** @template {Outlined} Zone */
export class Viewer {
  surface = h("div", {
    class: "page-surface",
    tabindex: 0,
    role: "application",
    "aria-label": "Page image",
    "aria-description": KEYS,
  });
  #said = h("div", { class: "page-said", role: "status" });
  element = h("div", { class: "page-viewer" }, this.surface, this.#said);
  #allZones = iconButton("zones", "Show all zones", () => this.#toggleZones());
  controls = [
    iconButton("minus", "Zoom the image out", () => this.#zoomBy(-1)),
    iconButton("plus", "Zoom the image in", () => this.#zoomBy(1)),
    iconButton("fit", "Show the whole image", () => this.fit()),
    iconButton("turn", "Turn the image", () => this.turn(1)),
    this.#allZones,
  ];
  /** @type {(zone: Zone | undefined) => unknown} */
  onPoint = () => {};
  /** @type {(zone: Zone | undefined) => unknown} */
  onChoose = () => {};
  /** @type {(source: Source) => import("../shell/dom.js").Content} */
  unreachable = () => "The image cannot be reached.";
  /** @type {Tiling | undefined} It is there once the image is open. */
  tiling;
  turns = 0;
  /** While an outline is being drawn, the pointer chooses no zone. */
  isDrawing = false;
  /** @type {Source | undefined} */
  #source;
  /** @type {Zone[]} */
  #zones = [];
  /** @type {Map<string, { zones: Zone[], layer?: any }>} */
  #lit = new Map();
  /** @type {any} */
  #tiles;
  #opening = new AbortController();
  #isFitted = true;

  /**
   * @param {any} leaflet
   * @param {AbortSignal} [leaving]
   */
  constructor(leaflet, leaving) {
    this.leaflet = leaflet;
    this.map = leaflet.map(this.surface, {
      crs: { ...leaflet.CRS.Simple, transformation: new leaflet.Transformation(1, 0, 1, 0) },
      zoomSnap: 0,
      maxZoom: MOST_ZOOM,
      minZoom: -40,
      ...{ zoomControl: false, attributionControl: false, keyboard: false, trackResize: false },
      ...{ zoomAnimation: false, fadeAnimation: false, boxZoom: false },
    });
    this.map.setView([0, 0], 0);
    this.#allZones.ariaPressed = "false";
    /** @param {any} event */
    const under = ({ latlng }) => (this.isDrawing ? undefined : this.#zoneAt(latlng));
    this.map.on("mousemove", (/** @type {any} */ event) => this.#point(under(event)));
    this.map.on("mouseout", () => this.#point(undefined));
    this.map.on(
      "click",
      (/** @type {any} */ event) => this.isDrawing || this.#choose(under(event)),
    );
    this.map.on("movestart zoomstart", () => {
      this.#isFitted = false;
    });
    this.surface.addEventListener("keydown", (event) => this.#onKey(event));
    const watch = new ResizeObserver(() => this.#resize());
    watch.observe(this.surface);
    leaving?.addEventListener("abort", () => {
      this.#opening.abort();
      watch.disconnect();
      this.map.remove();
    });
  }

  /**
   * Shows an image, or says that it cannot be reached.
   * @param {Source} source
   * @returns {Promise<boolean>} Whether it is on the page now.
   */
  async open(source) {
    this.close("Loading the image…");
    const { signal } = this.#opening;
    const tiling = await tilingOf(source, signal).catch(() => undefined);
    if (signal.aborted) return false;
    if (!tiling) {
      this.close(this.unreachable(source));
      return false;
    }
    [this.#source, this.tiling] = [source, tiling];
    this.element.classList.add("open");
    for (const control of this.controls) control.disabled = false;
    this.turn(0);
    return true;
  }

  /** @param {import("../shell/dom.js").Content} message Stands in the image's place. */
  close(message) {
    this.#opening.abort();
    this.#opening = new AbortController();
    this.#tiles?.remove();
    this.#tiles = this.#source = this.tiling = undefined;
    this.turns = 0;
    this.element.classList.remove("open");
    for (const control of this.controls) control.disabled = true;
    for (const [name, { zones }] of this.#lit) this.#draw(name, zones);
    fill(this.#said, message);
  }

  /** @param {Zone[]} zones Those of the image, in the order in which the keys pass them. */
  setZones(zones) {
    this.#zones = zones;
    this.#allZones.hidden = zones.length === 0;
    for (const name of ["pointed", "chosen"]) this.light(name, []);
    this.light("all", this.#allZones.ariaPressed === "true" ? zones : []);
  }

  /**
   * Draws zones with the class `zone-NAME`, in the place of those that had it.
   * @param {string} name
   * @param {Zone[]} zones
   */
  light(name, zones) {
    const drawn = this.#lit.get(name)?.zones ?? [];
    const isSame = drawn.length === zones.length && zones.every((zone, at) => zone === drawn[at]);
    if (!isSame) this.#draw(name, zones);
  }

  /**
   * @param {string} name
   * @param {Zone[]} zones
   */
  #draw(name, zones) {
    this.#lit.get(name)?.layer?.remove();
    const options = { className: `zone zone-${name}`, interactive: false, smoothFactor: 0.3 };
    const shapes = (this.tiling ? zones : []).map((zone) =>
      this.leaflet.polygon(this.onMap(this.#pixels(zone)), options),
    );
    this.#lit.set(name, { zones, layer: this.leaflet.layerGroup(shapes).addTo(this.map) });
  }

  /**
   * Moves zones into sight, unless they are. The image stays still while an outline is drawn.
   * @param {Zone[]} zones
   * @param {boolean} [closely] Also centres them, and zooms in to the width of the page.
   */
  bring(zones, closely = false) {
    if (!this.tiling || this.isDrawing || !zones.length || !this.surface.clientWidth) return;
    const bounds = this.#boundsOf(zones.flatMap((zone) => this.#pixels(zone)));
    const across = this.turns % 2 ? this.tiling.height : this.tiling.width;
    const filling = Math.log2(this.surface.clientWidth / across);
    const isTooSmall = across * 2 ** this.map.getZoom() < Math.min(LEGIBLE, across);
    if (!closely && !isTooSmall && this.map.getBounds().contains(bounds)) return;
    const least = closely || isTooSmall ? filling : -Infinity;
    const zoom = Math.min(Math.max(this.map.getZoom(), least), this.#zoomFor(bounds));
    const half = this.map.getSize().divideBy(2 * 2 ** zoom);
    const [page, centre] = [this.#whole(), bounds.getCenter()];
    const x = within(centre.lng, page.getWest() + half.x, page.getEast() - half.x);
    const y = within(centre.lat, page.getSouth() + half.y, page.getNorth() - half.y);
    this.map.setView([y, x], zoom, { animate: false });
  }

  fit() {
    if (!this.tiling || !this.surface.clientWidth) return;
    const whole = this.#whole();
    const zoom = this.#zoomFor(whole);
    this.map.options.minZoom = zoom - 1;
    this.map.setView(whole.getCenter(), zoom, { animate: false, reset: true });
    this.#isFitted = true;
  }

  /** @param {number} by Quarter turns, clockwise. */
  turn(by) {
    const [source, tiling] = [this.#source, this.tiling];
    if (!source || !tiling) return;
    const [centre, zoom] = [this.onImage(this.map.getCenter()), this.map.getZoom()];
    this.turns = (this.turns + by + 4) % 4;
    this.surface.dataset.turn = String(90 * this.turns);
    this.#tiles?.remove();
    if (this.#isFitted || by === 0) this.fit();
    else this.map.setView(this.onMap([centre])[0], zoom, { animate: false, reset: true });
    this.#tiles = tileLayer(this.leaflet, source, tiling, this.turns);
    fill(this.#said);
    this.#tiles.on("tileerror", () => fill(this.#said, this.unreachable(source)));
    this.#tiles.on("loading", () => fill(this.#said));
    this.#tiles.addTo(this.map);
    for (const [name, { zones }] of this.#lit) this.#draw(name, zones);
    this.map.fire("turn");
  }

  /** @param {Point[]} points Pixels of the image. */
  onMap(points) {
    return points.map((point) => turned(point, this.turns).reverse());
  }

  /** @param {{ lat: number, lng: number }} place */
  onImage({ lat, lng }) {
    return turned([lng, lat], -this.turns);
  }

  /**
   * @param {Zone} zone
   * @returns {Point[]}
   */
  #pixels({ points, frame }) {
    if (!frame || !this.tiling) return points;
    const [across, down] = [this.tiling.width / frame[2], this.tiling.height / frame[3]];
    return points.map(([x, y]) => [(x - frame[0]) * across, (y - frame[1]) * down]);
  }

  /** @param {Point[]} points */
  #boundsOf(points) {
    return this.leaflet.latLngBounds(this.onMap(cornersOf(boxAround(points))));
  }

  #whole() {
    return this.#boundsOf(cornersOf([0, 0, this.tiling?.width ?? 1, this.tiling?.height ?? 1]));
  }

  /** @param {any} bounds */
  #zoomFor(bounds) {
    const [wide, high] = [this.surface.clientWidth, this.surface.clientHeight];
    const across = Math.max(1, wide - 2 * MARGIN) / (bounds.getEast() - bounds.getWest());
    const down = Math.max(1, high - 2 * MARGIN) / (bounds.getNorth() - bounds.getSouth());
    return Math.min(Math.log2(Math.min(across, down)), MOST_ZOOM);
  }

  #resize() {
    const wasFitted = this.#isFitted;
    if (!this.surface.clientWidth) return;
    this.map.invalidateSize({ animate: false });
    if (wasFitted) this.fit();
  }

  /**
   * Of zones that overlap, the smallest is meant.
   * @param {{ lat: number, lng: number }} place
   */
  #zoneAt(place) {
    const point = this.onImage(place);
    const around = this.tiling ? this.#zones.filter((z) => isInside(point, this.#pixels(z))) : [];
    return around.sort((one, other) => areaOf(this.#pixels(one)) - areaOf(this.#pixels(other)))[0];
  }

  /** @param {Zone | undefined} zone */
  #point(zone) {
    if (zone === this.#lit.get("pointed")?.zones[0]) return;
    this.light("pointed", zone ? [zone] : []);
    this.surface.classList.toggle("on-zone", !!zone);
    this.onPoint(zone);
  }

  /** @param {Zone | undefined} zone */
  #choose(zone) {
    this.light("chosen", zone ? [zone] : []);
    this.onChoose(zone);
  }

  /** @param {number} way */
  #chooseNext(way) {
    const at = this.#zones.indexOf(/** @type {Zone} */ (this.#lit.get("chosen")?.zones[0]));
    const next = at < 0 ? this.#zones.at(way > 0 ? 0 : -1) : this.#zones[at + way];
    if (!next) return;
    this.bring([next]);
    this.#choose(next);
  }

  #toggleZones() {
    const isShown = this.#allZones.ariaPressed !== "true";
    this.#allZones.ariaPressed = String(isShown);
    this.light("all", isShown ? this.#zones : []);
  }

  /** @param {number} way */
  #zoomBy(way) {
    this.map.setZoom(this.map.getZoom() + way / 1.5, { animate: false });
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const { key, ctrlKey, metaKey, altKey, defaultPrevented } = event;
    if (!this.tiling || ctrlKey || metaKey || altKey || defaultPrevented) return;
    const pan = ARROWS[key]?.map((way) => way * PAN);
    if (pan) this.map.panBy(pan, { animate: false });
    else if (key === "+" || key === "=" || key === "-") this.#zoomBy(key === "-" ? -1 : 1);
    else if (key === "0") this.fit();
    else if (key === "r" || key === "R") this.turn(event.shiftKey ? -1 : 1);
    else if (key === "PageDown" || key === "PageUp") this.#chooseNext(key === "PageUp" ? -1 : 1);
    else if (key === "Enter") this.#choose(this.#zoneAt(this.map.getCenter()));
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}

/**
 * Keeps a number between two limits, or in their middle if they leave no room.
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
const within = (value, least, most) =>
  least > most ? (least + most) / 2 : Math.min(Math.max(value, least), most);
