/** Points and outlines on an image, and quarter turns of it. */

/** @typedef {[x: number, y: number]} Point */
/** @typedef {[left: number, top: number, right: number, bottom: number]} Box */

/**
 * Turns a point clockwise about the image's top left corner.
 * @param {Point} point
 * @param {number} turns Quarter turns, which may be negative.
 * @returns {Point}
 */
export function turned([x, y], turns) {
  const count = ((turns % 4) + 4) % 4;
  return count === 0 ? [x, y] : turned([-y, x], count - 1);
}

/**
 * @param {Point[]} points
 * @returns {Box}
 */
export function boxAround(points) {
  /** @type {Box} */
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    [box[0], box[1]] = [Math.min(box[0], x), Math.min(box[1], y)];
    [box[2], box[3]] = [Math.max(box[2], x), Math.max(box[3], y)];
  }
  return box;
}

/**
 * @param {Box} box
 * @returns {Point[]}
 */
export const cornersOf = ([left, top, right, bottom]) => [
  [left, top],
  [right, top],
  [right, bottom],
  [left, bottom],
];

/** @param {Point[]} outline */
export function areaOf(outline) {
  const twice = outline.reduce((sum, [x, y], index) => {
    const [nextX, nextY] = outline[(index + 1) % outline.length];
    return sum + x * nextY - nextX * y;
  }, 0);
  return Math.abs(twice) / 2;
}

/**
 * A point is inside if a ray from it crosses the outline an odd number of times.
 * @param {Point} point
 * @param {Point[]} outline
 */
export function isInside([x, y], outline) {
  const crossed = outline.filter(([fromX, fromY], index) => {
    const [toX, toY] = outline[(index + 1) % outline.length];
    return fromY > y !== toY > y && x < fromX + ((y - fromY) * (toX - fromX)) / (toY - fromY);
  });
  return crossed.length % 2 === 1;
}
