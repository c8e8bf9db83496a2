/** Writing a job's text. A change leaves every character outside its own value as it was. */
import { descend, member, outline, type Path, type Span, type Value } from "./outline";

const WIDTH = 76;
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;

function splice(text: string, { from, to }: Span, insert: string): string {
  return text.slice(0, from) + insert + text.slice(to);
}

function nest(path: Path, literal: string): string {
  return path.reduceRight((inner, key) => `{${JSON.stringify(key)}: ${inner}}`, literal);
}

/** The new member is set off as the last one is: on a line of its own, or after a space. */
function addMember(text: string, object: Value, entry: string): string {
  const last = object.children[object.children.length - 1];
  if (!last?.key) {
    return splice(text, { from: object.from + 1, to: object.from + 1 }, entry);
  }
  const before = text.slice(object.from, last.key.from);
  const line = before.slice(before.lastIndexOf("\n"));
  const gap = /^\n\s*$/.test(line) ? line : " ";
  return splice(text, { from: last.to, to: last.to }, `,${gap}${entry}`);
}

/** Puts JSON at a path of a well-formed text, and makes the objects that lead there. */
export function put(text: string, path: Path, literal: string): string {
  const root = outline(text);
  if (!root) {
    return text;
  }
  const { value, rest } = descend(root, path);
  const nested = nest(rest, literal);
  return rest.length > 0 && value.kind === "object"
    ? addMember(text, value, nested.slice(1, -1))
    : splice(text, value, nested);
}

/** Takes a key out of a well-formed text, with the comma that sets it off. */
export function remove(text: string, path: Path): string {
  const parent = path.slice(0, -1).reduce(member, outline(text));
  const value = member(parent, path.at(-1) ?? "");
  if (!parent || !value?.key) {
    return text;
  }
  const index = parent.children.indexOf(value);
  const [before, after] = [parent.children[index - 1], parent.children[index + 1]];
  const from = before?.to ?? value.key.from;
  return splice(text, { from, to: before ? value.to : (after?.key?.from ?? value.to) }, "");
}

/** What was typed in a field: a number keeps its spelling, and all else is a formula. */
export function literalOf(typed: string): string {
  if (typed === "") {
    return "null";
  }
  return NUMBER.test(typed) ? typed : JSON.stringify(typed);
}

/** Lays a job out as the examples are: whatever fits on one line stays on one. */
export function layOut(value: unknown, indent = "", taken = 0): string {
  if (typeof value !== "object" || value === null) {
    return JSON.stringify(value);
  }
  const [open, close] = Array.isArray(value) ? ["[", "]"] : ["{", "}"];
  const inner = `${indent}  `;
  const parts = Object.entries(value).map(([key, child]) => {
    const label = Array.isArray(value) ? "" : `${JSON.stringify(key)}: `;
    return label + layOut(child, inner, label.length);
  });
  const line = open + parts.join(", ") + close;
  return parts.length === 0 ||
    (indent.length + taken + line.length <= WIDTH && !line.includes("\n"))
    ? line
    : `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}
