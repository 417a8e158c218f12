/** The forms of the query page. They write the address, and what the address holds is run. */

import { queryOf } from "../shell/address.js";
import { button, field } from "../shell/controls.js";
import { fill, h } from "../shell/dom.js";
import { notice } from "../shell/notices.js";
import { capitalised, number } from "../shell/wording.js";
import { WorkSelect } from "../works/work-select.js";
import { cypherField } from "./cypher-field.js";
import { EXAMPLES, reference } from "./reference.js";

/** @import { Settings } from "../shell/address.js" */
/** @import { Fault } from "../shell/api.js" */
/** @import { About } from "../shell/session.js" */

/**
 * @typedef {object} Parameter
 * @property {string} name
 * @property {string} type
 * @property {boolean} required
 * @property {string | number | null} default
 * @property {string} description
 */

/** @typedef {{ name: string, question: string, parameters: Parameter[], cypher: string }} LibraryQuery */
/** @typedef {{ path: string, json: { query?: string, parameters: Record<string, unknown> } }} Asking */

const runButton = () => h("button", { class: "primary", "data-focus": "run" }, "Run");

/**
 * @param {LibraryQuery} chosen
 * @param {URLSearchParams} given
 * @param {{ id: string }[]} corpora
 * @param {(settings: Settings) => void} submit
 */
export function libraryForm({ name, question, parameters, cypher }, given, corpora, submit) {
  const values = parameters.map((parameter) => given.get(parameter.name) ?? "");
  const isRequired = parameters.some((one) => one.name === "work" && one.required);
  const works = new WorkSelect(isRequired ? "Choose a work…" : undefined);
  const controls = parameters.map((parameter, index) => {
    const common = { required: parameter.required, "data-focus": `parameter ${parameter.name}` };
    if (parameter.name === "work") {
      works.element.required = isRequired;
      works.element.dataset.focus = common["data-focus"];
      works.show(given.get("corpus") ?? "", values[index]);
      return works.element;
    }
    const names = [...new Set(["", ...corpora.map(({ id }) => id), values[index]])];
    const control =
      parameter.name === "corpus"
        ? h(
            "select",
            common,
            names.map((value) => h("option", { value }, value || "All corpora")),
          )
        : h("input", {
            ...common,
            type: parameter.type === "number" && "number",
            placeholder: parameter.default,
          });
    control.value = values[index];
    if (parameter.name === "corpus") {
      control.addEventListener("change", () => works.show(control.value, ""));
    }
    return control;
  });
  const fields = parameters.map(({ name: label, description }, index) => {
    return field(
      capitalised(label.replaceAll("_", " ")),
      controls[index],
      label !== "work" && capitalised(description.replace("null for", "empty for")),
    );
  });

  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    submit(Object.fromEntries(parameters.map((one, index) => [one.name, controls[index].value])));
  }

  const entries = parameters.flatMap(({ name: key, type }, index) => {
    return values[index] ? [[key, type === "number" ? Number(values[index]) : values[index]]] : [];
  });
  const json = { parameters: Object.fromEntries(entries) };
  const defaults = Object.fromEntries(parameters.map((one) => [one.name, one.default]));
  const own = `#/query${queryOf({ cypher, parameters: JSON.stringify({ ...defaults, ...json.parameters }) })}`;
  const source = h(
    "details",
    { class: "source" },
    h("summary", {}, "The Cypher of this query"),
    h("pre", { tabindex: 0 }, cypher),
    h("a", { href: own }, "Change it as a query of your own"),
  );
  const grid = h("div", { class: "parameters" }, fields);
  const form = h(
    "form",
    { class: "card stack", onsubmit },
    grid,
    h("div", { class: "running" }, runButton(), source),
  );
  const isComplete = parameters.every(({ required }, index) => !required || values[index]);
  /** @type {Asking | null} */
  const asking = isComplete ? { path: `queries/${encodeURIComponent(name)}`, json } : null;
  return { content: [h("h1", {}, question), form], asking, onfault: null };
}

/**
 * @param {string} text
 * @returns {Record<string, unknown> | null}
 */
function parametersIn(text) {
  try {
    const found = JSON.parse(text.trim() || "{}");
    return found?.constructor === Object ? found : null;
  } catch {
    return null;
  }
}

/**
 * @param {URLSearchParams} given
 * @param {About} user
 * @param {(settings: Settings) => void} submit
 */
export function cypherForm(given, { limits }, submit) {
  const [query, written] = [given.get("cypher"), given.get("parameters") ?? ""];
  const code = { class: "code", spellcheck: "false", autocapitalize: "off" };
  const { element, input: cypher, mark, insert } = cypherField(EXAMPLES.Operations);
  if (query) cypher.value = query;
  const values = h("input", {
    ...code,
    value: written,
    placeholder: '{"corpus": "demo"}',
    "data-focus": "values",
  });
  const outcome = h("div");
  const parameters = parametersIn(written);
  if (!parameters)
    fill(outcome, notice("error", 'The parameters must be a JSON object, such as {"limit": 10}.'));

  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    submit({ cypher: cypher.value, parameters: values.value });
  }

  const examples = Object.entries(EXAMPLES).map(([label, text]) => {
    return button(label, () => {
      cypher.select();
      insert(text);
    });
  });
  const bounds = `Read-only, for up to ${limits.query_seconds} seconds and ${number(limits.query_rows)} rows.`;
  const form = h(
    "form",
    { class: "card stack", onsubmit },
    h(
      "div",
      { class: "examples", role: "group", "aria-label": "Examples" },
      h("span", { class: "muted" }, "Examples"),
      examples,
    ),
    field(
      "Cypher",
      element,
      `${bounds} Columns called snapshot and version become links. Ctrl+Enter runs it.`,
    ),
    field("Parameters, as JSON", values),
    outcome,
    h("div", { class: "actions" }, runButton()),
  );
  cypher.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });
  /** @type {Asking | null} */
  const asking = query && parameters ? { path: "cypher", json: { query, parameters } } : null;
  const body = h("div", { class: "with-reference" }, form, reference(insert));
  /** @param {Fault} fault Its place is wrong if the text was changed while the query ran. */
  const onfault = (fault) => cypher.value === query && mark(fault);
  return { content: [h("h1", {}, "Your own Cypher"), body], asking, onfault };
}
