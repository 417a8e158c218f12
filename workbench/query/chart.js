/** A bar chart, for a result that counts things. */

import { switcher } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { excerpt, number } from "../shell/wording.js";
import { cellText } from "./table.js";

/** @import { Result } from "./table.js" */

const BARS = 12;
/** The names of columns whose numbers identify or order something, and do not count it. */
const NOT_COUNTS =
  /^(\w+\.)?(first|rank|year|position|layer|since|until|revision|id|(\w+_)?number)$/;

/**
 * Draws a chart, or returns null unless some columns count and others name what is counted.
 * @param {Result} result
 */
export function barChart({ columns, rows }) {
  const numeric = columns.filter((column) => rows.every((row) => typeof row[column] === "number"));
  const counts = numeric.filter(
    (column) => !NOT_COUNTS.test(column) && rows.every((row) => Number(row[column]) >= 0),
  );
  const isNaming = (/** @type {string} */ column) =>
    column.endsWith("_name") && columns.includes(column.slice(0, -5));
  const others = columns.filter((column) => !counts.includes(column) && !isNaming(column));
  const worded = others.filter((column) => !numeric.includes(column));
  const names = worded.includes("passage") ? ["passage"] : worded.length ? worded : others;
  if (counts.length === 0 || names.length === 0 || names.length > 2) return null;

  const shown = rows.slice(0, BARS);
  const bars = h("div", { class: "bars" });
  const measures = switcher(
    "What the bars show",
    counts.map((name) => [name, name]),
    draw,
  );

  /** @param {string} measure */
  function draw(measure) {
    const most = Math.max(...shown.map((row) => Number(row[measure]))) || 1;
    const lines = shown.map((row) => {
      const parts = names.map(
        (name) => excerpt(cellText(row[`${name}_name`] ?? row[name]), 40) || "(none)",
      );
      const length = h("i");
      length.style.width = `${(85 * Number(row[measure])) / most}%`;
      const label = h("bdi", {}, parts.join(names[0] === "before" ? " → " : " · "));
      return [label, h("span", {}, length, number(Number(row[measure])))];
    });
    measures.show(measure);
    fill(bars, lines);
  }

  draw(counts.includes("revisions") ? "revisions" : counts[0]);
  const title = h(
    "h3",
    {},
    counts.length === 1 && `${counts[0]} `,
    `by ${names.join(" and ")}`,
    rows.length > BARS && `, the first ${BARS}`,
  );
  const head = h("figcaption", {}, counts.length > 1 && measures.element, title);
  return h("figure", { class: "chart card" }, head, bars);
}
