import type { JSX } from "preact";
import type { Figure, Summary as JobSummary } from "../api/types";
import { formatCount, formatDuration, formatNorm, formatNumber } from "../ui/format";
import { Headline } from "../ui/Headline";

const RULES: Record<string, string> = {
  cfl: "Wave speeds",
  source_stiffness: "A stiff source",
  source_admissibility: "Keeping the source physical",
  source_pulse: "A quick change in the source",
  rejection: "A rejected step",
  max_step: "The longest step allowed",
  fixed: "The fixed step",
  output: "Landing on an output time",
  diffusion: "Diffusion",
};

const LIMITERS: Record<string, string> = {
  shock: "Shock limiter (elements)",
  flux: "Flux limiter (face points)",
  source: "Source limiter (elements)",
  scaling: "Scaling limiter (elements)",
  dry: "Momentum removed (dry points)",
};

/** Each row is a label and its figures. The first column's heading names the table. */
function Figures({ columns, rows }: { columns: string[]; rows: string[][] }): JSX.Element | null {
  if (rows.length === 0) return null;
  return (
    <table aria-label={columns[0]}>
      <thead>
        <tr>
          {columns.map((column, i) => (
            <th key={i} scope="col" class={i > 0 ? "number" : undefined}>
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([label, ...figures]) => (
          <tr key={label}>
            <th scope="row">{label}</th>
            {figures.map((figure, i) => (
              <td key={i} class="number">
                {figure}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function rowsOf<T>(
  record: Record<string, T>,
  figures: (value: T, name: string) => string[],
): string[][] {
  return Object.entries(record).map(([name, value]) => [name, ...figures(value, name)]);
}

function countsOf(counts: Record<string, number>, labels: Record<string, string>): string[][] {
  return Object.entries(counts)
    .filter(([, count]) => count > 0)
    .map(([name, count]) => [labels[name] ?? name, formatCount(count)]);
}

/** It has a column for each variable, so it takes the card's whole width. */
function Probes({ probes = {} }: Pick<JobSummary, "probes">): JSX.Element | null {
  const [first] = Object.values(probes);
  if (!first) return null;
  const variables = Object.keys(first);
  return (
    <div class="job-figures job-probes" role="group" aria-label="Probes at the end" tabIndex={0}>
      <Figures
        columns={["Probe at the end", ...variables]}
        rows={rowsOf(probes, (values) => variables.map((name) => formatNumber(values[name], 6)))}
      />
    </div>
  );
}

export function Summary({ summary }: { summary: JobSummary }): JSX.Element {
  const { initial, final } = summary.totals;
  function totalOf(first: Figure, name: string): string[] {
    const last = final[name];
    const change = first === null || last == null ? null : last - first;
    return [formatNumber(first, 6), formatNumber(change, 3)];
  }
  const headline = {
    "Time reached": formatNumber(summary.time),
    Steps: formatCount(summary.steps),
    "Rejected steps": formatCount(summary.rejected_steps),
    "Wall time": formatDuration(summary.wall_seconds),
    "CPU time": formatDuration(summary.cpu_seconds),
    "Per point and step": `${formatNumber(summary.ns_per_point_step, 3)} ns`,
  };
  return (
    <section class="card stack" aria-label="Summary">
      <h2>Summary</h2>
      <Headline class="job-headline" figures={headline} />
      <Probes probes={summary.probes} />
      <div class="job-figures" role="group" aria-label="Figures" tabIndex={0}>
        <Figures
          columns={["Error", "L1", "L2", "L∞"]}
          rows={rowsOf(summary.errors, ({ l1, l2, linf }) => [l1, l2, linf].map(formatNorm))}
        />
        <Figures
          columns={["Final range", "Least", "Greatest"]}
          rows={rowsOf(summary.range, (range) => range.map((end) => formatNumber(end, 6)))}
        />
        <Figures
          columns={["Integral", "At the end"]}
          rows={rowsOf(summary.integrals ?? {}, (value) => [formatNumber(value, 6)])}
        />
        <Figures columns={["Total", "Initial", "Change"]} rows={rowsOf(initial, totalOf)} />
        <Figures
          columns={["Constraint", "Least in the run"]}
          rows={rowsOf(summary.minima, (least) => [formatNumber(least, 6)])}
        />
        <Figures
          columns={["Step set by", "Steps"]}
          rows={countsOf(summary.step_limited_by, RULES)}
        />
        <Figures columns={["Limiting", "Times"]} rows={countsOf(summary.limited, LIMITERS)} />
      </div>
    </section>
  );
}
