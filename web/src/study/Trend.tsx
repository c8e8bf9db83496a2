/** A probe, an integral or an end of a range against a varied value, with its estimated errors. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Extrapolation, Figure, Study, StudyRow } from "../api/types";
import { useRoute } from "../app/router";
import { readName } from "../plots/choices";
import { Choice, Switch } from "../plots/controls";
import { LINE_MARGIN } from "../plots/curves";
import { LinePlot } from "../plots/LinePlot";
import { extent, valueScale } from "../plots/scale";
import type { Curve } from "../plots/scene";
import { shortName } from "../studies/settings";
import { nameOf } from "../studies/status";
import { MOST_CURVES, refinedAxis, seriesOf } from "./series";

interface Reading {
  value: Figure | undefined;
  error?: Figure | undefined;
}

/** A value too near the limit to tell its distance is still within the limit's own uncertainty. */
function withError(value: Figure, limit: Extrapolation | undefined): Reading {
  if (value === null || limit?.value == null || limit.uncertainty === null) return { value };
  return { value, error: limit.error ?? Math.abs(value - limit.value) + limit.uncertainty };
}

/** Every figure of a row that can be plotted, by name. */
function readingsOf({ summary, extrapolated }: StudyRow): Map<string, Reading> {
  const readings = new Map<string, Reading>();
  for (const [name, value] of Object.entries(summary?.integrals ?? {})) {
    readings.set(`integral ${name}`, withError(value, extrapolated?.integrals[name]));
  }
  for (const [probe, values] of Object.entries(summary?.probes ?? {})) {
    for (const [name, value] of Object.entries(values)) {
      readings.set(`${probe}.${name}`, withError(value, extrapolated?.probes[probe]?.[name]));
    }
  }
  for (const [name, [least, greatest]] of Object.entries(summary?.range ?? {})) {
    readings.set(`greatest ${name}`, { value: greatest }).set(`least ${name}`, { value: least });
  }
  return readings;
}

/** The varied settings that can stand on an axis. The mesh comes last, being rarely the question. */
export function numericPointers({ varied, mesh }: Study, rows: StudyRow[]): string[] {
  const isNumeric = (pointer: string): boolean =>
    pointer !== mesh && rows.every((row) => typeof row.values[pointer] === "number");
  return [...varied.filter(isNumeric), ...(mesh === null ? [] : [mesh])];
}

/** A curve for each combination of the other values. Of several meshes, the finest counts. */
function curvesOf(study: Study, rows: StudyRow[], pointer: string, quantity: string): Curve[] {
  const varied = study.varied.filter((other) => other !== pointer);
  const series = seriesOf({ ...study, varied }, rows);
  const axis = refinedAxis(series);
  const placeOf = (row: StudyRow): number =>
    Number(pointer === study.mesh ? row.cells[axis] : row.values[pointer]);
  return series.map(({ label, rows }) => {
    const points = new Map(rows.map((row) => [placeOf(row), readingsOf(row).get(quantity)]));
    const x = Float64Array.from(points.keys()).sort();
    const errors = x.map((place) => points.get(place)?.error ?? NaN);
    return {
      label: label || quantity,
      x,
      y: x.map((place) => points.get(place)?.value ?? NaN),
      errors: errors.some(Number.isFinite) ? errors : undefined,
    };
  });
}

interface Props {
  study: Study;
  /** At least one, and all have succeeded. */
  rows: StudyRow[];
  pointers: string[];
}

export function Trend({ study, rows, pointers }: Props): JSX.Element {
  const { query } = useRoute();
  const quantities = useMemo(
    () => [...new Set(rows.flatMap((row) => [...readingsOf(row).keys()]))],
    [rows],
  );
  const quantity = readName(query, "quantity", quantities) ?? "";
  const pointer = readName(query, "against", pointers) ?? "";
  const isLog = query.get("against_log") === "1";
  const { curves, count, marks } = useMemo(() => {
    const all = curvesOf(study, rows, pointer, quantity);
    const places = Float64Array.from(new Set(all.flatMap(({ x }) => [...x]))).sort();
    return { curves: all.slice(0, MOST_CURVES), count: all.length, marks: [...places] };
  }, [rows, pointer, quantity]);
  const mayBeLog = (marks[0] ?? 0) > 0;
  const log = isLog && mayBeLog;
  const { lower, upper } = valueScale(extent([Float64Array.from(marks)]), { log }, LINE_MARGIN);
  const xName = shortName(pointer);
  return (
    <section class="card plots" aria-label="Trend">
      <div class="plot-controls">
        <Choice label="Quantity" name="quantity" value={quantity} options={quantities} />
        <Choice
          label="Against"
          name="against"
          value={pointer}
          options={pointers}
          show={shortName}
        />
        {mayBeLog && <Switch label={`Log ${xName}`} name="against_log" />}
        <Switch label="Log quantity" name="quantity_log" />
      </div>
      {count > curves.length && (
        <p class="notice">
          These are the first {curves.length} of {count} curves. The filters above choose others.
        </p>
      )}
      <LinePlot
        key={pointer}
        title={`${nameOf(study)}: ${quantity} against ${xName}`}
        caption={`${quantity} against ${xName}`}
        curves={curves}
        xName={xName}
        yName={quantity}
        domain={[lower, upper]}
        logMarks={log ? marks : undefined}
        range={{ log: query.get("quantity_log") === "1" }}
      />
      <p class="plot-readout">
        {curves.some(({ errors }) => errors)
          ? "The bars are errors estimated from the differences between meshes."
          : "A probe or an integral gets error bars where three meshes converge."}
      </p>
    </section>
  );
}
