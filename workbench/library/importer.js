/** Imports files that are chosen or dropped, and reports on each. */

import { entityLink, snapshotLink, snapshotPath, workLink } from "../shell/address.js";
import { Refusal, request, send } from "../shell/api.js";
import { button, field, openDialog } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { failure, faultText, notice, warnings } from "../shell/notices.js";
import { counted, number } from "../shell/wording.js";

/** @import { Fault, Options } from "../shell/api.js" */
/** @import { Snapshot } from "./listings.js" */
/** @typedef {{ snapshots: Snapshot[], works: string[], entities: number, warnings: Fault[], errors: Fault[] }} Upload */

/** The server's hints name the command's flags, for which the dialog has fields. */
const FIELDS = new Map([
  ["--from", "the field Format"],
  ["--encoding", "the field Encoding"],
  ["--choice", "the field TEI choice"],
  ["--split", "the field TEI corpus"],
]);

/** So many bytes of a file are looked at to find its turn. */
const SNIFFED = 500_000;

/** @param {File} file */
export const stemOf = ({ name }) => name.replace(/\.[^.]*$/, "").normalize();

/** @param {Fault} fault */
function reworded(fault) {
  const hint = fault.hint?.replace(/--[a-z-]+/g, (flag) => FIELDS.get(flag) ?? flag);
  const member = fault.path?.match(/\.zip[/\\](.+)/i)?.[1];
  const detail = member ? `${member}: ${fault.detail}` : fault.detail;
  return { ...fault, detail, hint: hint?.includes("--replace") ? "another corpus" : hint };
}

/**
 * Returns when a file is imported: lists of entities before the texts that point to them, and a
 * file that includes others after those, which it then finds.
 * @param {File} file
 */
async function turnOf(file) {
  const start = await file
    .slice(0, SNIFFED)
    .text()
    .catch(() => "");
  if (start.includes("/2001/XInclude") && /<(\w+:)?include\s/.test(start)) return 3;
  if (!/<(\w+:)?list(Person|Place|Org|Bibl|Event|Object)\b/.test(start)) return 2;
  return /<(\w+:)?(persName|placeName|orgName|rs|name)\s[^>]*\b(ref|key)=/.test(start) ? 1 : 0;
}

/**
 * @param {Upload} upload
 * @param {string} corpus
 */
function report(upload, corpus) {
  const stored = upload.snapshots.map(({ id, operations }) =>
    h(
      "p",
      {},
      "Stored ",
      h("a", { href: snapshotLink(id) }, id),
      `, ${counted(operations, "operation")}`,
    ),
  );
  for (const id of upload.works) {
    stored.push(h("p", {}, "Stored the work ", h("a", { href: workLink(id) }, id)));
  }
  if (upload.entities > 0) {
    const count = upload.entities === 1 ? "1 entity" : `${number(upload.entities)} entities`;
    const register = h("a", { href: entityLink(corpus) }, "register");
    stored.push(h("p", {}, `Entered ${count} in the `, register));
  }
  return [
    stored.length > 0 && notice("success", stored),
    upload.errors.length > 0 && notice("error", upload.errors.map(reworded).map(faultText)),
    warnings(upload.warnings.map(reworded)),
  ];
}

