/** Signs in, and shows the page that the address names. */

import { entityPage } from "./entities/page.js";
import { registerPage } from "./entities/register.js";
import { libraryPage } from "./library/page.js";
import { trashPage } from "./library/trash.js";
import { queryPage } from "./query/page.js";
import { follow } from "./shell/address.js";
import { Refusal } from "./shell/api.js";
import { fill, h } from "./shell/dom.js";
import { masthead } from "./shell/masthead.js";
import { failure } from "./shell/notices.js";
import { identify } from "./shell/session.js";
import { signInPage } from "./shell/sign-in.js";
import { keepToken, storedToken } from "./shell/token.js";
import { snapshotPage } from "./snapshot/page.js";
import { workPage } from "./works/page.js";

/** @import { Page, Route } from "./shell/address.js" */
/** @import { About } from "./shell/session.js" */

const main = h("main", { tabindex: -1 });
const header = h("header", { class: "masthead" });
const skip = h("button", { class: "skip", onclick: () => main.focus() }, "Skip to the content");
document.body.append(skip, header, main);

/** @type {About | null} */
let about = null;
/** @type {{ path: string, page?: Page, leaving: AbortController } | null} */
let open = null;

/**
 * @param {Route} route
 * @param {About} user
 * @param {AbortSignal} leaving
 * @returns {Promise<Page>}
 */
async function pageFor({ parts }, user, leaving) {
  if (parts.length === 0) return libraryPage(user, leaving);
  if (parts[0] === "query") return queryPage(user);
  if (parts[0] === "trash") return trashPage(user);
  if (parts[0] === "sign-in") return signInPage(restart);
  if (parts[0] === "snapshots" && parts.length === 3) {
    return snapshotPage(`${parts[1]}/${parts[2]}`, user, leaving);
  }
  if (parts[0] === "works" && parts.length === 3) return workPage(`${parts[1]}/${parts[2]}`, user);
  if (parts[0] === "entities" && parts.length === 2) return registerPage(parts[1], user);
  if (parts[0] === "entities" && parts.length === 3) return entityPage(parts[1], parts[2], user);
  throw new Refusal({ detail: "there is no such page", hint: "start from the library" });
}

function restart() {
  if (open?.path === "sign-in") history.replaceState(null, "", "#/");
  location.reload();
}

/** @param {Route} route */
async function show(route) {
  const token = route.parts.length === 1 && route.parts[0].match(/^token=(.*)/);
  if (token) {
    keepToken(token[1]);
    history.replaceState(null, "", "#/");
    about = null;
    return show({ parts: [], query: new URLSearchParams() });
  }
  const path = route.parts.join("/");
  if (about && open?.path === path && open.page) return open.page.show(route.query);

  const isFirst = open === null;
  open?.leaving.abort();
  /** @type {NonNullable<typeof open>} */
  const opening = { path, leaving: new AbortController() };
  open = opening;
  document.title = "gve-graph";
  fill(main, h("p", { class: "waiting", role: "status" }, "Loading…"));
  const hadToken = storedToken() !== null;
  try {
    about ??= await identify();
    fill(header, masthead(about, route.parts[0]));
    const page = await pageFor(route, about, opening.leaving.signal);
    if (open !== opening) return;
    opening.page = page;
    fill(main, page.element);
    scrollTo(0, 0);
    if (!isFirst) main.focus({ preventScroll: true });
    page.show(route.query);
  } catch (error) {
    if (open !== opening) return;
    const isStranger = error instanceof Refusal && error.status === 401;
    fill(header, masthead(isStranger ? null : about));
    if (isStranger) return fill(main, signInPage(restart, hadToken).element);
    const back = h("p", {}, h("a", { href: "#/" }, "Go to the library"));
    fill(main, h("div", { class: "narrow" }, failure(error), back));
  }
}

follow(show);
