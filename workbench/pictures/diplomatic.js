/** The server's diplomatic sheet, with the strokes of the operations that lead to a version. */

import { adjust } from "../shell/address.js";
import { iconButton } from "../shell/controls.js";
import { fill, h, reveal, svg } from "../shell/dom.js";
import { Latest } from "../shell/latest.js";
import { failure, warnings } from "../shell/notices.js";

/** @import { State } from "../snapshot/open-snapshot.js" */

const ZOOMS = [50, 75, 100, 150, 200, 300, 400];
/** At 100% the sheet fills its frame, but is not magnified more than this, or shrunk further. */
const [LARGEST, SMALLEST] = [1.6, 0.75];
const MARGIN = 5;

export class Diplomatic {
  #frame = h("div", { class: "frame", tabindex: 0, role: "region", "aria-label": "Sheet" });
  #outcome = h("div");
  element = h("div", {}, this.#frame, this.#outcome);
  #percent = h("output");
  controls = h(
    "section",
    { class: "toolbar" },
    iconButton("minus", "Zoom out", () => this.#zoomBy(-1)),
    this.#percent,
    iconButton("plus", "Zoom in", () => this.#zoomBy(1)),
  );
  #halo = svg("rect", { class: "halo", rx: 4 });
  #fetching = new Latest(this.#frame);
  /** @type {State | undefined} */
  #state;
  #zoom = 100;

  /** @param {State} state */
  show(state) {
    const before = this.#state;
    this.#state = state;
    this.#zoom = ZOOMS.find((zoom) => zoom === Number(state.query.get("zoom"))) ?? 100;
    fill(this.#percent, `${this.#zoom}%`);
    if (state.chain !== before?.chain) this.#load(state);
    else this.#draw(state.layer !== before.layer);
  }

  /** @param {State} state */
  #load({ snapshot }) {
    fill(this.#frame, h("p", { class: "waiting", role: "status" }, "Drawing the sheet…"));
    fill(this.#outcome);
    this.#fetching.run(
      (signal) => snapshot.sheet(signal),
      ({ source, said }) => {
        // The server has rebuilt all foreign SVG in it from an allowlist.
        const sheet = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
        fill(this.#frame, sheet);
        fill(this.#outcome, warnings(said));
        sheet.append(this.#halo);
        this.#draw(false);
      },
      (error) => fill(this.#frame, failure(error)),
    );
  }

  /** @param {boolean} hasStepped */
  #draw(hasStepped) {
    const sheet = this.#frame.firstChild;
    if (!(sheet instanceof SVGSVGElement && this.#state)) return;
    const { chain, layer, hidden } = this.#state;
    const [least, most] = [SMALLEST, LARGEST].map((scale) => scale * sheet.width.baseVal.value);
    sheet.style.width = `calc(clamp(${least}px, 100%, ${most}px) * ${this.#zoom / 100})`;
    const lineage = new Set(chain.lineage(layer));
    /** @type {SVGGElement | undefined} */
    let present;
    for (const step of sheet.querySelectorAll(":scope > g.step")) {
      const at = Number(step.getAttribute("data-layer"));
      const isShown =
        at === layer || (lineage.has(at) && !hidden.has(chain.hands.byLayer[at].name));
      step.toggleAttribute("data-hidden", !isShown);
      if (at === layer && step instanceof SVGGElement) present = step;
    }
    const { x = 0, y = 0, width = 0, height = 0 } = present?.getBBox() ?? {};
    const room = width || height ? MARGIN : 0;
    const box = { x: x - room, y: y - room, width: width + 2 * room, height: height + 2 * room };
    for (const [name, value] of Object.entries(box)) this.#halo.setAttribute(name, String(value));
    if (!hasStepped || !room) return;
    reveal(this.#halo);
    const [inner, outer] = [this.#halo, this.#frame].map((one) => one.getBoundingClientRect());
    if (inner.left < outer.left || inner.right > outer.right) {
      this.#frame.scrollLeft += inner.left - outer.left - outer.width / 4;
    }
  }

  /** @param {number} way */
  #zoomBy(way) {
    const zoom = ZOOMS[ZOOMS.indexOf(this.#zoom) + way] ?? this.#zoom;
    adjust({ zoom: zoom === 100 ? null : zoom });
  }
}
