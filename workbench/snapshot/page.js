/** The page of one snapshot: its heading, and the view that the address names. */

import { EditingTools } from "../editing/tools.js";
import { ChainGraph } from "../pictures/chain-graph.js";
import { adjust, linkWith } from "../shell/address.js";
import { button, icon } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { failure, notice } from "../shell/notices.js";
import { mayEdit } from "../shell/session.js";
import { Comparison } from "./comparison.js";
import { openDownloads } from "./downloads.js";
import { captionOf, headingOf, openAbout } from "./heading.js";
import { History } from "./history.js";
import { neighbours } from "./neighbours.js";
import { OpenSnapshot } from "./open-snapshot.js";
import { SteppingViews } from "./stepping-views.js";
import { Timeline } from "./timeline.js";
import { Witnesses } from "./witnesses.js";

/** @import { About } from "../shell/session.js" */
/** @import { State, View } from "./open-snapshot.js" */

/**
 * @param {string} id
 * @param {About} user
 * @param {AbortSignal} leaving
 */
export async function snapshotPage(id, user, leaving) {
  const snapshot = await OpenSnapshot.open(id);
  const stepping = new SteppingViews(snapshot, leaving, EditingTools);
  /** @type {Map<string, [label: string, view: View]>} */
  const views = new Map([
    ["", ["Read", /** @type {View} */ (stepping)]],
    ["edit", ["Edit", stepping]],
    ["compare", ["Compare", new Comparison()]],
    ["witnesses", ["Witnesses", new Witnesses(user)]],
    ["timeline", ["Timeline", new Timeline()]],
    ["diplomatic", ["Diplomatic", stepping]],
    ["graph", ["Chain graph", new ChainGraph()]],
    ["history", ["History", new History(user)]],
  ]);
  if (!mayEdit(user)) views.delete("edit");

  const links = new Map([...views].map(([name, [label]]) => [name, h("a", {}, label)]));
  const heading = h("div", { class: "heading" });
  const [news, unknown, body] = [h("div"), h("div"), h("div")];
  /** @type {State | undefined} */
  let state;
  const save = button(
    [icon("download"), h("span", {}, "Download")],
    () => state && openDownloads(state, user),
  );
  const about = button([icon("about"), h("span", {}, "About")], () =>
    openAbout(snapshot, user, news),
  );
  const tabs = h("nav", { class: "tabs", "aria-label": "Views" }, [...links.values()]);
  const others = neighbours(id, leaving);
  const actions = h("div", { class: "actions" }, others.element, about, save);
  const head = h("header", { class: "snapshot-head" }, heading, actions, tabs);

  /** @param {URLSearchParams} query */
  function show(query) {
    const { chain } = snapshot;
    const isOther = chain !== state?.chain || query.get("work") !== state.query.get("work");
    const asked = query.get("view") ?? "";
    const view = views.has(asked) ? asked : "";
    state = snapshot.stateAt(query, view, unknown);
    if (isOther) {
      document.title = `${captionOf(snapshot)} · gve-graph`;
      fill(heading, headingOf(state));
      fill(news);
    }
    for (const [name, link] of links) {
      link.href = linkWith({ view: name, offset: null });
      link.ariaCurrent = name === view ? "page" : null;
    }
    const shown = views.get(view)?.[1] ?? stepping;
    if (body.firstChild !== shown.element) fill(body, shown.element);
    others.show(state);
    shown.show(state);
  }

  async function showChanges() {
    try {
      await snapshot.reload();
      adjust({});
    } catch (error) {
      fill(news, failure(error));
    }
  }

  async function lookForChanges() {
    const last = await snapshot.lastRevision().catch(() => undefined);
    if (!last || last.revision <= snapshot.revision) return;
    const update = button("Show the changes", showChanges, { class: "link" });
    fill(
      news,
      notice("warning", `${last.author || "Someone"} has changed this snapshot. `, update),
    );
  }

  addEventListener("focus", lookForChanges, { signal: leaving });
  return { element: h("div", { class: "snapshot" }, head, news, unknown, body), show };
}