export class Importer {
  #corpus = h("input", { list: "known-corpora", required: true, autocomplete: "off" });
  #format = h("select", {}, h("option", { value: "" }, "By the file’s extension"));
  #encoding = h("input", { placeholder: "Detected", autocomplete: "off" });
  #choice = h(
    "select",
    {},
    h("option", { value: "original" }, "The original: sic, orig, abbr"),
    h("option", { value: "edited" }, "The edited: corr, reg, expan"),
  );
  #split = h(
    "select",
    {},
    h("option", { value: "false" }, "One snapshot"),
    h("option", { value: "true" }, "A snapshot for each text"),
  );
  #summary = h("p", { role: "status" });
  #stored = { snapshots: new Set(), works: new Set() };
  #reports = h("ol", { class: "reports" });
  /** @type {HTMLDialogElement | undefined} */
  #dialog;
  #queue = Promise.resolve();

  /**
   * @param {string[]} formats
   * @param {(corpus: string) => unknown} onstored
   */
  constructor(formats, onstored) {
    this.onstored = onstored;
    this.#format.append(...formats.map((name) => h("option", {}, name)));
  }

  /** @param {string} corpus */
  open(corpus) {
    if (this.#dialog?.open) return;
    this.#corpus.value = corpus;
    const chooser = h("input", { type: "file", multiple: true, "aria-label": "Files" });
    chooser.addEventListener("change", () => {
      this.#take([...(chooser.files ?? [])]);
      chooser.value = "";
    });
    const kinds = h(
      "small",
      {},
      "Word, ODT, TEI, .gve, JSON, TAGML, tables, plain text, or a zip of PAGE XML or ALTO",
    );
    const zone = h(
      "label",
      { class: "drop-zone" },
      h("span", {}, "Drop files here, or ", h("u", {}, "choose them")),
      kinds,
      chooser,
    );
    const settings = [
      field("Corpus", this.#corpus),
      field("Format", this.#format),
      field("Encoding", this.#encoding),
    ];
    const forTei = [field("TEI choice", this.#choice), field("TEI corpus", this.#split)];
    fill(this.#reports);
    fill(this.#summary);
    this.#stored = { snapshots: new Set(), works: new Set() };
    this.#dialog = openDialog(
      "Import files",
      h("div", { class: "thirds" }, settings),
      h("div", { class: "thirds" }, forTei),
      zone,
      this.#summary,
      this.#reports,
    );
  }

  /**
   * Imports files that are dropped anywhere on the page.
   * @param {() => string} corpus
   * @param {AbortSignal} signal
   */
  acceptDrops(corpus, signal) {
    /** @param {DragEvent} event */
    const onDrag = (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", event.type === "dragover");
      if (event.type !== "drop") return;
      this.open(corpus());
      this.#take([...event.dataTransfer.files]);
    };
    document.addEventListener("dragover", onDrag, { signal });
    document.addEventListener("dragleave", onDrag, { signal });
    document.addEventListener("drop", onDrag, { signal });
  }

  /** @param {File[]} files */
  #take(files) {
    const corpus = this.#corpus.value.trim().normalize() || "default";
    const settings = {
      from: this.#format.value,
      encoding: this.#encoding.value.trim(),
      choice: this.#choice.value,
      split: this.#split.value,
    };
    const uploads = files.map((file) => {
      const outcome = h("div", { class: "stack tight" }, h("p", { class: "muted" }, "Importing…"));
      this.#reports.append(h("li", {}, h("h3", {}, file.name), outcome));
      return { options: { file, query: { ...settings, filename: file.name } }, outcome, turn: 0 };
    });
    this.#queue = this.#queue.then(async () => {
      for (const one of uploads) one.turn = await turnOf(one.options.file);
      uploads.sort((one, other) => one.turn - other.turn);
      for (const [done, { options, outcome }] of uploads.entries()) {
        this.#sumUp(`Importing file ${number(done + 1)} of ${number(uploads.length)}…`);
        await this.#upload(corpus, options, outcome);
      }
      this.#sumUp();
      await this.#announce(corpus);
    });
  }

  /**
   * @param {Upload} upload
   * @param {string} corpus
   */
  #report(upload, corpus) {
    for (const { id } of upload.snapshots) this.#stored.snapshots.add(id);
    for (const id of upload.works) this.#stored.works.add(id);
    return report(upload, corpus);
  }

  /**
   * Says what several files came to, since their reports may fill many screens.
   * @param {string} [progress]
   */
  #sumUp(progress) {
    const { snapshots, works } = this.#stored;
    const reports = [...this.#reports.children];
    const faulty = reports.filter((one) => one.querySelector(".error, .actions")).length;
    const stored = [counted(snapshots.size, "snapshot"), works.size && counted(works.size, "work")];
    const rest =
      faulty > 0 && ` ${counted(faulty, "file")} below ${faulty > 1 ? "need" : "needs"} a look.`;
    const outcome = [`Stored ${stored.filter(Boolean).join(" and ")}.`, rest];
    fill(this.#summary, reports.length > 1 && (progress ?? outcome));
  }

  /** @param {string} corpus */
  async #announce(corpus) {
    try {
      await this.onstored(corpus);
    } catch (error) {
      this.#reports.append(h("li", {}, failure(error)));
    }
  }

  /**
   * @param {string} corpus
   * @param {Options & { file: File }} options
   * @param {HTMLElement} outcome
   */
  async #upload(corpus, options, outcome) {
    const path = `snapshots/${encodeURIComponent(corpus)}`;
    try {
      fill(outcome, this.#report(await send(path, options), corpus));
    } catch (error) {
      if (!(error instanceof Refusal && [409, 422].includes(error.status))) {
        return fill(outcome, failure(error));
      }
      const isTaken = error.status === 409 && error.faults.length === 1;
      if (isTaken && error.message.includes(`${corpus}/${stemOf(options.file)} `)) {
        return this.#offerName(corpus, options, outcome, error);
      }
      // A file may hold several snapshots, of which the others can be stored.
      const query = { ...options.query, keep_going: "true" };
      fill(
        outcome,
        await send(path, { ...options, query }).then(
          (upload) => this.#report(upload, corpus),
          failure,
        ),
      );
    }
  }

  /**
   * Lets a file whose name is taken be stored under another, or in the old one's place.
   * @param {string} corpus
   * @param {Options & { file: File }} options
   * @param {HTMLElement} outcome
   * @param {Refusal} refusal
   */
  #offerName(corpus, options, outcome, refusal) {
    const stem = stemOf(options.file);
    const name = h("input", { value: `${stem}-2`, "aria-label": "Another name" });
    const said = h("div", {}, notice("warning", faultText({ detail: refusal.message })));

    /** @param {boolean} replaces */
    const store = async (replaces) => {
      const path = snapshotPath(`${corpus}/${replaces ? stem : name.value.trim()}`);
      try {
        const ifMatch = (replaces && (await request(path)).headers.get("ETag")) || undefined;
        fill(
          outcome,
          this.#report(await send(path, { ...options, method: "PUT", ifMatch }), corpus),
        );
        this.#sumUp();
        await this.#announce(corpus);
      } catch (error) {
        fill(said, failure(nameTaken(error)));
      }
    };
    const choices = [
      name,
      button("Store under this name", () => store(false)),
      button("Replace the old one", () => store(true)),
    ];
    fill(outcome, said, h("div", { class: "actions" }, choices));
  }
}

/**
 * Rewords the server's demand for If-Match, which means that a snapshot has the name already.
 * @param {unknown} error
 */
export function nameTaken(error) {
  if (!(error instanceof Refusal && error.status === 428)) return error;
  return new Refusal({ detail: "the corpus has a snapshot of this name", hint: "another name" });
}
