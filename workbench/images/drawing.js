/** Draws an outline in a viewer: a rectangle by dragging or by keys, or a polygon by its corners. */

import { areaOf, boxAround, cornersOf, turned } from "./geometry.js";
import { ARROWS } from "./viewer.js";

/** @import { Point } from "./geometry.js" */
/** @import { Viewer } from "./viewer.js" */

/** These are pixels of the screen. A pointer that moves less than a step has clicked. */
const [STEP, FIRST_WIDTH, FIRST_HEIGHT] = [6, 120, 36];

export class Drawing {
  /** @type {Point[]} In pixels of the image. */
  points = [];
  #isPolygon = false;
  /** @type {PointerEvent | null} */
  #press = null;
  #ending = new AbortController();

  /**
   * @param {Viewer<any>} viewer
   * @param {{ changed(): unknown, accepted(): unknown, cancelled(): unknown }} on
   */
  constructor(viewer, on) {
    this.viewer = viewer;
    this.on = on;
    const { surface, map, leaflet } = viewer;
    const options = { className: "zone zone-drawn", interactive: false, smoothFactor: 0 };
    this.shape = leaflet.polygon([], options).addTo(map);
    this.#lend(true);
    map.on("turn", this.#draw, this);
    const listening = { signal: this.#ending.signal, capture: true };
    surface.addEventListener("keydown", (event) => this.#onKey(event), listening);
    surface.addEventListener("pointerdown", (event) => this.#onPress(event), listening);
    surface.addEventListener("pointermove", (event) => this.#onMove(event), listening);
    surface.addEventListener("pointerup", (event) => this.#onRelease(event), listening);
    surface.focus({ preventScroll: true });
  }

  get isComplete() {
    return this.points.length > 2 && areaOf(this.points) > 0;
  }

  end() {
    this.#ending.abort();
    this.viewer.map.off("turn", this.#draw, this);
    this.shape.remove();
    this.#lend(false);
  }

  /** @param {boolean} isDrawing Whether the pointer draws, and does not move the image. */
  #lend(isDrawing) {
    const { viewer } = this;
    viewer.isDrawing = isDrawing;
    viewer.surface.classList.toggle("drawing", isDrawing);
    for (const handler of [viewer.map.dragging, viewer.map.doubleClickZoom]) {
      handler[isDrawing ? "disable" : "enable"]();
    }
  }

  /** @param {PointerEvent} event */
  #at(event) {
    return this.viewer.onImage(this.viewer.map.mouseEventToLatLng(event));
  }

  /** @param {PointerEvent} event */
  #onPress(event) {
    this.#press = event.isPrimary && event.button === 0 ? event : null;
    if (this.#press) this.viewer.surface.setPointerCapture(event.pointerId);
  }

  /** @param {PointerEvent} event */
  #onMove(event) {
    const press = this.#press;
    if (!press || !event.buttons || Math.hypot(event.x - press.x, event.y - press.y) < STEP) return;
    this.#set(cornersOf(boxAround([this.#at(press), this.#at(event)])), false);
  }

  /** @param {PointerEvent} event */
  #onRelease(event) {
    const press = this.#press;
    this.#press = null;
    if (!press || Math.hypot(event.x - press.x, event.y - press.y) >= STEP) return;
    this.#set([...(this.#isPolygon ? this.points : []), this.#at(event)], true);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const way = ARROWS[event.key];
    if (way && !event.altKey && !event.metaKey) this.#nudge(way, event);
    else if (event.key === "Enter") this.on.accepted();
    else if (event.key === "Escape") this.on.cancelled();
    else if (event.key === "Backspace") {
      this.#set(this.#isPolygon ? this.points.slice(0, -1) : [], this.#isPolygon);
    } else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /**
   * The first arrow key puts a rectangle in the middle. Later ones move it, or with Shift its lower
   * right corner on the screen.
   * @param {Point} way
   * @param {KeyboardEvent} event
   */
  #nudge(way, { shiftKey, repeat }) {
    const { map, turns } = this.viewer;
    const pixel = 2 ** -map.getZoom();
    const [x, y] = way.map((part) => part * STEP * pixel * (repeat ? 2 : 1));
    const { lng, lat } = map.getCenter();
    const [wide, high] = [(FIRST_WIDTH * pixel) / 2, (FIRST_HEIGHT * pixel) / 2];
    let seen = this.points.map((point) => turned(point, turns));
    if (!this.isComplete) seen = cornersOf([lng - wide, lat - high, lng + wide, lat + high]);
    else if (!shiftKey) seen = seen.map(([across, down]) => [across + x, down + y]);
    else {
      const [left, top, right, bottom] = boxAround(seen);
      const least = STEP * pixel;
      seen = cornersOf([
        left,
        top,
        Math.max(right + x, left + least),
        Math.max(bottom + y, top + least),
      ]);
    }
    this.#set(
      seen.map((point) => turned(point, -turns)),
      false,
    );
    map.panInside(this.shape.getBounds().getCenter(), { padding: [40, 40], animate: false });
  }

  /**
   * @param {Point[]} points
   * @param {boolean} isPolygon
   */
  #set(points, isPolygon) {
    const { width = 0, height = 0 } = this.viewer.tiling ?? {};
    this.points = points.map(([x, y]) => [
      Math.min(Math.max(x, 0), width),
      Math.min(Math.max(y, 0), height),
    ]);
    this.#isPolygon = isPolygon;
    this.#draw();
    this.on.changed();
  }

  #draw() {
    const [first] = this.points;
    const dot = 2 * 2 ** -this.viewer.map.getZoom();
    const isOne = this.points.length === 1;
    const around =
      isOne && cornersOf([first[0] - dot, first[1] - dot, first[0] + dot, first[1] + dot]);
    this.shape.setLatLngs(this.viewer.onMap(around || this.points));
  }
}
