/** A study's plots and table, and the filters that narrow them all. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { hasEnded, MEMBER_STATES, type StudyWithRows } from "../api/types";
import { listIn, setQuery, useRoute } from "../app/router";
import { useMembers } from "../compare/members";
import { Overlay } from "../compare/Overlay";
import { shortName, showValue } from "../studies/settings";
import { nameOf } from "../studies/status";
import { Empty } from "../ui/Empty";
import { namesIn } from "./columns";
import { Convergence } from "./Convergence";
import { errorsOf, seriesOf, type Series } from "./series";
import { StudyTable } from "./StudyTable";
import { numericPointers, Trend } from "./Trend";

/** As many as there are colours. */
const FIRST_PLOTTED = 6;
const MOST_NOTES = 3;

/** The finest mesh of each series, or the finest few if there is one series. */
function firstPlotted(series: Series[]): number[] {
  const each = series.length === 1 ? FIRST_PLOTTED : 1;
  const rows = series.flatMap(({ rows }) => {
    const done = rows.filter(({ state }) => state === "succeeded");
    return (done.length > 0 ? done : rows.filter(({ state }) => state === "running")).slice(-each);
  });
  return rows.slice(0, FIRST_PLOTTED).map((row) => row.job);
}

interface MembersProps {
  name: string;
  ids: number[];
  invitation: string;
}

function Members({ name, ids, invitation }: MembersProps): JSX.Element {
  const { value, error, isCurrent } = useMembers(ids);
  // A member's own name spells out all its values. Namesakes are labelled by what differs.
  const members = value?.members.map((each) => ({ ...each, job: { ...each.job, name } })) ?? [];
  if (members.length > 0 && ids.length > 0) return <Overlay members={members} />;
  return (
    <p class="card plot-empty">
      {error ?? (isCurrent || ids.length === 0 ? invitation : "Loading…")}
    </p>
  );
}

interface FilterProps {
  label: string;
  /** Its key in the URL. */
  name: string;
  options: string[];
}

function Filter({ label, name, options }: FilterProps): JSX.Element | null {
  const value = useRoute().query.get(name) ?? "";
  if (options.length < 2 && value === "") return null;
  return (
    <label class="plot-control">
      {label}
      <select
        aria-label={`Filter by ${label}`}
        value={value}
        onChange={(event) => setQuery({ [name]: event.currentTarget.value, page: null })}
      >
        <option value="">any</option>
        {[...new Set([...options, value])].filter(Boolean).map((option) => (
          <option key={option} value={option}>
            {option}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Results({ study }: { study: StudyWithRows }): JSX.Element {
  const { query } = useRoute();
  const state = query.get("state");
  const wanted = study.varied.map((pointer) => query.get(pointer));
  const rows = useMemo(
    () =>
      study.rows.filter(
        (row) =>
          (!state || row.state === state) &&
          study.varied.every(
            (pointer, i) => !wanted[i] || showValue(row.values[pointer]) === wanted[i],
          ),
      ),
    [study, state, JSON.stringify(wanted)],
  );
  const series = useMemo(() => seriesOf(study, rows), [rows]);
  const variables = useMemo(() => namesIn(study.rows, errorsOf), [study]);
  const done = useMemo(() => rows.filter((row) => row.state === "succeeded"), [rows]);
  const pointers = numericPointers(study, study.rows);
  const notes = new Set(rows.flatMap((row) => row.note ?? []));
  const plotted = query.has("jobs") ? listIn(query, "jobs").map(Number) : firstPlotted(series);
  const clear = (): void =>
    setQuery(Object.fromEntries(["state", ...study.varied].map((key) => [key, null])));
  const isWaiting = !query.has("jobs") && !hasEnded(study);
  return (
    <>
      <div class="plot-controls study-filters" role="search">
        <span class="muted">Show</span>
        {study.varied.map((pointer) => (
          <Filter
            key={pointer}
            label={shortName(pointer)}
            name={pointer}
            options={[...new Set(study.rows.map((row) => showValue(row.values[pointer])))]}
          />
        ))}
        <Filter
          label="state"
          name="state"
          options={MEMBER_STATES.filter((each) => study.counts[each] > 0)}
        />
      </div>
      {rows.length === 0 ? (
        <Empty title="No jobs match">
          <button onClick={clear}>Show all jobs</button>
        </Empty>
      ) : (
        <>
          <div class="study-plots">
            {study.mesh !== null && variables.length > 0 && (
              <Convergence name={nameOf(study)} series={series} variables={variables} />
            )}
            <Members
              name={nameOf(study)}
              ids={plotted}
              invitation={
                isWaiting
                  ? "The plots appear once a job starts."
                  : "Tick jobs in the table to see them on one plot."
              }
            />
            {done.length > 0 && pointers.length > 0 && (
              <Trend study={study} rows={done} pointers={pointers} />
            )}
          </div>
          {hasEnded(study) && notes.size > 0 && (
            <p class="notice">{[...notes].slice(0, MOST_NOTES).join(" ")}</p>
          )}
          <StudyTable
            study={study}
            rows={rows}
            plotted={plotted}
            onPlot={(ids) => setQuery({ jobs: ids.join() || "none" })}
          />
        </>
      )}
    </>
  );
}
