/** The columns of a study's table. */
import type { Extrapolation, Figure, Norms, Study, StudyRow } from "../api/types";
import { shortName, showValue } from "../studies/settings";
import { formatCount, formatDuration, formatNorm, formatNumber, UNKNOWN } from "../ui/format";
import { errorsOf, isEstimated, NORMS, normsOf } from "./series";

export interface Column {
  /** Names it in the URL. */
  key: string;
  title: string;
  isNumber: boolean;
  text: (row: StudyRow) => string;
  /** What it is sorted by. Rows without one come last. */
  rank: (row: StudyRow) => number | string | null;
}

function figure(
  key: string,
  title: string,
  of: (row: StudyRow) => Figure | undefined,
  format = (value: Figure): string => formatNumber(value, 6),
): Column {
  const rank = (row: StudyRow): Figure => of(row) ?? null;
  return { key, title, isNumber: true, rank, text: (row) => format(rank(row)) };
}

/** The column, and beside it where its figures tend on finer meshes, if any row says. */
function withLimit(
  rows: StudyRow[],
  column: Column,
  of: (row: StudyRow) => Extrapolation | undefined,
): Column[] {
  const limit = figure(`${column.key}_limit`, "Limit", (row) => of(row)?.value);
  const text = (row: StudyRow): string =>
    limit.rank(row) === null
      ? UNKNOWN
      : `${limit.text(row)} ± ${formatNumber(of(row)?.uncertainty, 2)}`;
  return rows.some((row) => limit.rank(row) !== null) ? [column, { ...limit, text }] : [column];
}

export function valueColumns({ varied, mesh }: Study, rows: StudyRow[]): Column[] {
  return varied.map((pointer) => {
    const text = ({ values: { [pointer]: value } }: StudyRow): string =>
      pointer === mesh && Array.isArray(value)
        ? value.map(showValue).join(" × ")
        : showValue(value);
    const isNumber = rows.every((row) => typeof row.values[pointer] === "number");
    const rank = isNumber ? (row: StudyRow): number => Number(row.values[pointer]) : text;
    return { key: pointer, title: shortName(pointer), isNumber, text, rank };
  });
}

/** The names that any row's summary has in that place, in the order of their first appearance. */
export function namesIn(
  rows: StudyRow[],
  records: (row: StudyRow) => object | undefined,
): string[] {
  return [...new Set(rows.flatMap((row) => Object.keys(records(row) ?? {})))];
}

/** The errors, orders and probes of one variable, the integrals and the cost. */
export function resultColumns({ mesh }: Study, rows: StudyRow[], variable: string): Column[] {
  const hasErrors = rows.some((row) => errorsOf(row)[variable]);
  const kind = isEstimated(rows) ? "estimate" : "error";
  const errors = normsOf(rows).flatMap((norm) => {
    const error = figure(
      norm,
      `${NORMS[norm]} ${kind}`,
      (row) => errorsOf(row)[variable]?.[norm],
      formatNorm,
    );
    const order = figure(
      `${norm}_order`,
      "Order",
      (row) => (row.orders?.[variable] as Partial<Norms> | undefined)?.[norm],
      (value) => value?.toFixed(2) ?? UNKNOWN,
    );
    return mesh === null ? [error] : [error, order];
  });
  const probes = namesIn(rows, (row) => row.summary?.probes).flatMap((name) =>
    withLimit(
      rows,
      figure(
        `probe.${name}`,
        `${name}.${variable}`,
        (row) => row.summary?.probes[name]?.[variable],
      ),
      (row) => row.extrapolated?.probes[name]?.[variable],
    ),
  );
  const integrals = namesIn(rows, (row) => row.summary?.integrals).flatMap((name) =>
    withLimit(
      rows,
      figure(`integral.${name}`, `∫ ${name}`, (row) => row.summary?.integrals?.[name]),
      (row) => row.extrapolated?.integrals[name],
    ),
  );
  const range = ["Least", "Greatest"].map((title, end) =>
    figure(
      title.toLowerCase(),
      `${title} ${variable}`,
      (row) => row.summary?.range[variable]?.[end],
    ),
  );
  return [
    ...(hasErrors ? errors : variable ? range : []),
    ...probes,
    ...integrals,
    figure("steps", "Steps", (row) => row.summary?.steps, formatCount),
    figure("cpu", "CPU time", (row) => row.summary?.cpu_seconds, formatDuration),
  ];
}

const collator = new Intl.Collator("en", { numeric: true });

export function sortRows(rows: StudyRow[], { rank }: Column, isFalling: boolean): StudyRow[] {
  const ranked = rows.map((row) => ({ row, rank: rank(row) }));
  ranked.sort(({ rank: a }, { rank: b }) => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    const order = typeof a === "number" ? a - Number(b) : collator.compare(a, String(b));
    return isFalling ? -order : order;
  });
  return ranked.map(({ row }) => row);
}
