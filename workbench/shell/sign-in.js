/** Asks for a token. */

import { get } from "./api.js";
import { field } from "./controls.js";
import { fill, h } from "./dom.js";
import { failure, notice } from "./notices.js";
import { forgetToken, keepToken } from "./token.js";

/**
 * @param {() => void} done
 * @param {boolean} [wasRefused]
 */
export function signInPage(done, wasRefused = false) {
  document.title = "Sign in · gve-graph";
  const token = h("input", { type: "password", required: true, autocomplete: "current-password" });
  const refusal = "Your token is not valid. It may have been revoked.";
  const outcome = h("div", {}, wasRefused && notice("warning", refusal));

  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    keepToken(token.value.replace(/^.*#token=/, ""));
    try {
      await get("about");
      done();
    } catch (error) {
      forgetToken();
      fill(outcome, failure(error));
    }
  }

  const command = h("code", {}, "gve token create NAME --role editor");
  const element = h(
    "form",
    { class: "narrow card stack", onsubmit },
    h("h1", {}, "Sign in"),
    h("p", { class: "muted" }, "Read, compare, edit and query every version of a text."),
    field("Token", token, ["Whoever runs this server makes one with ", command]),
    outcome,
    h("button", { class: "primary" }, "Sign in"),
  );
  return { element, show() {} };
}
