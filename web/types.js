// Usage: node types.js OPENAPI
// Prints the TypeScript types of the service's requests and replies.
import { argv, stdout } from "node:process";
import { pathToFileURL } from "node:url";
import openapiTS, { astToString } from "openapi-typescript";

/** Alternatives that only say which keys are required would make the whole object `unknown`. */
function transform(schema) {
  if (schema.anyOf?.every((part) => Object.keys(part).join() === "required")) delete schema.anyOf;
}

const options = { defaultNonNullable: false, emptyObjectsUnknown: true, transform };
stdout.write(astToString(await openapiTS(pathToFileURL(argv[2]), options)));
