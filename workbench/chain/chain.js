/** A snapshot's chain, from which any version is read without asking the server. */

import { sizeOf } from "../shell/wording.js";
import { handsOf } from "./hands.js";

/** @import { PageImage, Zone } from "../images/zones.js" */
/** @import { Note } from "../text/notes.js" */
/** @import { Piece } from "./struck-text.js" */
/** @typedef {[first: number, size: number]} Span */
/** @typedef {[first: number, size: number, since: number, until: number]} Cover */
/** @typedef {Record<string, { name: string, description: string }>} Names */
/** @typedef {{ work: string, title: string, label: string, position: number, size: number }} Place */
/** @typedef {{ number: number, entity: string, type: string }} Pointing */
/** @typedef {{ kind: "page" | "heading" | "mention", label: string, covers: Cover[] } & Partial<Pointing>} Mark */
/** @typedef {{ mark: Mark, since: number, until: number, isPoint: boolean }} Marked */
/** @typedef {{ id: string, type?: string, rank?: number, note?: string }} Source */

/**
 * @typedef {object} Operation
 * @property {string} kind
 * @property {string} line
 * @property {Span[]} passage What the operation removed, moved, swapped or annotated.
 * @property {Span[]} other A swap's second passage.
 * @property {Span[]} added
 * @property {number | null} anchor The character beside which it added or moved text.
 * @property {string | null} hand
 * @property {number} rank
 * @property {string | null} group
 * @property {[name: string, value: string | null, isGlobal: boolean][]} features
 * @property {Source[]} sources
 */

/**
 * @typedef {object} Version
 * @property {string} tag
 * @property {string | null} stage
 * @property {number} length
 * @property {number | null} parent_layer
 * @property {Operation | null} operation
 */

/**
 * @typedef {object} Outline The answer of GET …/chain.
 * @property {string} title
 * @property {string} description
 * @property {Record<string, string | null>} layers
 * @property {[first: number, text: string, born: number][]} segments
 * @property {[from: number, to: number, since: number, until: number][]} links
 * @property {Version[]} versions
 * @property {PageImage[]} [images]
 * @property {Zone[]} [zones]
 * @property {Omit<Note, "label">[]} [notes]
 * @property {Record<string, string>} metadata
 * @property {{ hands: Names, stages: Names }} names
 * @property {Place[]} places The first is in the work by which the snapshot is cited.
 * @property {Omit<Mark, "kind">[]} [mentions]
 * @property {Mark[]} [landmarks] Where pages begin, and the headings, in the order of the text.
 */

/**
 * @typedef {object} Segment
 * @property {number} number Its place in `Chain.segments`.
 * @property {number} first
 * @property {string} text
 * @property {number} size
 * @property {number} born
 * @property {number[]} touchedBy The layers whose operations added it or acted on it.
 */

/** @typedef {{ passage: Segment[], other: Segment[], added: Segment[] }} Reach */

export class Chain {
  /** @type {Map<number, Outline["links"]>} */
  #links = new Map();
  /** @type {Map<string, number>} */
  #names = new Map();
  /** @type {Map<Segment, Marked[]>} */
  #marks = new Map();

