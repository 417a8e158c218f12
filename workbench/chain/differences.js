/**
 * Compares two versions by the identity of their characters, where there is no server to ask. The
 * rule is that of gve_graph/model/compare/differences.py, and a test compares the two.
 */

/** @import { Chain, Segment } from "./chain.js" */
/** @import { Change } from "../text/changes.js" */

/**
 * @param {Chain} chain
 * @param {number} old
 * @param {number} now
 */
export function differences(chain, old, now) {
  const [before, after] = [chain.path(old), chain.path(now)];
  const place = new Map(after.map((segment, index) => [segment, index]));
  const steady = steadySegments(before, place, movedBetween(chain, old, now));
  /** @type {Map<Segment, number>} A passage that moved in one piece has one number. */
  const moves = new Map();
  let count = 0;
  before.forEach((segment, index) => {
    if (!place.has(segment) || steady.has(segment)) return;
    const last = before[index - 1];
    if (!moves.has(last) || after[(place.get(last) ?? 0) + 1] !== segment) count++;
    moves.set(segment, count);
  });

  /** @type {Change[]} */
  const changes = [];
  let arrived = 0;
  /**
   * @param {Segment} segment
   * @param {Change["kind"]} kind
   * @param {Change["kind"]} ifMoved
   */
  function mark(segment, kind, ifMoved) {
    const move = moves.get(segment) ?? null;
    extend(changes, { kind: move ? ifMoved : kind, text: segment.text, move });
  }
  /** @param {number} end */
  function arriveUntil(end) {
    for (; arrived < end; arrived++) mark(after[arrived], "added", "moved-to");
  }
  for (const segment of before) {
    if (steady.has(segment)) {
      arriveUntil(place.get(segment) ?? 0);
      mark(after[arrived++], "same", "same");
    } else mark(segment, "removed", "moved-from");
  }
  arriveUntil(after.length);
  return changes;
}

/**
 * Where text was removed and added at one place, the words at both ends that the two share become
 * unchanged. So two witnesses agree even if each got a reading through an operation of its own.
 * @param {Change[]} changes
 */
export function withoutEqualWords(changes) {
  /** @type {Change[]} */
  const kept = [];
  for (let index = 0; index < changes.length; index++) {
    if (changes[index].kind !== "removed" || changes[index + 1]?.kind !== "added") {
      extend(kept, changes[index]);
      continue;
    }
    const [old, now] = [changes[index], changes[++index]].map(({ text }) => text.split(/(\s)/));
    const most = Math.min(old.length, now.length);
    let [head, tail] = [0, 0];
    while (head < most && old[head] === now[head]) head++;
    while (head + tail < most && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
    /** @type {[Change["kind"], string[]][]} */
    const pieces = [
      ["same", old.slice(0, head)],
      ["removed", old.slice(head, old.length - tail)],
      ["added", now.slice(head, now.length - tail)],
      ["same", old.slice(old.length - tail)],
    ];
    for (const [kind, words] of pieces) extend(kept, { kind, text: words.join(""), move: null });
  }
  return kept;
}

/**
 * @param {Change[]} changes
 * @param {Change} change
 */
function extend(changes, change) {
  const last = changes.at(-1);
  if (last?.kind === change.kind && last.move === change.move) last.text += change.text;
  else if (change.text) changes.push({ ...change });
}

/**
 * @param {Chain} chain
 * @param {number} old
 * @param {number} now
 */
function movedBetween(chain, old, now) {
  const [one, other] = [old, now].map((layer) => new Set(chain.lineage(layer)));
  const route = [...one, ...other].filter((layer) => !(one.has(layer) && other.has(layer)));
  return new Set(
    route.flatMap((layer) => {
      const { passage, other: second } = chain.reach[layer];
      return /^(move|swap)/.test(chain.versions[layer].operation?.kind ?? "")
        ? [...passage, ...second]
        : [];
    }),
  );
}

/**
 * Finds the heaviest sequence of segments that both versions have in one order. A segment that no
 * operation moved outweighs all others.
 * @param {Segment[]} before
 * @param {Map<Segment, number>} place
 * @param {Set<Segment>} moved
 */
function steadySegments(before, place, moved) {
  const shared = before.filter((segment) => place.has(segment));
  if (moved.size === 0) return new Set(shared);
  const heavy = shared.reduce((sum, { size }) => sum + size, 0);
  /** @type {(one: number[], other: number[]) => number[]} Each is a weight and an index. */
  const better = (one, other) => ((one[0] - other[0] || one[1] - other[1]) > 0 ? one : other);
  const best = Array.from({ length: place.size + 1 }, () => [0, -1]);
  let overall = [0, -1];
  const precededBy = shared.map((segment, index) => {
    const at = place.get(segment) ?? 0;
    let prefix = [0, -1];
    for (let slot = at; slot; slot &= slot - 1) prefix = better(prefix, best[slot]);
    const score = [prefix[0] + (moved.has(segment) ? segment.size : heavy), index];
    overall = better(overall, score);
    for (let slot = at + 1; slot < best.length; slot += slot & -slot) {
      best[slot] = better(best[slot], score);
    }
    return prefix[1];
  });
  const steady = new Set();
  for (let index = overall[1]; index >= 0; index = precededBy[index]) steady.add(shared[index]);
  return steady;
}
