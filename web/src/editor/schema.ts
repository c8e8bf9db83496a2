/** Reading the job's JSON Schema, from which the forms and the completions are made. */
import { isObject, mapValues } from "../api/json";
import { find, member, type Path, type Value } from "./outline";

/** The keywords that are read here. */
export interface Schema {
  $defs?: Record<string, Schema>;
  description?: string;
  default?: unknown;
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  oneOf?: Schema[];
  anyOf?: Schema[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
}

/** A copy in which each reference is replaced by what it refers to. The schema has no cycles. */
export function expand(root: Schema): Schema {
  function copy(node: unknown): unknown {
    if (Array.isArray(node)) return node.map(copy);
    if (!isObject(node)) return node;
    const { $ref, ...own } = node;
    const referred = typeof $ref === "string" && root.$defs?.[$ref.replace("#/$defs/", "")];
    return { ...(referred && (copy(referred) as Schema)), ...mapValues(own, copy) };
  }
  return copy(root) as Schema;
}

/** The forms that a value may take. Beside a `type`, alternatives only say which keys it needs. */
export function formsOf(schema: Schema | undefined): Schema[] {
  const alternatives = schema?.type ? undefined : (schema?.oneOf ?? schema?.anyOf);
  return alternatives?.flatMap(formsOf) ?? (schema ? [schema] : []);
}

/** The strings that the value may be. */
export function keywordsOf(schema: Schema | undefined): string[] {
  return formsOf(schema)
    .flatMap((form) => form.enum ?? [form.const])
    .filter((word) => typeof word === "string");
}

/** The keywords, and those that may stand as the `type` of an object. */
export function typesOf(schema: Schema | undefined): string[] {
  const types = formsOf(schema).flatMap((form) => keywordsOf(form.properties?.type));
  return [...new Set([...keywordsOf(schema), ...types])];
}

/** Of a keyword, or of an object that has one. */
export function typeOf(value: Value | undefined): string | undefined {
  const named = value?.kind === "object" ? find(value, ["type"]) : value;
  return named?.kind === "string" ? named.text.toLowerCase() : undefined;
}

/** The form of an object with that `type`, or without any. */
export function objectForm(schema: Schema | undefined, type?: string): Schema | undefined {
  return formsOf(schema).find(({ properties, additionalProperties }) =>
    properties?.type
      ? keywordsOf(properties.type).includes(type ?? "")
      : type === undefined && (properties ?? additionalProperties),
  );
}

export function itemsOf(schema: Schema | undefined): Schema | undefined {
  return formsOf(schema).find((form) => form.items)?.items;
}

export function entriesOf(schema: Schema | undefined): Schema | undefined {
  const entries = schema?.additionalProperties;
  return typeof entries === "object" ? entries : undefined;
}

/** The schema of what stands at a path of the job `value`. */
export function schemaAt(
  schema: Schema | undefined,
  value: Value | undefined,
  [key, ...rest]: Path,
): Schema | undefined {
  if (key === undefined) return schema;
  if (key === "type" && typesOf(schema).length > 0) return { enum: typesOf(schema) };
  const form = objectForm(schema, typeOf(value)) ?? objectForm(schema);
  const child =
    value?.kind === "list" ? itemsOf(schema) : (form?.properties?.[key] ?? entriesOf(form));
  return schemaAt(child, member(value, key), rest);
}
