const show = Reflect.get(globalThis, "SwaggerUIBundle");

// Without a validator, the page asks nothing of any other server.
show({ url: "openapi.json", dom_id: "#description", validatorUrl: null });
