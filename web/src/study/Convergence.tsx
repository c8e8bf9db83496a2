/** Errors over cells, on log scales, with reference slopes. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { setQuery, useRoute } from "../app/router";
import { readName } from "../plots/choices";
import { FieldControl } from "../plots/controls";
import type { Row } from "../plots/export";
import { LINE_MARGIN, LinePlot } from "../plots/LinePlot";
import { extent, valueScale } from "../plots/scale";
import { formatCount } from "../ui/format";
import { errorCurve, guidesFor, NORM_KEYS, NORMS, refinedAxis, type Series } from "./series";

const MOST_CURVES = 12;

interface Props {
  name: string;
  series: Series[];
  /** Those that have errors. */
  variables: string[];
}

export function Convergence({ name, series, variables }: Props): JSX.Element {
  const { query } = useRoute();
  const variable = readName(query, "field", variables) ?? "";
  const norm = NORM_KEYS.find((key) => key === query.get("norm")) ?? "l2";
  const { curves, drawn, marks, count, xName } = useMemo(() => {
    const axis = refinedAxis(series);
    const all = series
      .map((each) => errorCurve(each, axis, variable, norm))
      .filter(({ x }) => x.length > 0);
    const curves = all.slice(0, MOST_CURVES);
    // The meshes still to come are marked too, so that the axis stands still while they run.
    const meshes = new Set(series.flatMap(({ rows }) => rows.map(({ cells }) => cells[axis] ?? 1)));
    const isPlane = series[0]?.rows[0]?.cells.length === 2;
    return {
      curves,
      drawn: [...curves, ...guidesFor(curves)],
      marks: [...meshes].sort((a, b) => a - b),
      count: all.length,
      xName: isPlane ? `cells in ${"xy"[axis]}` : "cells",
    };
  }, [series, variable, norm]);
  const { lower, upper } = valueScale(
    extent([Float64Array.from(marks)]),
    { log: true },
    LINE_MARGIN,
  );
  const yName = `${NORMS[norm]} error of ${variable}`;
  function* rows(): Iterable<Row> {
    yield ["series", xName, yName];
    for (const { label, x, y } of curves) {
      for (const [i, cells] of x.entries()) yield [label, cells, y[i] ?? NaN];
    }
  }
  return (
    <section class="card plots" aria-label="Convergence">
      <div class="plot-controls">
        <FieldControl field={variable} fields={variables} />
        <label class="plot-control">
          Norm
          <select
            aria-label="Norm"
            value={norm}
            onChange={(event) => setQuery({ norm: event.currentTarget.value })}
          >
            {NORM_KEYS.map((key) => (
              <option key={key} value={key}>
                {NORMS[key]}
              </option>
            ))}
          </select>
        </label>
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
          rows={rows}
        />
      ) : (
        <p class="plot-empty">None of these jobs has an error above 0 in {variable}.</p>
      )}
    </section>
  );
}
