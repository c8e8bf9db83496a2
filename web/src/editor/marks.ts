/** Finds the characters that each of the service's mistakes is about. */
import { descend, outline, type Path, type Span, type Value } from "./outline";

export interface Mark extends Span {
  line: number;
  /** Empty for a mistake in the syntax, or in the job as a whole. */
  path: Path;
  message: string;
}

/** The word, or else the one character, at an offset; the one before it at the end of a line. */
function tokenAt(text: string, from: number, end: number): Span {
  const token = /^("[^"\n]*"|[\p{L}\p{N}_.]+|.)/u.exec(text.slice(from, end));
  return token ? { from, to: from + token[0].length } : { from: Math.max(from - 1, 0), to: from };
}

/** The service counts columns in code points, and JavaScript counts UTF-16 units. */
function inSyntax(text: string, line: number, column: number): Span {
  const lines = text.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
  const before = Array.from(lines[line - 1] ?? "").slice(0, column - 1);
  return tokenAt(text, Math.min(start + before.join("").length, text.length), text.length);
}

/** An escape takes one column of the formula, but several characters of the text. */
function inFormula(text: string, value: Value, column: number): Span {
  const characters = /\\u[dD][89abAB]..\\u....|\\u....|\\.|./gu;
  const before = text.slice(value.from + 1, value.to - 1).match(characters) ?? [];
  return tokenAt(text, value.from + 1 + before.slice(0, column - 1).join("").length, value.to - 1);
}

function inValue(text: string, root: Value, path: Path, message: string): Span {
  const { value, rest } = descend(root, path);
  const column = / at column (\d+)/.exec(message);
  if (column && value.kind === "string") {
    return inFormula(text, value, Number(column[1]));
  }
  const isAboutKey = rest.length > 0 || message.startsWith("unknown key");
  if (value.kind === "object" || isAboutKey) {
    return value.key ?? { from: value.from, to: value.from + 1 };
  }
  return value;
}

/** In the order of the text. */
export function markMistakes(
  text: string,
  mistakes: readonly { pointer: string; message: string }[],
): Mark[] {
  const root = outline(text);
  const marks = mistakes.map(({ pointer, message }) => {
    const path = pointer
      .split("/")
      .slice(1)
      .map((key) => key.replace(/~1/g, "/").replace(/~0/g, "~"));
    const place = pointer === "" ? /^line (\d+), column (\d+): /.exec(message) : null;
    const { from, to } =
      root && !place
        ? inValue(text, root, path, message)
        : inSyntax(text, Number(place?.[1] ?? 1), Number(place?.[2] ?? 1));
    const line = text.slice(0, from).split("\n").length;
    return { from, to, line, path, message: message.slice(place?.[0].length ?? 0) };
  });
  return marks.sort((a, b) => a.from - b.from);
}
