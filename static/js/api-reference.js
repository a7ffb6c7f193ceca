"use strict";

const reference = document.getElementById("reference");

SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.schema,
  deepLinking: false, // its links lie inside buttons, which confuses screen readers
  defaultModelsExpandDepth: -1,
  validatorUrl: null, // otherwise it asks a service on the internet
});
