/** Numbers and excerpts as they stand in sentences. */

const NUMBERS = new Intl.NumberFormat("en");

/** @param {number} value */
export const number = (value) => NUMBERS.format(value);

/**
 * @param {number} value
 * @param {string} noun
 */
export const counted = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * Suggests a name for something with this title.
 * @param {string} title
 */
export const nameFrom = (title) =>
  title
    .trim()
    .toLowerCase()
    .replace(/[\s/]+/g, "-")
    .slice(0, 100);

/**
 * Returns the length in code points, which is what IDs and offsets count.
 * @param {string} text
 */
export const sizeOf = (text) => text.length - (text.match(/[\u{10000}-\u{10ffff}]/gu)?.length ?? 0);

/**
 * Shortens a text to one line of about `most` characters, in which white space can be seen.
 * @param {string} text
 */
export function excerpt(text, most = 60) {
  let shown = text;
  if (sizeOf(text) > most) {
    const head = [...text.slice(0, most * 2)].slice(0, Math.ceil(most * 0.6));
    const tail = [...text.slice(-most * 2)].slice(-Math.floor(most * 0.3));
    const start = head.join("").replace(/(?<=\S)\s+\S{0,10}$/su, "");
    shown = `${start} … ${tail.join("").replace(/^\S{0,10}\s+(?=\S)/u, "")}`;
  }
  return (shown.trim() ? shown : shown.replaceAll(" ", "␣")).replaceAll("\n", "↵");
}

const TIMES = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @param {string} moment In ISO 8601. */
export const timeOf = (moment) => TIMES.format(new Date(moment));
