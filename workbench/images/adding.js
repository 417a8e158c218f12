/** The dialog that adds a page image, from a file or by its address. */

import { Refusal, send } from "../shell/api.js";
import { field, openDialog } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { failure } from "../shell/notices.js";

/** @import { OpenSnapshot } from "../snapshot/open-snapshot.js" */
/** @import { PageImage } from "./zones.js" */

/**
 * @param {OpenSnapshot} snapshot
 * @param {(added: { images: PageImage[], warnings: string[] }) => unknown} done
 * @param {PageImage} [instead] The image whose place and zones the new one takes.
 */
export function openAdding(snapshot, done, instead) {
  const accept = ".jpg,.jpeg,.png,.tif,.tiff,.webp,.json";
  const chooser = h("input", { type: "file", accept });
  const address = h("input", { type: "url", placeholder: "https://", autocomplete: "off" });
  const label = h("input", { dir: "auto", autocomplete: "off", value: instead?.label });
  const outcome = h("div");
  const save = h("button", { class: "primary" }, instead ? "Replace" : "Add");
  const form = h(
    "form",
    { class: "stack" },
    field("File", chooser, "JPEG, PNG, TIFF or WebP, or a IIIF manifest."),
    field("Or its address", address, "That of an image, or of a IIIF service with /info.json."),
    field("Label", label, "Optional, such as the folio."),
    outcome,
    h("div", { class: "actions" }, save),
  );
  const dialog = openDialog(instead ? "Replace the image" : "Add an image", form);

  function add() {
    const [file, url] = [chooser.files?.[0], address.value.trim()];
    if (!file === !url) throw new Refusal({ detail: "give either a file or an address" });
    const given = { label: label.value.trim() || null, instead_of: instead?.key };
    const [path, ifMatch] = [`${snapshot.path}/images`, snapshot.etag];
    if (file) return send(path, { file, query: { ...given, filename: file.name }, ifMatch });
    return send(`${path}/address`, { json: { ...given, address: url }, ifMatch });
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    save.disabled = true;
    fill(outcome, h("p", { class: "muted", role: "status" }, "Adding…"));
    try {
      const added = await add();
      await snapshot.reload();
      dialog.close();
      done(added);
    } catch (error) {
      const isStale = error instanceof Refusal && error.status === 412;
      if (isStale) await snapshot.reload().catch(() => {});
      const detail = "someone else has changed this snapshot";
      fill(outcome, failure(isStale ? new Refusal({ detail, hint: "add it once more" }) : error));
    }
    save.disabled = false;
  });
}
