/** A user's CSV file as a table of the job. */
import { isObject, parseJson } from "../api/json";
import { put } from "./edit";
import type { Language } from "./language";
import { namesIn } from "./names";
import { outline } from "./outline";

const LONGEST_NAME = 40;

/** The table is named after the file, by a name that the job does not use yet. */
export function addTable(
  text: string,
  language: Language,
  fileName: string,
  csv: string,
): { text: string; name: string } {
  if (!isObject(parseJson(text))) throw new Error("The job's JSON must be well formed first.");
  const words = fileName.replace(/\.[^.]*$/, "").match(/[A-Za-z0-9]+/g) ?? [];
  const stem =
    words
      .join("_")
      .slice(0, LONGEST_NAME)
      .replace(/^(?=\d)/, "table_") || "table";
  const taken = Object.values(namesIn(language, outline(text))).flat();
  const isTaken = (name: string): boolean =>
    taken.some((other) => other.toLowerCase() === name.toLowerCase());
  let name = stem;
  for (let copy = 2; isTaken(name); copy++) name = `${stem}_${copy}`;
  return { text: put(text, ["tables", name], `{"csv": ${JSON.stringify(csv)}}`), name };
}
