/** Errors over cells, on log scales, with reference slopes. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { useRoute } from "../app/router";
import { readName } from "../plots/choices";
import { Choice, FieldControl } from "../plots/controls";
import { LINE_MARGIN } from "../plots/curves";
import { LinePlot } from "../plots/LinePlot";
import { extent, valueScale } from "../plots/scale";
import { formatCount } from "../ui/format";
import {
  errorCurve,
  guidesFor,
  isEstimated,
  MOST_CURVES,
  NORMS,
  normsOf,
  refinedAxis,
} from "./series";
import type { Series } from "./series";

interface Props {
  name: string;
  series: Series[];
  /** Those that have errors. */
  variables: string[];
}

export function Convergence({ name, series, variables }: Props): JSX.Element {
  const { query } = useRoute();
  const variable = readName(query, "field", variables) ?? "";
  const rows = series.flatMap((each) => each.rows);
  const norms = normsOf(rows);
  const norm = norms.find((key) => key === query.get("norm")) ?? "l2";
  const { curves, drawn, marks, count, xName } = useMemo(() => {
    const axis = refinedAxis(series);
    const all = series
      .map((each) => errorCurve(each, axis, variable, norm))
      .filter(({ x }) => x.length > 0);
    const curves = all.slice(0, MOST_CURVES);
    // The meshes still to come are marked too, so that the axis stands still while they run.
    const meshes = new Set(series.flatMap(({ rows }) => rows.map(({ cells }) => cells[axis] ?? 1)));
    const isPlane = series[0]?.rows[0]?.cells.length !== 1;
    return {
      curves,
      drawn: [...curves, ...guidesFor(curves)],
      marks: [...meshes].sort((a, b) => a - b),
      count: all.length,
      xName: isPlane ? `cells in ${"xyz"[axis]}` : "cells",
    };
  }, [series, variable, norm]);
  const { lower, upper } = valueScale(
    extent([Float64Array.from(marks)]),
    { log: true },
    LINE_MARGIN,
  );
  const yName = `${isEstimated(rows) ? "estimated " : ""}${NORMS[norm]} error of ${variable}`;
  return (
    <section class="card plots" aria-label="Convergence">
      <div class="plot-controls">
        <FieldControl field={variable} fields={variables} />
        <Choice label="Norm" name="norm" value={norm} options={norms} show={(key) => NORMS[key]} />
      </div>
      {count > curves.length && (
        <p class="notice">
          These are the first {curves.length} of {formatCount(count)} curves. The filters above
          choose others.
        </p>
      )}
      {curves.length > 0 ? (
        <LinePlot
          title={`${name}: ${yName}`}
          caption="Convergence"
          curves={drawn}
          xName={xName}
          yName={yName}
          domain={[lower, upper]}
          logMarks={marks}
          range={{ log: true }}
          height={500}
        />
      ) : (
        <p class="plot-empty">None of these jobs has an error above 0 in {variable}.</p>
      )}
    </section>
  );
}
