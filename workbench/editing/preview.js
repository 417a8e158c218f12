/** Asks the server what operations would do, while they are typed. */

import { Refusal, send } from "../shell/api.js";
import { fill, h } from "../shell/dom.js";
import { Latest } from "../shell/latest.js";
import { failure } from "../shell/notices.js";
import { stageBadge } from "../text/captions.js";
import { changeMark } from "../text/changes.js";

/** @import { Fault } from "../shell/api.js" */
/** @import { OpenSnapshot } from "../snapshot/open-snapshot.js" */
/** @import { Change } from "../text/changes.js" */
/** @typedef {{ operations: { tag: string, stage: string | null }[], changes: Change[][] }} Tried */

const PAUSE = 250;
const LISTED = 200;

export class Preview {
  element = h("div", { class: "preview no-hand", "aria-live": "polite" });
  #fetching = new Latest(this.element);

  /**
   * @param {OpenSnapshot} snapshot
   * @param {(faults: Fault[]) => Fault[] | undefined} onfaults May return the faults reworded.
   */
  constructor(snapshot, onfaults) {
    this.snapshot = snapshot;
    this.onfaults = onfaults;
  }

  /** @param {string} lines */
  show(lines) {
    if (!/^\s*[^\s#]/m.test(lines)) {
      this.#fetching.cancel();
      this.onfaults([]);
      return fill(this.element);
    }
    const json = { operations: [lines] };
    this.#fetching.run(
      (signal) => send(`${this.snapshot.path}/operations/preview`, { json, signal }),
      (/** @type {Tried} */ { operations, changes }) => {
        const items = operations.slice(0, LISTED).map(({ tag, stage }, index) => {
          const text = h("p", { dir: "auto" }, changes[index].map(changeMark));
          return h(
            "li",
            {},
            h("b", {}, tag),
            h("div", {}, text, stage && stageBadge(this.snapshot.chain.called(stage))),
          );
        });
        const more = operations.length > LISTED && ` of the first ${LISTED}`;
        this.onfaults([]);
        fill(this.element, h("h3", {}, "Preview", more), h("ol", {}, items));
      },
      (error) => {
        if (error instanceof Refusal) error.faults = this.onfaults(error.faults) ?? error.faults;
        fill(this.element, failure(error));
      },
      PAUSE,
    );
  }
}
