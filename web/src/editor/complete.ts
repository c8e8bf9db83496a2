/** Completion in the editor: keys and keywords from the schema, and names in formulas. */
import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import type { Language } from "./language";
import { keysFor, namesIn } from "./names";
import { find, outline, type Path, type Value } from "./outline";
import { formsOf, objectForm, schemaAt, typeOf, typesOf } from "./schema";

/** The path of the innermost value that holds the offset. */
function pathTo(value: Value, offset: number): Path {
  const child = value.children.find(({ from, to }) => from < offset && offset < to);
  return child ? [child.name, ...pathTo(child, offset)] : [];
}

function keys(language: Language, root: Value, path: Path): Completion[] {
  const object = find(root, path);
  const here = schemaAt(language.schema, root, path);
  const known = Object.entries(objectForm(here, typeOf(object))?.properties ?? {});
  return [
    ...known.map(([label, { description }]) => ({ label, info: description })),
    ...(typesOf(here).length > 0 && !typeOf(object) ? [{ label: "type" }] : []),
    ...keysFor(language, root, path).map((label) => ({ label })),
  ].filter(({ label }) => !label.startsWith("$") && !find(object, [label]));
}

function values(language: Language, root: Value, path: Path): Completion[] {
  const here = schemaAt(language.schema, root, path);
  if (typesOf(here).length > 0) return typesOf(here).map((label) => ({ label }));
  if (!formsOf(here).some(({ type }) => Array.isArray(type) && type.includes("string"))) return [];
  return Object.entries(namesIn(language, root)).flatMap(([detail, names]) =>
    names.map((label) => ({ label, detail })),
  );
}

/** It works inside quotes, which the editor closes as they are opened. */
export function complete(language: Language, context: CompletionContext): CompletionResult | null {
  const { state, pos } = context;
  const node = syntaxTree(state).resolveInner(pos, -1);
  const word = context.matchBefore(/[A-Za-z_]\w*/);
  const isKey = node.name === "PropertyName";
  if ((!isKey && node.name !== "String") || pos === node.to) return null;
  if (!word && !context.explicit && node.to - node.from > 2) return null;
  const root = outline(state.doc.toString());
  if (!root) return null;
  // A key without a colon yet swallows the next member as its value, so it is found by its object.
  const path = pathTo(root, isKey ? (node.parent?.parent?.from ?? 0) + 1 : pos);
  const options = (isKey ? keys : values)(language, root, path);
  return { from: word?.from ?? pos, options, validFor: /^\w*$/ };
}
