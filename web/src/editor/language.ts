/** What the service says that a job may hold: its schema, and the equations that it knows. */
import { requestJson } from "../api/client";
import type { Equation } from "../api/types";
import { useLoad, type Loaded } from "../app/useLoad";
import { expand, objectForm, type Schema } from "./schema";

export interface Language {
  schema: Schema;
  equations: Equation[];
}

/** The library's equations are data, so the service knows their settings better than the schema. */
function withLibrary(schema: Schema, equations: Equation[]): Schema {
  const known = schema.properties?.equation;
  const forms = equations.map(
    ({ type, built_in, settings }): Schema =>
      (built_in && objectForm(known, type)) || {
        properties: { type: { const: type }, ...settings },
      },
  );
  const oneOf = [
    { enum: equations.map(({ type }) => type) },
    ...forms,
    objectForm(known, "custom") ?? {},
  ];
  return { ...schema, properties: { ...schema.properties, equation: { ...known, oneOf } } };
}

export function useLanguage(): Loaded<Language> {
  return useLoad(async (signal) => {
    const [schema, { equations }] = await Promise.all([
      requestJson<Schema>("v1/schema/job.json", { signal }),
      requestJson<{ equations: Equation[] }>("v1/equations", { signal }),
    ]);
    return { schema: withLibrary(expand(schema), equations), equations };
  }, []);
}
