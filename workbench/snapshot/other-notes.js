/** Links to the notes that the version on the page does not have. */

import { linkWith } from "../shell/address.js";
import { fill, h } from "../shell/dom.js";
import { counted, excerpt } from "../shell/wording.js";

/** @import { Chain } from "../chain/chain.js" */

const LISTED = 20;

export function otherNotes() {
  const list = h("ul");
  const summary = h("summary");
  const element = h("details", { class: "other-notes", hidden: true }, summary, list);
  return {
    element,
    /**
     * @param {Chain} chain
     * @param {number} layer
     */
    show(chain, layer) {
      const absent = chain.notes.filter(({ covers }) =>
        covers.every(([, , since, until]) => layer < since || until <= layer),
      );
      element.hidden = absent.length === 0;
      fill(summary, `${counted(absent.length, "note")} in other versions`);
      const items = absent.slice(0, LISTED).map(({ version, passage }) => {
        const link = h("a", { href: linkWith({ v: version }) }, version);
        return h("li", {}, link, " ", h("bdi", {}, excerpt(passage, 40)));
      });
      fill(list, items, absent.length > LISTED && h("li", {}, "…"));
    },
  };
}
