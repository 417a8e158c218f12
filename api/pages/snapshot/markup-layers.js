/** Switches markup layers on and off, and fetches the markup of the version that is shown. */

import { adjust } from "../shell/address.js";
import { get, getAll } from "../shell/api.js";
import { checkbox } from "../shell/controls.js";
import { fill, h, refill } from "../shell/dom.js";
import { Latest } from "../shell/latest.js";
import { failure } from "../shell/notices.js";
import { layerTint, NO_LAYER, tagsOf } from "../text/markup.js";

/** @import { Chain } from "../chain/chain.js" */
/** @import { Tags } from "../text/markup.js" */
/** @import { State } from "./open-snapshot.js" */

/** While the slider moves, the tags of the last version stay on their characters. */
const PAUSE = 150;

export class MarkupLayers {
  #boxes = h("div", { class: "checks" });
  #outcome = h("div");
  element = h("section", { hidden: true }, h("h2", {}, "Markup"), this.#boxes, this.#outcome);
  /** @type {Tags | null} */
  tags = null;
  #fetching = new Latest();
  /** @type {Chain | undefined} */
  #chain;
  /** @type {string[]} */
  #names = [];
  /** @type {string[]} */
  #shown = [];
  #wanted = "";

  /** @param {() => void} onchange Is called when other tags have arrived. */
  constructor(onchange) {
    this.onchange = onchange;
  }

  /** @param {State} state */
  show(state) {
    const { chain, layer, query, snapshot } = state;
    if (chain !== this.#chain) this.#adopt(state);
    const shown = query.getAll("layer");
    const wanted = shown.length ? JSON.stringify([layer, shown]) : "";
    if (wanted === this.#wanted) return;
    this.#wanted = wanted;
    this.#shown = shown;
    this.#draw(chain);
    fill(this.#outcome);
    if (!wanted) {
      this.#fetching.cancel();
      this.tags = null;
      return;
    }
    this.#fetching.run(
      (signal) => getAll(`${snapshot.path}/markup`, { version: chain.versions[layer].tag }, signal),
      (markups) => {
        this.tags = tagsOf(chain, layer, markups, shown);
        this.onchange();
      },
      (error) => fill(this.#outcome, failure(error)),
      this.tags ? PAUSE : 0,
    );
  }

  /** @param {State} state */
  async #adopt({ chain, snapshot }) {
    this.#chain = chain;
    this.#names = chain.markupLayers;
    this.#wanted = "unknown";
    this.tags = null;
    if (this.#names.includes(NO_LAYER)) return;
    // The chain does not say whether there is markup outside the named layers.
    const loose = await get(`${snapshot.path}/markup`, { limit: 1 }).catch(() => null);
    if (!loose?.total || chain !== this.#chain) return;
    this.#names = [...chain.markupLayers, NO_LAYER];
    this.#draw(chain);
  }

  /** @param {Chain} chain */
  #draw(chain) {
    this.element.hidden = this.#names.length === 0;
    const boxes = this.#names.map((name) => {
      const label = h("span", { class: `tag ${layerTint(chain, name)}` }, name || "no layer");
      const others = this.#shown.filter((other) => other !== name);
      return checkbox(`layer ${name}`, label, this.#shown.includes(name), (isOn) =>
        adjust({ layer: isOn ? [...others, name] : others }),
      );
    });
    refill(this.#boxes, boxes);
  }
}
