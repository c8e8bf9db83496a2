/** Saving what a plot shows: the names of files, and the numbers as CSV. */
import { createContext } from "preact";

/** What the names of a view's files begin with, such as "job-12". */
export const FilePrefix = createContext("preview");

/** Only its heading is text, so that any reader of numbers can take it. */
export interface Table {
  readonly names: readonly string[];
  readonly rows: Iterable<readonly number[]>;
}

/** NumPy takes # for a comment and knows no quotes, so a name holds nothing that needs them. */
function columnName(name: string): string {
  const text = name
    .replace(/^#(?=\d)/, "job ")
    .replace(/[#",;\s]+/g, " ")
    .trim();
  // A spreadsheet would run text that begins like a formula.
  return /^[=+\-@]/.test(text) ? `'${text}` : text;
}

export function csvText({ names, rows }: Table): string {
  const cell = (value: number): string => (Number.isFinite(value) ? String(value) : "nan");
  const lines = Array.from(rows, (row) => `${row.map(cell).join()}\n`);
  return `${names.map(columnName).join()}\n${lines.join("")}`;
}

/** The file's name is made of the words of `title`. */
export function save(blob: Blob, title: string, suffix: string): void {
  const link = document.createElement("a");
  const words = title.toLowerCase().match(/[\p{L}\p{N}_]+(?:[.-]\p{N}+)*/gu) ?? ["plot"];
  link.download = `${words.join("-").slice(0, 120)}.${suffix}`;
  link.href = URL.createObjectURL(blob);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
