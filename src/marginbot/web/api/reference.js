// The validator is a service on the internet, so it is off.
SwaggerUIBundle({ url: "openapi.json", dom_id: "#reference", validatorUrl: null });
