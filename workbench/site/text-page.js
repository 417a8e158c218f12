/**
 * Adds the workbench's views to a published text. The page itself is the printed view, which has
 * the export's styles. It stays for paper, and wherever this script does not run.
 */

import { textOf } from "../chain/chain.js";
import { follow, linkWith, queryOf, wholeNumber } from "../shell/address.js";
import { openDialog } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { failure, notice } from "../shell/notices.js";
import { Comparison } from "../snapshot/comparison.js";
import { SteppingViews } from "../snapshot/stepping-views.js";
import { citedPlace, openCitation } from "./citing.js";
import { PublishedText } from "./published-text.js";

/** @import { Route } from "../shell/address.js" */
/** @import { State } from "../snapshot/open-snapshot.js" */

/** @param {string} selector */
const part = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

const [printed, interactive, tabs] = ["#printed", "#interactive", "#views"].map(part);
const [printedStyles, ownStyles] = ["head > style", "#workbench-styles"].map(part);
const isDivided = "divided" in printed.dataset;
const isRevised = "revised" in printed.dataset;
const hasColumns = Number(printed.dataset.columns) > 1;
/** A book opens on its printed page, so that its whole chain is read only when it is wanted. */
const usual = isDivided ? "printed" : "read";
const labels = {
  read: isDivided && isRevised ? "Step through" : isDivided ? "Whole text" : "Read",
  printed: isDivided ? "Pages" : hasColumns && "Side by side",
  compare: isRevised && "Compare",
  diplomatic: !!part("#sheet") && "Diplomatic",
};
const links = new Map(
  [...new Set([usual, ...Object.keys(labels)])].flatMap((name) => {
    const label = labels[/** @type {keyof typeof labels} */ (name)];
    return label ? [[name, h("a", {}, label)]] : [];
  }),
);
const [warning, body] = [h("div"), h("div")];
/** @type {Promise<{ text: PublishedText, stepping: SteppingViews, comparison: Comparison }> | undefined} */
let opening;
/** @type {State | undefined} */
let state;
/** @type {Route | undefined} */
let wanted;

function open() {
  opening ??= PublishedText.read().then((text) => {
    const stepping = new SteppingViews(text, new AbortController().signal);
    return { text, stepping, comparison: new Comparison() };
  });
  return opening;
}

/** @param {boolean} isPrinted */
function arrange(isPrinted) {
  printedStyles.setAttribute("media", isPrinted ? "all" : "print");
  ownStyles.setAttribute("media", isPrinted ? "not all" : "screen");
  document.body.classList.toggle("site-interactive", !isPrinted);
  interactive.hidden = isPrinted;
}

/** @param {string} view */
function markTabs(view) {
  for (const [name, link] of links) {
    link.href = linkWith({ view: name });
    link.ariaCurrent = name === view ? "page" : null;
  }
  if (!tabs.contains(links.get(usual) ?? null)) fill(tabs, [...links.values()]);
}

/** @param {Route} route */
async function show(route) {
  wanted = route;
  const { parts, query } = route;
  const fragment = parts.join("/");
  const target = parts.length > 0 && document.getElementById(location.hash.slice(1));
  const place = citedPlace(fragment);
  if (place && !(isDivided && target)) return location.replace(`#/${queryOf(place)}`);
  const isNamed = ["v", "find", "note"].some((name) => query.has(name));
  const inText = target && printed.contains(target) ? "printed" : usual;
  const asked = query.get("view") ?? (isNamed ? "read" : inText);
  const view = links.has(asked) ? asked : usual;
  try {
    if (view === "printed") {
      state = undefined;
      arrange(true);
    } else await showView(route, view);
    if (wanted === route) markTabs(view);
  } catch (error) {
    opening = undefined;
    arrange(true);
    printed.before(warning);
    fill(warning, failure(error));
  }
}

/**
 * @param {Route} route
 * @param {string} view
 */
async function showView(route, view) {
  const { text, stepping, comparison } = await open();
  if (wanted !== route) return;
  arrange(false);
  if (warning.parentNode !== interactive) fill(interactive, warning, body);
  state = text.stateAt(route.query, view === "read" ? "" : view, warning);
  const line = wholeNumber(route.query, "line");
  if (line > linesOf(state)) warning.append(notice("warning", `This version has no line ${line}.`));
  const shown = view === "compare" ? comparison : stepping;
  if (body.firstChild !== shown.element) fill(body, shown.element);
  shown.show(state);
}

/** @param {State} state */
const linesOf = ({ chain, layer }) =>
  textOf(chain.path(layer)).replace(/\n$/, "").split("\n").length;

/**
 * The sections below the text open as dialogs, so that the reader's place is kept.
 * @param {MouseEvent} event
 */
async function onTool(event) {
  const hash = event.target instanceof HTMLAnchorElement && event.target.hash;
  if (!hash) return;
  event.preventDefault();
  const section = part(hash);
  if (!state) return section.scrollIntoView();
  const { chain, layer, query } = state;
  if (hash !== "#cite") {
    const [heading, content] = section.children;
    return openDialog(heading.textContent ?? "", content.cloneNode(true));
  }
  const line = (await open()).stepping.selectedLine() || wholeNumber(query, "line") || 1;
  openCitation(part(".site-citation"), chain.nameOf(layer), line, linesOf(state));
}

part(".site-more-tabs").addEventListener("click", onTool);
// Pressing a link would otherwise end the selection, whose line is about to be cited.
part(".site-more-tabs").addEventListener("mousedown", (event) => event.preventDefault());
part(".site-skip").addEventListener("click", (event) => {
  event.preventDefault();
  part("main").focus();
});
interactive.classList.toggle("unrevised", !isRevised);
follow(show);
