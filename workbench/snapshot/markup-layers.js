/** Switches markup layers on and off, and fetches the markup of the version that is shown. */

import { adjust } from "../shell/address.js";
import { getAll } from "../shell/api.js";
import { checkbox } from "../shell/controls.js";
import { fill, h, refill } from "../shell/dom.js";
import { Latest } from "../shell/latest.js";
import { failure } from "../shell/notices.js";
import { layerTint, tagsOf } from "../text/markup.js";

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
  #fetching = new Latest(this.#boxes);
  /** @type {Chain | undefined} */
  #chain;

  #wanted = "";

  /** @param {() => void} onchange Is called when other tags have arrived. */
  constructor(onchange) {
    this.onchange = onchange;
  }

  /** @param {State} state */
  show(state) {
    const { chain, layer, query, snapshot } = state;
    const isOtherChain = chain !== this.#chain;
    if (isOtherChain) this.tags = null;
    this.#chain = chain;
    const shown = query.getAll("layer");
    const wanted = shown.length ? JSON.stringify([layer, shown]) : "";
    if (wanted === this.#wanted && !isOtherChain) return;
    this.#wanted = wanted;
    this.#draw(chain, shown);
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

  /**
   * @param {Chain} chain
   * @param {string[]} shown
   */
  #draw(chain, shown) {
    this.element.hidden = chain.markupLayers.length === 0;
    const boxes = chain.markupLayers.map((name) => {
      const label = h("span", { class: `tag ${layerTint(chain, name)}` }, name || "no layer");
      const others = shown.filter((other) => other !== name);
      return checkbox(`layer ${name}`, label, shown.includes(name), (isOn) =>
        adjust({ layer: isOn ? [...others, name] : others }),
      );
    });
    refill(this.#boxes, boxes);
  }
}
