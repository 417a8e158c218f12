/** A form in a dialog, which closes once it is stored and else keeps what was typed. */

import { Refusal } from "./api.js";
import { button } from "./controls.js";
import { fill, h } from "./dom.js";
import { failure, notice } from "./notices.js";

/** @import { Child } from "./dom.js" */

/**
 * @param {Child[]} content
 * @param {() => Promise<unknown>} store After a conflict it must have read the new revision.
 */
export function savingForm(content, store, label = "Save") {
  const outcome = h("div");
  const save = h("button", { class: "primary" }, label);
  const close = () => form.closest("dialog")?.close();

  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    save.disabled = true;
    try {
      await store();
      close();
    } catch (error) {
      const isConflict = error instanceof Refusal && error.status === 412;
      const advice = " The page behind shows their change. To store yours over it, save again.";
      const conflict = [h("b", {}, "Not saved: someone else has changed this."), advice];
      fill(outcome, isConflict ? notice("error", conflict) : failure(error));
    }
    save.disabled = false;
  }

  const actions = h("div", { class: "actions" }, save, button("Cancel", close));
  const foot = h("div", { class: "stack form-foot" }, outcome, actions);
  const form = h("form", { class: "stack", onsubmit }, content, foot);
  return form;
}
