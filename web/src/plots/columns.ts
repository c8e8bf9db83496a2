/** The columns of numbers in a user's text file, as spreadsheets and instruments write them. */
import { dsvFormat } from "d3-dsv";

export interface Column {
  readonly name: string;
  /** NaN where the file has none. */
  readonly values: Float64Array;
}

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i;
const NO_VALUE = /^(|nan|n\/?a|null|none|-|#n\/a)$/i;
const COMMENT = /^\s*[#%](?!N\/A)/;

/** Where a semicolon or a tab parts the columns, a comma is a decimal point. */
function splitterFor(line: string): (line: string) => string[] {
  const delimiter = [";", "\t", ","].find((each) => line.replace(/"[^"]*"/g, "").includes(each));
  if (!delimiter) return (text) => text.trim().split(/\s+/);
  const format = dsvFormat(delimiter);
  return (text) => (format.parseRows(text)[0] ?? []).map((cell) => cell.trim());
}

function numberIn(cell: string): number | undefined {
  const text = cell.replace(",", ".").replaceAll("−", "-");
  return NUMBER.test(text) ? Number(text.replace(/d/i, "e")) : undefined;
}

/** Columns of words are left out. Throws, naming the line, where numbers and words are mixed. */
export function readColumns(text: string): Column[] {
  const lines = text.split(/\r\n?|\n/).map((content, i) => ({ content, number: i + 1 }));
  const body = lines.filter(({ content }) => content.trim() !== "" && !COMMENT.test(content));
  const split = splitterFor(body.at(-1)?.content ?? "");
  const table = body
    .map(({ content, number }) => ({ cells: split(content), number }))
    .filter(({ cells }) => cells.some(Boolean));
  const first = table.findIndex(({ cells }) => cells.some((cell) => numberIn(cell) !== undefined));
  const rows = first < 0 ? [] : table.slice(first);
  const width = rows[0]?.cells.length ?? 0;
  const ragged = rows.find(({ cells }) => cells.length !== width);
  if (ragged) {
    const counts = `${ragged.cells.length} columns, and line ${rows[0]?.number} has ${width}`;
    throw new Error(`Line ${ragged.number} has ${counts}.`);
  }
  // NumPy writes the heading as a comment.
  const above = lines[(table[first - 1]?.number ?? (rows[0]?.number ?? 0) - 1) - 1];
  const heading = split(above?.content.replace(COMMENT, "") ?? "");
  const columns = Array.from({ length: width }, (_, i): Column[] => {
    const cells = rows.map(({ cells }) => cells[i] ?? "");
    const values = Float64Array.from(cells, (cell) => numberIn(cell) ?? NaN);
    if (!values.some(Number.isFinite)) return [];
    const wrong = cells.findIndex((cell, j) => !Number.isFinite(values[j]) && !NO_VALUE.test(cell));
    if (wrong >= 0) {
      const cell = JSON.stringify(cells[wrong]?.slice(0, 40));
      throw new Error(`Line ${rows[wrong]?.number} has ${cell} where a number belongs.`);
    }
    return [{ name: (heading.length === width && heading[i]) || `column ${i + 1}`, values }];
  }).flat();
  if (columns.length < 2) throw new Error("It needs two columns of numbers: places and values.");
  return columns;
}
