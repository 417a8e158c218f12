/** Searches a published site in Pagefind's index. gve_graph/export/site/search.py makes that. */

import { queryOf } from "../shell/address.js";
import { button, field } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { notice } from "../shell/notices.js";
import { counted } from "../shell/wording.js";

const AT_ONCE = 20;
const PAUSE = 200;
const FILTERS = { kind: "Look in", work: "Work", author: "Author" };
/** These scripts have no spaces, so the index has each of their characters as a word. */
const UNSPACED = String.raw`[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Yi}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmr}\p{sc=Mymr}]\p{M}*`;

const place = /** @type {HTMLElement} */ (document.getElementById("search"));
const asked = new URLSearchParams(location.search);
const input = h("input", { type: "search", dir: "auto", value: asked.get("q") });
const [count, hits, more] = [h("p", { class: "site-aside", role: "status" }), h("div"), h("div")];
let searches = 0;

/** @param {string} text */
const joined = (text) => text.replace(new RegExp(` *(${UNSPACED}) *`, "gu"), "$1");

/** @param {string} words */
function spaced(words) {
  const apart = words.replace(new RegExp(UNSPACED, "gu"), " $& ").replace(/\s+/g, " ").trim();
  return apart !== words && /^[^\s"]+$/.test(words) ? `"${apart}"` : apart;
}

/**
 * @param {any} found Pagefind's data of one result.
 * @param {string} words
 */
function hit({ meta, filters, excerpt, anchors, locations }, words) {
  // A parsed document runs nothing, and only its text is taken.
  const nodes = [...new DOMParser().parseFromString(excerpt, "text/html").body.childNodes];
  const content = nodes.map((node) => {
    const text = joined(node.textContent ?? "");
    return node.nodeName === "MARK" ? h("mark", {}, text) : text;
  });
  const marked = nodes.find((node) => node.nodeName === "MARK")?.textContent ?? "";
  const typed = words.replaceAll('"', "").trim();
  const whole = joined(nodes.map((node) => node.textContent).join(""));
  const sought = whole.toLowerCase().includes(typed.toLowerCase())
    ? typed
    : marked.replace(/^\P{L}+|[^\p{L}\p{M}]+$/gu, "");
  const passage = anchors.findLast((/** @type {any} */ one) => one.location <= locations[0]);
  const v = decodeURIComponent((passage ?? anchors[0])?.id.split(":")[0] ?? "");
  const [kind] = filters.kind;
  const href = `${meta.link}#/${queryOf({ v, [kind === "Notes" ? "note" : "find"]: sought })}`;
  const link = h("a", { href, dir: "auto" }, meta.title);
  const heading = h("h2", {}, link, " ", kind !== "Text" && h("small", {}, kind));
  return h("section", { class: "site-hit" }, heading, h("p", { dir: "auto" }, content));
}

/**
 * @param {any} pagefind
 * @param {HTMLSelectElement[]} lists
 */
async function search(pagefind, lists) {
  const [own, words] = [++searches, input.value.trim()];
  const filters = Object.fromEntries(lists.filter((l) => l.value).map((l) => [l.name, l.value]));
  history.replaceState(null, "", queryOf({ q: words, ...filters }) || location.pathname);
  /** @type {{ data(): Promise<unknown> }[]} */
  const results = words ? (await pagefind.search(spaced(words), { filters })).results : [];

  /** @param {number} start */
  async function list(start) {
    const found = await Promise.all(results.slice(start, start + AT_ONCE).map((r) => r.data()));
    if (own !== searches) return;
    if (!start) fill(hits);
    hits.append(...found.map((one) => hit(one, words)));
    fill(count, words && (results.length ? counted(results.length, "result") : "Nothing found."));
    const further = () => list(start + AT_ONCE).catch(fail);
    fill(more, start + AT_ONCE < results.length && button("Show more", further));
  }
  await list(0);
}

function fail() {
  fill(count, notice("error", "The search index cannot be read. Load the page again."));
}

async function start() {
  const pagefind = await import(new URL("pagefind/pagefind.js", location.href).href);
  await pagefind.options({ excerptLength: 36 });
  const known = await pagefind.filters();
  const lists = Object.keys(FILTERS).map((name) => {
    const values = Object.keys(known[name] ?? {}).sort(
      new Intl.Collator(undefined, { numeric: true }).compare,
    );
    const options = values.map((value) =>
      h("option", { value, selected: asked.get(name) === value }, value),
    );
    return h("select", { name }, h("option", { value: "" }, "All"), options);
  });
  const fields = Object.values(FILTERS).map(
    (label, index) => lists[index].length > 1 && field(label, lists[index]),
  );
  const run = () => search(pagefind, lists).catch(fail);
  const help = "Deleted text and notes are searched too. Put a phrase in quotation marks.";
  const form = h(
    "form",
    { class: "stack", role: "search" },
    field("Words", input, help),
    h("div", { class: "thirds" }, fields),
  );
  let waiting = 0;
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", () => {
    clearTimeout(waiting);
    waiting = setTimeout(run, PAUSE);
  });
  fill(place, form, count, hits, more);
  input.focus();
  await run();
}

start().catch(() => {
  fill(place, count);
  fail();
});
