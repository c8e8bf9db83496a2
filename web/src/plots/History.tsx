/** The columns of history.csv over time. */
import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { requestText } from "../api/client";
import type { FrameList, Job } from "../api/types";
import { setQuery, useRoute } from "../app/router";
import { readInterval, readName } from "./choices";
import { Choice, Switch } from "./controls";
import { LinePlot } from "./LinePlot";
import { useBeat, useLatest, type Latest } from "./useLatest";

type Columns = Map<string, Float64Array>;

/** A probe's columns are NAME.VARIABLE. The panel draws one variable at every probe. */
const PROBES = { key: "probe", label: "Probes", takes: /^.*\./ };

/** A column goes to the first panel that takes it. `key` names the panel in the URL. */
const PANELS = [
  PROBES,
  { key: "integral", label: "Integral", takes: /^integral_/ },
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

/** While a job runs, only what has been added is fetched. */
function useHistories(jobs: Job[]): Latest<Map<number, Columns>> {
  const known = useRef(new Map<string, string>()).current;
  const keyOf = ({ id, attempt, state }: Job): string => `${id} ${attempt} ${state}`;
  const isRunning = jobs.some(({ state }) => state === "running");
  async function load(job: Job, signal: AbortSignal): Promise<[number, Columns]> {
    // Asking for one known byte too keeps the range from being empty, which is refused.
    const kept = known.get(keyOf(job))?.slice(0, -1) ?? "";
    known.delete(keyOf(job));
    const headers = kept ? { Range: `bytes=${kept.length}-` } : undefined;
    const rest = await requestText(`v1/jobs/${job.id}/files/history.csv`, { headers, signal });
    // A probe's name in the heading may take more bytes than it has characters.
    if (/^[ -~]*\n/.test(kept + rest)) known.set(keyOf(job), kept + rest);
    return [job.id, parseColumns(kept + rest)];
  }
  return useLatest(
    async (signal) => new Map(await Promise.all(jobs.map((job) => load(job, signal)))),
    [jobs.map(keyOf), useBeat(isRunning, POLL_MS)],
  );
}

/** One job's history. The label tells it from those beside it, and is empty if it is alone. */
interface Run {
  label: string;
  columns: Columns;
}

interface PanelProps {
  title: string;
  panel: (typeof PANELS)[number];
  runs: Run[];
}

function Panel({ title, panel, runs }: PanelProps): JSX.Element | null {
  const { query } = useRoute();
  const names = [...new Set(runs.flatMap(({ columns }) => [...columns.keys()]))].filter(
    (name) => PANELS.find(({ takes }) => takes.test(name)) === panel,
  );
  const isProbes = panel === PROBES;
  const subjectOf = (column: string): string =>
    isProbes ? column.replace(panel.takes, "") : column;
  const subjects = [...new Set(names.map(subjectOf))];
  const name = readName(query, panel.key, subjects) ?? "";
  const curves = useMemo(
    () =>
      runs.flatMap((run) =>
        names.flatMap((column) => {
          const [x, y] = [run.columns.get("t"), run.columns.get(column)];
          const label = isProbes ? `${run.label} ${column}`.trim() : run.label || column;
          return x && y && subjectOf(column) === name ? [{ label, x, y }] : [];
        }),
      ),
    [runs, name],
  );
  if (curves.length === 0) return null;
  const logKey = `${panel.key}_log`;
  // In a comparison, `t` is the time of the frames.
  const zoomKey = runs[0]?.label ? "during" : "t";
  const show = (option: string): string => option.replace(panel.takes, "");
  const caption = (
    <>
      {panel.key === "step" ? (
        panel.label
      ) : (
        <Choice label={panel.label} name={panel.key} value={name} options={subjects} show={show} />
      )}
      <Switch label="Log" name={logKey} />
    </>
  );
  return (
    <LinePlot
      title={`${title}: history of ${name}${isProbes ? " at the probes" : ""}`}
      caption={caption}
      curves={curves}
      xName="t"
      yName={name}
      range={{ log: query.get(logKey) === "1" }}
      height={isProbes ? 260 : 200}
      zoom={readInterval(query, zoomKey)}
      onZoom={(zoom) => setQuery({ [zoomKey]: zoom?.join() })}
    />
  );
}

/** A job has a history once it has taken a step. */
export function hasHistory(job: Job, { frames }: FrameList): boolean {
  return frames.length > 1 || (frames.length > 0 && job.progress.steps > 0);
}

interface Props {
  title: string;
  jobs: Job[];
  /** One for each job, if they are being compared. */
  labels?: string[];
}

export function History({ title, jobs, labels = [] }: Props): JSX.Element {
  const { value, error } = useHistories(jobs);
  const runs = useMemo(
    () =>
      jobs.map(({ id }, i) => ({ label: labels[i] ?? "", columns: value?.get(id) ?? new Map() })),
    [value, JSON.stringify(labels)],
  );
  return (
    <section class="card plots plot-history" aria-label="History">
      <h2>History</h2>
      {error && <p class="notice error">{error}</p>}
      <Panel title={title} panel={PROBES} runs={runs} />
      <div class="plot-grid">
        {PANELS.filter((panel) => panel !== PROBES).map((panel) => (
          <Panel key={panel.key} title={title} panel={panel} runs={runs} />
        ))}
      </div>
    </section>
  );
}
