/** The columns of numbers in a user's text file, as spreadsheets and instruments write them. */
import { dsvFormat } from "d3-dsv";

export interface Column {
  readonly name: string;
  /** NaN where the file has none. */
  readonly values: Float64Array;
}

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i;
const LIKE_NUMBER = /^[-−+]?[.,]?\d[\d.,\s]*([ed][-−+]?\d+)?$/i;
const NO_VALUE = /^(|nan|n\/?a|null|none|-|#n\/a)$/i;
const COMMENT = /^\s*[#%](?!N\/A)/;

/** Undefined where spaces part the columns, as they do in "1,5 2,5". */
function delimiterOf(line: string): string | undefined {
  if (/^\s*[-−+\d]\S*\d(?: +[-−+\d]\S*)+\s*$/.test(line) && !/[;\t]|,\S*,/.test(line))
    return undefined;
  return [";", "\t", ","].find((each) => line.replace(/"[^"]*"/g, "").includes(each));
}

function splitterFor(delimiter: string | undefined): (line: string) => string[] {
  if (!delimiter) return (text) => text.trim().split(/\s+/);
  const format = dsvFormat(delimiter);
  return (text) => (format.parseRows(text)[0] ?? []).map((cell) => cell.trim());
}

function readNumber(cell: string, point: string): number | undefined {
  const text = cell.replace(point, ".").replaceAll("−", "-");
  return NUMBER.test(text) ? Number(text.replace(/d/i, "e")) : undefined;
}

/** Columns of words are left out. Throws, naming the line, where numbers and words are mixed. */
export function readColumns(text: string): Column[] {
  const lines = text.split(/\r\n?|\n/).map((content, i) => ({ content, number: i + 1 }));
  const body = lines.filter(({ content }) => content.trim() !== "" && !COMMENT.test(content));
  const delimiter = delimiterOf(body.at(-1)?.content ?? "");
  const split = splitterFor(delimiter);
  const table = body
    .map(({ content, number }) => ({ cells: split(content), number }))
    .filter(({ cells }) => cells.some(Boolean));
  // Beside decimal points, or commas that part the columns, a comma in a number may mark thousands.
  const hasPoints = table.some(({ cells }) =>
    cells.some((cell) => cell.includes(".") && NUMBER.test(cell)),
  );
  const point = hasPoints || delimiter === "," ? "." : ",";
  const numberIn = (cell: string): number | undefined => readNumber(cell, point);
  const first = table.findIndex(({ cells }) => cells.some((cell) => numberIn(cell) !== undefined));
  const rows = first < 0 ? [] : table.slice(first);
  const width = rows[0]?.cells.length ?? 0;
  const ragged = rows.find(({ cells }) => cells.length !== width);
  if (ragged) {
    const counts = `${ragged.cells.length} columns, and line ${rows[0]?.number} has ${width}`;
    throw new Error(`Line ${ragged.number} has ${counts}.`);
  }
  // A title may stand above the heading, and units under it. NumPy writes it as a comment.
  const heading =
    table.slice(0, first).find(({ cells }) => cells.filter(Boolean).length === width)?.cells ??
    split(lines[(rows[0]?.number ?? 0) - 2]?.content.replace(COMMENT, "") ?? "");
  const columns = Array.from({ length: width }, (_, i): Column[] => {
    const cells = rows.map(({ cells }) => cells[i] ?? "");
    const values = Float64Array.from(cells, (cell) => numberIn(cell) ?? NaN);
    if (!cells.some((cell) => LIKE_NUMBER.test(cell))) return [];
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
