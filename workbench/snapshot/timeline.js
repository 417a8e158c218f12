/** When each hand revised: a lane for each hand along the time, and the periods as a table. */

import { go, linkWith, wholeNumber } from "../shell/address.js";
import { field, pager, table } from "../shell/controls.js";
import { fill, h, refill } from "../shell/dom.js";
import { counted, number } from "../shell/wording.js";
import { handBadge } from "../text/captions.js";

/** @import { Chain } from "../chain/chain.js" */
/** @import { Hand } from "../chain/hands.js" */
/** @import { State } from "./open-snapshot.js" */

/**
 * @typedef {object} Period What one hand did in one period.
 * @property {string} name
 * @property {number} start In milliseconds.
 * @property {Hand} hand
 * @property {number} revisions
 * @property {number} removed
 * @property {number} added
 * @property {string} before The tag of the version before the first revision.
 * @property {string} after
 */

/** How much of a time in ISO 8601 names each kind of period. */
const LENGTHS = new Map(Object.entries({ year: 4, month: 7, day: 10, hour: 13, minute: 16 }));
const EARLIEST = "0000-01-01T00:00";
const SIZE = 100;
const MOST_PERIODS = 60;

/** @param {string} time In ISO 8601. It is read as its writer's clock showed it. */
const startOf = (time) => Date.parse(`${time}${EARLIEST.slice(time.length)}Z`);

/**
 * Gives the time of each revision by its layer, or "" if it has no usable one.
 * @param {Chain} chain
 */
function timesOf(chain) {
  /** @type {Map<number, string>} */
  const times = new Map();
  chain.versions.forEach(({ operation }, layer) => {
    if (!operation || operation.kind === "annotate") return;
    const when = operation.features.findLast(([name]) => name === "when")?.[1] ?? "";
    const time = when.match(/^\d{4}(-\d\d(-\d\d(T\d\d(:\d\d)?)?)?)?/)?.[0] ?? "";
    times.set(layer, time && !Number.isNaN(startOf(time)) ? time : "");
  });
  return times;
}

/**
 * Chooses days, unless shorter or longer periods tell more.
 * @param {string[]} times
 */
function usualUnit(times) {
  /** @param {string} unit */
  const count = (unit) => new Set(times.map((time) => time.slice(0, LENGTHS.get(unit)))).size;
  const fine = ["day", "hour"].find((unit) => count(unit) > 1) ?? "minute";
  return [fine, "month"].find((unit) => count(unit) <= MOST_PERIODS) ?? "year";
}

/**
 * @param {Chain} chain
 * @param {Map<number, string>} times
 * @param {string} unit
 */
function periodsOf(chain, times, unit) {
  /** @type {Map<string, Period>} */
  const periods = new Map();
  for (const [layer, time] of times) {
    if (!time) continue;
    const { operation, tag, parent_layer: parent } = chain.versions[layer];
    const [name, hand] = [time.slice(0, LENGTHS.get(unit)), chain.hands.byLayer[layer]];
    const key = `${name} ${hand.name}`;
    const period = periods.get(key) ?? {
      name: name.replace("T", " ") + (name.length === LENGTHS.get("hour") ? ":00" : ""),
      start: startOf(name),
      hand,
      revisions: 0,
      removed: 0,
      added: 0,
      before: chain.versions[parent ?? 0].tag,
      after: tag,
    };
    periods.set(key, period);
    period.revisions++;
    period.after = tag;
    for (const [, size] of operation?.added ?? []) period.added += size;
    if (operation?.kind === "delete" || operation?.kind === "replace") {
      for (const [, size] of operation.passage) period.removed += size;
    }
  }
  return [...periods.values()].sort((one, other) => one.start - other.start);
}

/** @param {Period} period */
const readingLink = ({ after }) => linkWith({ view: null, v: after, per: null, offset: null });

/** @param {Period[]} periods In the order of time. */
function lanes(periods) {
  const [first, last] = [periods[0], periods[periods.length - 1]];
  const most = periods.reduce((size, period) => Math.max(size, period.revisions), 1);
  /** @param {Period} period */
  function bar(period) {
    const title = `${period.name}: ${counted(period.revisions, "revision")}`;
    // The table has the same links for the keyboard.
    const link = h("a", { href: readingLink(period), title, tabindex: -1 });
    const span = last.start - first.start;
    link.style.left = `${span ? (100 * (period.start - first.start)) / span : 50}%`;
    link.style.height = `${15 + (85 * period.revisions) / most}%`;
    return link;
  }
  const rows = [...new Set(periods.map(({ hand }) => hand))].flatMap((hand) => {
    const own = periods.filter((period) => period.hand === hand);
    return [
      h("div", {}, handBadge(hand)),
      h("div", { class: `lane ${hand.colour}` }, own.map(bar)),
    ];
  });
  const ends = [...new Set([first.name, last.name])].map((name) => h("span", {}, name));
  return h("div", { class: "lanes", "aria-hidden": "true" }, rows, h("p", {}, ends));
}

/** @param {Period} period */
function row(period) {
  const { name, hand, revisions, removed, added, before, after } = period;
  const changes = linkWith({ view: "compare", old: before, v: after, per: null, offset: null });
  return h(
    "tr",
    {},
    h("td", {}, h("a", { href: readingLink(period) }, name)),
    h("td", {}, handBadge(hand)),
    [revisions, removed, added].map((value) => h("td", { class: "numeric" }, number(value))),
    h("td", {}, h("a", { href: changes }, "Compare")),
  );
}

export class Timeline {
  element = h("div", { class: "timeline stack" });

  /** @param {State} state */
  show({ chain, query }) {
    const times = timesOf(chain);
    const dated = [...times.values()].filter(Boolean);
    if (dated.length === 0) {
      const feature = h("code", {}, "when=1816-08-21");
      const sources = "Tracked changes and commits bring theirs, and an operation takes one as ";
      fill(
        this.element,
        h("p", {}, "No revision of this text has a time. ", sources, feature, "."),
      );
      return;
    }
    const asked = query.get("per") ?? "";
    const unit = LENGTHS.has(asked) ? asked : usualUnit(dated);
    const periods = periodsOf(chain, times, unit);
    const options = [...LENGTHS.keys()].map((name) =>
      h("option", { selected: name === unit }, name),
    );
    const units = h("select", { "data-focus": "per" }, options);
    units.addEventListener("change", () => go({ per: units.value, offset: null }));
    const [offset, undated] = [wholeNumber(query, "offset"), times.size - dated.length];
    const rows = periods.slice(offset, offset + SIZE).map(row);
    const headings = ["When", "Hand", "Revisions", "Characters removed", "Characters added", ""];
    const shown = { offset, size: SIZE, shown: rows.length, total: periods.length };
    refill(
      this.element,
      h("div", { class: "thirds" }, field("Period", units)),
      lanes(periods),
      undated > 0 && h("p", { class: "muted" }, `Without a time: ${counted(undated, "revision")}.`),
      table(headings, rows, (column) => column >= 2 && column <= 4),
      pager(shown, (to) => go({ offset: to })),
    );
  }
}
