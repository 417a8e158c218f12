/** The bar above every page. */

import { button } from "./controls.js";
import { h } from "./dom.js";
import { forgetToken } from "./token.js";

/** @import { About } from "./session.js" */

/**
 * @param {About | null} user
 * @param {string} [section] The first part of the address.
 */
export function masthead(user, section = "") {
  const logo = h("img", { src: "pages/icon.svg", alt: "", width: 24, height: 24 });
  const brand = h("a", { class: "brand", href: "#/" }, logo, h("span", {}, "gve-graph"));
  if (!user) return [brand];
  const links = [
    ["", "Library"],
    ["query", "Query"],
    ...(user.name ? [["trash", "Trash"]] : []),
  ].map(([path, name]) =>
    h("a", { href: `#/${path}`, "aria-current": path === section && "page" }, name),
  );
  const account = user.name
    ? [h("span", {}, `${user.name} · ${user.role}`), button("Sign out", signOut, { class: "link" })]
    : h("a", { href: "#/sign-in" }, "Sign in");
  return [
    brand,
    h("nav", { class: "tabs", "aria-label": "Sections" }, links, h("a", { href: "docs" }, "API")),
    h("div", { class: "account" }, account),
  ];
}

function signOut() {
  forgetToken();
  sessionStorage.clear();
  location.reload();
}