  /** @param {Outline} outline */
  constructor(outline) {
    const { title, description, layers, segments, links, versions } = outline;
    const { notes = [], landmarks = [], mentions = [], images = [], zones = [] } = outline;
    this.metadata = outline.metadata;
    this.names = outline.names;
    this.places = outline.places;
    this.title = title;
    this.description = description;
    this.markupLayers = Object.keys(layers);
    this.versions = versions;
    this.images = images;
    this.zones = zones;
    this.notes = notes.map((note, index) => ({ ...note, label: String(index + 1) }));
    this.latest = versions.length - 1;
    /** @type {Segment[]} */
    this.segments = segments.map(([first, text, born], number) => {
      return { number, first, text, size: sizeOf(text), born, touchedBy: [] };
    });
    for (const link of links) {
      const others = this.#links.get(link[0]);
      if (others) others.push(link);
      else this.#links.set(link[0], [link]);
    }
    /** @type {Reach[]} */
    this.reach = versions.map(({ operation }, layer) => this.#reachOf(operation, layer));
    /** @type {number[]} The layers at which a stage's name is first given. */
    this.stages = [];
    versions.forEach(({ stage }, layer) => {
      if (stage === null || this.#names.has(stage)) return;
      this.#names.set(stage, layer);
      this.stages.push(layer);
    });
    for (const [layer, { tag }] of versions.entries()) this.#names.set(tag, layer);
    /** The layers of the base, the stages and the latest version. */
    this.mainVersions = [...new Set([0, ...this.stages, this.latest])];
    this.hands = handsOf(versions, this.names.hands);
    this.indented = indentedIn(versions);
    this.landmarks = landmarks;
    /** @type {Mark[]} */
    this.mentions = mentions.map((mention) => ({ ...mention, kind: "mention" }));
    for (const mark of [...landmarks, ...this.mentions]) this.#pin(mark);
  }

  /** @param {Mark} mark */
  #pin(mark) {
    for (const [first, size, since, until] of mark.covers) {
      for (const segment of first < 0 ? [] : this.covering([[first, size || 1]])) {
        const marked = { mark, since, until, isPoint: size === 0 };
        this.#marks.set(segment, [...this.marksOn(segment), marked]);
      }
    }
  }

  /** @param {Segment} segment */
  marksOn(segment) {
    return this.#marks.get(segment) ?? [];
  }

  /**
   * Finds the marks that cover a piece, or that covered it until it was struck. Inner ones are last.
   * @param {Pick<Piece, "segment" | "struck">} piece
   * @param {number} layer
   * @param {Mark["kind"]} kind
   */
  marksOf({ segment, struck }, layer, kind) {
    const seen = struck ? (this.versions[struck].parent_layer ?? 0) : layer;
    return this.marksOn(segment).flatMap(({ mark, since, until, isPoint }) => {
      return mark.kind === kind && !isPoint && since <= seen && seen < until ? mark : [];
    });
  }

  /**
   * Returns the name by which a stage or a witness is shown. A tag stays as it is.
   * @param {string} stage
   */
  called(stage) {
    return Object.hasOwn(this.names.stages, stage) ? this.names.stages[stage].name : stage;
  }

  /**
   * @param {Operation | null} operation
   * @param {number} layer
   */
  #reachOf(operation, layer) {
    const spans = [operation?.passage, operation?.other, operation?.added];
    const [passage, other, added] = spans.map((some = []) => this.covering(some));
    for (const segment of [...passage, ...other, ...added]) segment.touchedBy.push(layer);
    return { passage, other, added };
  }

  /** @param {string | null} name A tag or a stage. */
  layerOf(name) {
    return name === null ? undefined : this.#names.get(name);
  }

  /** @param {number} layer */
  nameOf(layer) {
    const { stage, tag } = this.versions[layer];
    return stage !== null && this.#names.get(stage) === layer ? stage : tag;
  }

  /** @param {number} id The ID of any character in the segment. */
  segmentAt(id) {
    let [low, high] = [0, this.segments.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.segments[middle].first <= id) low = middle;
      else high = middle - 1;
    }
    return this.segments[low];
  }

  /** @param {Span[]} spans */
  covering(spans) {
    return spans.flatMap(([first, size]) =>
      this.segments.slice(
        this.segmentAt(first).number,
        this.segmentAt(first + size - 1).number + 1,
      ),
    );
  }

  /**
   * Finds the segment that follows another in a version, or null at the end of the text.
   * @param {number} first The ID of that segment's first character, or 0 for the start.
   * @param {number} layer
   */
  after(first, layer) {
    const link = this.#links.get(first)?.find((one) => one[2] <= layer && layer < one[3]);
    return link && link[1] > 0 ? this.segmentAt(link[1]) : null;
  }

  /**
   * Lists the segments that follow one in any version.
   * @param {number} first
   */
  followers(first) {
    return (this.#links.get(first) ?? []).flatMap(([, to]) => (to > 0 ? this.segmentAt(to) : []));
  }

  /** @param {number} layer */
  path(layer) {
    const found = [];
    for (let at = this.after(0, layer); at; at = this.after(at.first, layer)) found.push(at);
    return found;
  }

  /**
   * Lists a version's characters, with their IDs.
   * @param {number} layer
   */
  characters(layer) {
    const path = this.path(layer);
    const ids = [];
    for (const { first, size } of path) for (let id = first; id < first + size; id++) ids.push(id);
    return { ids, letters: [...textOf(path)] };
  }

  /**
   * Lists the layers of the operations that lead from the base to this version.
   * @param {number} layer
   */
  lineage(layer) {
    const found = [];
    for (let at = layer; at > 0; at = this.versions[at].parent_layer ?? 0) found.push(at);
    return found.reverse();
  }
}

/** @param {Segment[]} segments */
export const textOf = (segments) => segments.map(({ text }) => text).join("");

/**
 * Finds the IDs of the characters that the feature `r_char-offsets` shifts to the right.
 * @param {Version[]} versions
 */
function indentedIn(versions) {
  const features = versions.flatMap(({ operation }) => operation?.features ?? []);
  const offsets = features.flatMap(([name, value]) =>
    name === "r_char-offsets" ? [...(value ?? "").matchAll(/\b(\d+):(?:y=[^,\s]*,)?x=[1-9]/g)] : [],
  );
  return new Set(offsets.map(([, id]) => Number(id)));
}
