/** The columns of history.csv over time. */
import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { requestText } from "../api/client";
import type { JobWithSpec } from "../api/types";
import { setQuery, useRoute } from "../app/router";
import { readInterval, readName } from "./choices";
import { Check } from "./controls";
import { LinePlot } from "./LinePlot";
import { useBeat, useLatest } from "./useLatest";

type Columns = Map<string, Float64Array>;

/** A probe's columns are NAME.VARIABLE. The panel draws one variable at every probe. */
const PROBES = { key: "probe", label: "Probes", takes: /^.*\./ };

/** A column goes to the first panel that takes it. `key` names the panel in the URL. */
const PANELS = [
  PROBES,
  { key: "step", label: "Time step", takes: /^dt$/ },
  { key: "total", label: "Total", takes: /^total_/ },
  { key: "least", label: "Least", takes: /^min_/ },
  { key: "other", label: "Other", takes: /^(?!t$)/ },
];

const POLL_MS = 1500;

function parseColumns(text: string): Columns {
  // What follows the last line break is still being written.
  const [names = [], ...rows] = text
    .split("\n")
    .slice(0, -1)
    .map((line) => line.split(","));
  const columns = new Map(
    names.map((name, i) => [name, Float64Array.from(rows, (row) => Number(row[i]))]),
  );
  // No step led to the first row.
  columns.get("dt")?.fill(NaN, 0, 1);
  return columns;
}

/** While the job runs, only what has been added is fetched. */
function useHistoryText(job: JobWithSpec): { value?: string; error?: string } {
  const run = `${job.attempt} ${job.state}`;
  const known = useRef({ run, text: "" });
  const beat = useBeat(job.state === "running", POLL_MS);
  return useLatest(
    async (signal) => {
      // Asking for one known byte too keeps the range from being empty, which is refused.
      const kept = known.current.run === run ? known.current.text.slice(0, -1) : "";
      known.current = { run, text: "" };
      const headers = kept ? { Range: `bytes=${kept.length}-` } : undefined;
      const rest = await requestText(`v1/jobs/${job.id}/files/history.csv`, { headers, signal });
      known.current = { run, text: kept + rest };
      return known.current.text;
    },
    [job.id, run, beat],
  );
}

interface PanelProps {
  job: JobWithSpec;
  panel: (typeof PANELS)[number];
  columns: Columns;
}

function Panel({ job, panel, columns }: PanelProps): JSX.Element | null {
  const { query } = useRoute();
  const names = [...columns.keys()].filter(
    (name) => PANELS.find(({ takes }) => takes.test(name)) === panel,
  );
  const isProbes = panel === PROBES;
  const subjectOf = (column: string): string =>
    isProbes ? column.replace(panel.takes, "") : column;
  const subjects = [...new Set(names.map(subjectOf))];
  const name = readName(query, panel.key, subjects) ?? "";
  const curves = useMemo(
    () =>
      names.flatMap((label) => {
        const [x, y] = [columns.get("t"), columns.get(label)];
        return x && y && subjectOf(label) === name ? [{ label, x, y }] : [];
      }),
    [columns, name],
  );
  if (curves.length === 0) return null;
  const logKey = `${panel.key}_log`;
  const log = query.get(logKey) === "1";
  const caption = (
    <>
      {panel.label}
      {panel.key !== "step" && (
        <select
          aria-label={panel.label}
          value={name}
          onChange={(event) => setQuery({ [panel.key]: event.currentTarget.value })}
        >
          {subjects.map((option) => (
            <option key={option} value={option}>
              {option.replace(panel.takes, "")}
            </option>
          ))}
        </select>
      )}
      <Check label="Log" checked={log} onChange={(on) => setQuery({ [logKey]: on ? 1 : null })} />
    </>
  );
  return (
    <LinePlot
      title={`${job.name || `Job ${job.id}`}: history of ${name}${isProbes ? " at the probes" : ""}`}
      caption={caption}
      curves={curves}
      xName="t"
      yName={name}
      range={{ log }}
      height={isProbes ? 260 : 200}
      zoom={readInterval(query, "t")}
      onZoom={(zoom) => setQuery({ t: zoom?.join() })}
    />
  );
}

export function History({ job }: { job: JobWithSpec }): JSX.Element {
  const { value, error } = useHistoryText(job);
  const columns = useMemo(() => parseColumns(value ?? ""), [value]);
  return (
    <section class="card plots" aria-label="History">
      <h2>History</h2>
      {error && <p class="notice error">{error}</p>}
      <Panel job={job} panel={PROBES} columns={columns} />
      <div class="plot-grid">
        {PANELS.filter((panel) => panel !== PROBES).map((panel) => (
          <Panel key={panel.key} job={job} panel={panel} columns={columns} />
        ))}
      </div>
    </section>
  );
}
