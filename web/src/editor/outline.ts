/** Where each value of a JSON text stands, so that one can be changed or marked in place. */
import { jsonLanguage } from "@codemirror/lang-json";

type Syntax = ReturnType<typeof jsonLanguage.parser.parse>["topNode"];

export interface Span {
  from: number;
  to: number;
}

export interface Value extends Span {
  kind: "object" | "list" | "string" | "null" | "other";
  /** A string's content, or else the value as it is written. */
  text: string;
  /** Its key, or its index in a list. */
  name: string;
  key?: Span;
  children: Value[];
}

export type Path = readonly string[];

const KINDS: Record<string, Value["kind"] | undefined> = {
  Object: "object",
  Array: "list",
  String: "string",
  Null: "null",
  Number: "other",
  True: "other",
  False: "other",
};

function unquote(literal: string): string {
  try {
    return JSON.parse(literal) as string;
  } catch {
    return literal;
  }
}

function childrenOf(text: string, parent: Syntax): Value[] {
  const values: Value[] = [];
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    const kind = KINDS[node.name];
    const { from, to } = node;
    if (kind) {
      const written = text.slice(from, to);
      values.push({
        kind,
        from,
        to,
        text: kind === "string" ? unquote(written) : written,
        name: String(values.length),
        children: childrenOf(text, node),
      });
    } else if (node.name === "Property" && node.firstChild) {
      const key = { from, to: node.firstChild.to };
      const name = unquote(text.slice(key.from, key.to));
      values.push(...childrenOf(text, node).map((value) => ({ ...value, name, key })));
    }
  }
  return values;
}

/** In a text with syntax errors, this is the parser's best guess. */
export function outline(text: string): Value | undefined {
  return childrenOf(text, jsonLanguage.parser.parse(text).topNode)[0];
}

/** The service takes keys in any letter case, and prefers an exact match. */
export function member(parent: Value | undefined, name: string): Value | undefined {
  return (
    parent?.children.find((child) => child.name === name) ??
    parent?.children.find((child) => child.name.toLowerCase() === name.toLowerCase())
  );
}

/** The deepest value that exists along a path, and the part of the path that lies beyond it. */
export function descend(root: Value, path: Path): { value: Value; rest: Path } {
  const [first, ...rest] = path;
  const child = first === undefined ? undefined : member(root, first);
  return child ? descend(child, rest) : { value: root, rest: path };
}

/** A null counts as left out, as it does for the service. */
export function find(root: Value | undefined, path: Path): Value | undefined {
  const value = path.reduce(member, root);
  return value?.kind === "null" ? undefined : value;
}
