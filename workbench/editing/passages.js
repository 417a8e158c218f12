/** Selected text, held by its characters' IDs so that it is found again in another version. */

/** @typedef {{ ids: number[], letters: string[] }} Characters */

/**
 * @typedef {object} Passage
 * @property {number[]} ids
 * @property {string} text
 * @property {"before" | "after" | null} caret For a place between characters, its side of `ids`.
 */

/**
 * A place at the start of a line belongs to that line; any other, to the character before it.
 * @param {Characters} characters
 * @param {number} start
 * @param {number} end
 * @returns {Passage}
 */
export function passageAt({ ids, letters }, start, end) {
  if (start < end) {
    return { ids: ids.slice(start, end), text: letters.slice(start, end).join(""), caret: null };
  }
  const isBefore = start === 0 || (letters[start - 1] === "\n" && start < ids.length);
  const at = isBefore ? start : start - 1;
  return {
    ids: ids.slice(at, at + 1),
    text: letters[at] ?? "",
    caret: isBefore ? "before" : "after",
  };
}

/**
 * Finds a passage's offsets, or null if the version does not have it whole.
 * @param {Characters} characters
 * @param {Passage} passage
 * @returns {[start: number, end: number] | null}
 */
export function locate({ ids, letters }, passage) {
  if (passage.ids.length === 0) return ids.length ? null : [0, 0];
  const start = ids.indexOf(passage.ids[0]);
  const end = start + passage.ids.length;
  const isWhole = start >= 0 && passage.ids.every((id, index) => ids[start + index] === id);
  return isWhole && letters.slice(start, end).join("") === passage.text ? [start, end] : null;
}
