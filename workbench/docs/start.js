const show = Reflect.get(globalThis, "SwaggerUIBundle");

// Behind a proxy, the API lies under the same path as this page.
const servers = [{ url: new URL(".", location.href).href.slice(0, -1) }];
const spec = { ...(await (await fetch("openapi.json")).json()), servers };

// Without a validator, the page asks nothing of any other server.
show({ spec, dom_id: "#description", validatorUrl: null });

export {};
