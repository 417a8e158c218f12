/** Makes a work from stored snapshots. */

import { workLink, workPath } from "../shell/address.js";
import { Refusal, send } from "../shell/api.js";
import { field, openDialog } from "../shell/controls.js";
import { h } from "../shell/dom.js";
import { savingForm } from "../shell/saving-form.js";
import { nameFrom } from "../shell/wording.js";
import { PartsEditor } from "./parts-editor.js";

/**
 * @param {string[]} corpora
 * @param {string} chosen
 */
export function openNewWork(corpora, chosen) {
  const title = h("input", { dir: "auto", autofocus: true, autocomplete: "off" });
  const options = corpora.map((value) => h("option", { value, selected: value === chosen }, value));
  const corpus = h("select", {}, options);
  const name = h("input", { required: true, pattern: "[^\\/]+", title: "Any name without /" });
  const editor = new PartsEditor(() => corpus.value, []);
  title.addEventListener("input", () => {
    name.defaultValue = nameFrom(title.value);
  });
  corpus.addEventListener("change", () => {
    editor.clear();
    editor.offer();
  });

  async function create() {
    const json = { title: title.value.trim(), parts: editor.parts };
    if (!json.parts.length) throw new Refusal({ detail: "the work has no parts", hint: "add one" });
    const path = workPath(`${corpus.value}/${name.value.trim()}`);
    const work = await send(path, { method: "PUT", json }).catch((error) => {
      if (error.status !== 428) throw error;
      throw new Refusal({ detail: "the corpus has a work of this name", hint: "another name" });
    });
    location.hash = workLink(work.id);
  }

  const fields = [field("Title", title), field("Corpus", corpus), field("Name", name)];
  const content = [h("div", { class: "thirds" }, fields), editor.element];
  openDialog("New work", savingForm(content, create, "Create"));
  editor.offer();
}
