/** A study's rows, sorted in the browser and drawn a page at a time. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { StudyRow, StudyWithRows } from "../api/types";
import { href, setQuery, useRoute } from "../app/router";
import { FAILURES, StateLabel } from "../jobs/status";
import { readName } from "../plots/choices";
import { FieldControl } from "../plots/controls";
import { clamp } from "../plots/scale";
import { formatCount, parseNumber } from "../ui/format";
import { toggled } from "../ui/toggled";
import { namesIn, resultColumns, sortRows, valueColumns, type Column } from "./columns";

const PAGE_SIZE = 50;

/** `sort` is a column's key, after a minus sign if it falls. A third click ends the sorting. */
function Heading({
  column: { key, title, isNumber },
  sort,
}: {
  column: Column;
  sort: string;
}): JSX.Element {
  const direction = sort === key ? "ascending" : sort === `-${key}` ? "descending" : undefined;
  const next = direction === undefined ? key : direction === "ascending" ? `-${key}` : null;
  return (
    <th scope="col" class={isNumber ? "number" : undefined} aria-sort={direction}>
      <button type="button" onClick={() => setQuery({ sort: next, page: null })}>
        {title}
      </button>
    </th>
  );
}

function Cells({ columns, row }: { columns: Column[]; row: StudyRow }): JSX.Element {
  return (
    <>
      {columns.map(({ key, isNumber, text }) => (
        <td key={key} class={isNumber ? "number" : "study-text"}>
          {text(row)}
        </td>
      ))}
    </>
  );
}

function Pages({ page, count }: { page: number; count: number }): JSX.Element {
  const last = Math.ceil(count / PAGE_SIZE);
  const turn = (label: string, to: number): JSX.Element => (
    <button disabled={to === page || to < 1 || to > last} onClick={() => setQuery({ page: to })}>
      {label}
    </button>
  );
  return (
    <nav class="row study-pages" aria-label="Pages">
      <span class="muted push">
        {formatCount((page - 1) * PAGE_SIZE + 1)}–{formatCount(Math.min(page * PAGE_SIZE, count))}{" "}
        of {formatCount(count)}
      </span>
      {turn("First", 1)}
      {turn("Previous", page - 1)}
      {turn("Next", page + 1)}
      {turn("Last", last)}
    </nav>
  );
}

interface Props {
  study: StudyWithRows;
  /** Those that pass the filters. */
  rows: StudyRow[];
  /** The jobs in the overlay. */
  plotted: number[];
  onPlot: (ids: number[]) => void;
}

export function StudyTable({ study, rows, plotted, onPlot }: Props): JSX.Element {
  const { query } = useRoute();
  const variables = useMemo(
    () => namesIn(study.rows, ({ summary }) => ({ ...summary?.errors, ...summary?.range })),
    [study],
  );
  const variable = readName(query, "field", variables) ?? "";
  const values = useMemo(() => valueColumns(study, study.rows), [study]);
  const results = useMemo(() => resultColumns(study, study.rows, variable), [study, variable]);
  const sort = query.get("sort") ?? "";
  const sorted = useMemo(() => {
    const column = [...values, ...results].find(({ key }) => key === sort.replace(/^-/, ""));
    return column ? sortRows(rows, column, sort.startsWith("-")) : rows;
  }, [rows, results, sort]);
  const asked = Math.floor(parseNumber(query.get("page")) ?? 1);
  const page = clamp(asked, 1, Math.ceil(rows.length / PAGE_SIZE));
  const headings = (columns: Column[]): JSX.Element[] =>
    columns.map((column) => <Heading key={column.key} column={column} sort={sort} />);
  return (
    <section class="card study-table" aria-label="Table">
      <div class="plot-controls">
        <h2>Table</h2>
        {variables.length > 0 && <FieldControl field={variable} fields={variables} />}
        <a
          class="push"
          href={`v1/studies/${study.id}/table.csv`}
          download={`study-${study.id}.csv`}
        >
          Download all as CSV
        </a>
        <a href={`v1/studies/${study.id}/archive.zip`} download={`study-${study.id}.zip`}>
          All files as zip
        </a>
      </div>
      <div class="study-scroll">
        <table aria-label="Members">
          <thead>
            <tr>
              <th scope="col" class="jobs-id">
                Plot
              </th>
              <th scope="col" class="jobs-id">
                Job
              </th>
              {headings(values)}
              <th scope="col" class="study-state">
                State
              </th>
              {headings(results)}
            </tr>
          </thead>
          <tbody>
            {sorted.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE).map((row) => (
              <tr key={row.job}>
                <td class="jobs-select">
                  <input
                    type="checkbox"
                    aria-label={`Plot job ${row.job}`}
                    checked={plotted.includes(row.job)}
                    disabled={row.state === "deleted"}
                    onChange={() => onPlot(toggled(plotted, row.job))}
                  />
                </td>
                <th scope="row">
                  {row.state === "deleted" ? (
                    row.job
                  ) : (
                    <a href={href(`/jobs/${row.job}`)}>{row.job}</a>
                  )}
                </th>
                <Cells columns={values} row={row} />
                <td class="study-state">
                  <StateLabel job={row} />
                </td>
                {row.state === "succeeded" ? (
                  <Cells columns={results} row={row} />
                ) : (
                  <td colSpan={results.length} class="muted" title={row.error?.message}>
                    {row.error && FAILURES[row.error.code].title}
                  </td>
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {rows.length > PAGE_SIZE && <Pages page={page} count={rows.length} />}
    </section>
  );
}
