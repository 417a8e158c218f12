/** A query's rows, with links to the passages that they speak of. */

import { entityLink, queryOf, snapshotLink, workLink } from "../shell/address.js";
import { pager, table } from "../shell/controls.js";
import { h, refill } from "../shell/dom.js";
import { sizeOf } from "../shell/wording.js";

/** @typedef {Record<string, unknown>} Row */
/** @typedef {{ columns: string[], rows: Row[], truncated: boolean }} Result */

const SIZE = 100;
const LONGEST = 400;
const SNAPSHOT = /^(snapshot|(\w+\.)?id)$/;
const VERSION = /^(version|(\w+\.)?tag|\w+_in)$/;
const WORDING = /^(\w+\.)?(text|shared|passage|word|before|after|removed|added)$/;

/**
 * @param {unknown} value
 * @returns {string}
 */
export function cellText(value) {
  if (Array.isArray(value)) return value.map(cellText).join("; ");
  return typeof value === "object" && value ? JSON.stringify(value) : String(value ?? "");
}

/**
 * Tells whether a column has the names of the hands whose keys another column has.
 * @param {string} column
 * @param {string[]} columns
 */
const namesHand = (column, columns) =>
  /(^hand|_by)_name$/.test(column) && columns.includes(column.slice(0, -5));

/**
 * Returns the address that a cell links to, if any.
 * @param {Row} row
 * @param {string} column
 * @param {Row} parameters
 */
function linkOf(row, column, parameters) {
  const value = row[column];
  if (value === null || value === "") return null;
  const names = Object.keys(row);
  const own = names.find(
    (name) => SNAPSHOT.test(name) && /^[^/]+\/[^/]+$/.test(cellText(row[name])),
  );
  const snapshot = cellText(own ? row[own] : parameters.snapshot);
  if (column === "work" && /^[^/]+\/[^/]+$/.test(cellText(value))) return workLink(cellText(value));
  if (column === "entity" && snapshot) return entityLink(snapshot.split("/")[0], cellText(value));
  const isWording = WORDING.test(column) && typeof value === "string";
  if (!snapshot) {
    const corpus = cellText(parameters.corpus);
    if (column === "word")
      return `#/query${queryOf({ ask: "word-history", word: cellText(value), corpus })}`;
    return isWording && value.length < 100 ? `#/${queryOf({ corpus, q: value })}` : null;
  }
  if (VERSION.test(column)) return snapshotLink(snapshot, { v: cellText(value) });
  if (column !== own && !isWording) return null;
  const named = names.find((name) => VERSION.test(name));
  if (typeof row.first !== "number") {
    const v = cellText(named ? row[named] : parameters.version);
    // A row about an operation leads to its change. Any other passage is looked for.
    const find = !named && isWording && value.length < 300 ? value : null;
    return snapshotLink(snapshot, {
      v,
      find,
      markup: "in_note" in row ? cellText(row.number) : null,
    });
  }
  // Without a version, the passage is in one of the two that were compared, or else in the base.
  const compared = row.change === "removed" ? parameters.old : parameters.new;
  const v = cellText(named ? row[named] : (compared ?? "v0"));
  return snapshotLink(snapshot, {
    v,
    at: row.first,
    run: sizeOf(cellText(row.passage ?? row.text)),
  });
}

/**
 * @param {Row} row
 * @param {string} column
 * @param {Row} parameters
 */
function cell(row, column, parameters) {
  const value = row[column];
  if (value === null) return h("td", { class: "muted" }, "–");
  const named = `${column}_name`;
  if (named in row && namesHand(named, [column])) {
    return h("td", { title: cellText(value) }, cellText(row[named] ?? value));
  }
  const whole = cellText(value);
  const href = linkOf(row, column, parameters);
  const isWording = WORDING.test(column) && typeof value === "string";
  const look = typeof value === "number" ? "numeric" : isWording && "serif";
  const text =
    isWording && !whole.trim() ? whole.replaceAll(" ", "␣").replaceAll("\n", "↵") : whole;
  if (whole.length <= LONGEST)
    return h("td", { class: look }, href ? h("a", { href, dir: "auto" }, text) : text);
  const start = h("summary", {}, `${[...whole.slice(0, LONGEST)].slice(0, 120).join("")} …`);
  return h("td", { class: look }, h("details", {}, start, whole));
}

/**
 * @param {Result} result
 * @param {Row} parameters The parameters that the query was run with.
 */
export function resultTable({ columns: all, rows }, parameters) {
  const columns = all.filter((column) => !namesHand(column, all));
  const element = h("div");
  const numeric = columns.map((column) => rows.some((row) => typeof row[column] === "number"));
  /** @param {number} offset */
  function turn(offset) {
    const shown = rows.slice(offset, offset + SIZE);
    const lines = shown.map((row) =>
      h(
        "tr",
        {},
        columns.map((column) => cell(row, column, parameters)),
      ),
    );
    const page = { offset, size: SIZE, shown: shown.length, total: rows.length };
    refill(
      element,
      table(columns, lines, (column) => numeric[column]),
      pager(page, turn),
    );
  }
  turn(0);
  return element;
}
