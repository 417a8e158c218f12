/** All that an editor has beside the text, and that a published site does without. */

import { ImageEditing } from "../images/editing.js";
import { Transcribing } from "../images/transcribing.js";
import { Editor } from "./editor.js";

export class EditingTools {
  /**
   * @param {import("../snapshot/open-snapshot.js").OpenSnapshot} snapshot
   * @param {import("../snapshot/reading.js").Reading} reading
   * @param {import("../images/pane.js").ImagePane} pane
   * @param {AbortSignal} leaving
   */
  constructor(snapshot, reading, pane, leaving) {
    this.editor = new Editor(snapshot, reading, leaving);
    this.images = new ImageEditing(snapshot, pane, leaving);
    this.transcribing = new Transcribing(snapshot);
  }
}
