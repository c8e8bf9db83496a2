import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Frame } from "../api/types";
import { FramePlot } from "../plots/FramePlot";
import { formatBytes, formatCount } from "../ui/format";
import type { Review } from "./useReview";

/** A constant tells least about a set-up, so the first variable that varies is shown first. */
function firstVarying(frame: Frame | undefined): string | undefined {
  const fields = Object.entries(frame?.fields ?? {});
  return (fields.find(([, values]) => new Set(values.flat()).size > 1) ?? fields[0])?.[0];
}

/** The initial data and the cost. While the text has mistakes, the last good ones stay, dimmed. */
export function Preview({ review }: { review: Review }): JSX.Element {
  const { frame, estimate } = review;
  const [chosen, choose] = useState("");
  const names = Object.keys(frame?.fields ?? {});
  const varying = useMemo(() => firstVarying(frame), [frame]);
  const field = names.includes(chosen) ? chosen : varying;
  const isStale = review.marks.length > 0 || review.failure !== undefined;
  return (
    <section class="card stack preview" aria-label="Preview">
      <div class="row">
        <h2>Initial data</h2>
        {frame && (
          <span class="muted">
            {isStale
              ? "of the last valid job"
              : `${frame.x.length}${frame.y ? ` × ${frame.y.length}` : ""} samples`}
          </span>
        )}
        {frame && (
          <select
            class="push"
            aria-label="Variable"
            value={field}
            onChange={(event) => choose(event.currentTarget.value)}
          >
            {names.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        )}
      </div>
      {frame && field && estimate ? (
        <div class={isStale ? "stack stale" : "stack"}>
          <FramePlot frame={frame} field={field} />
          <dl class="cost">
            {Object.entries({
              "Solution points": formatCount(estimate.points),
              "Time steps": `≈ ${formatCount(estimate.steps)}`,
              Memory: `≈ ${formatBytes(estimate.memory_bytes)}`,
              Output: `≈ ${formatBytes(estimate.output_bytes)}`,
            }).map(([label, figure]) => (
              <div key={label}>
                <dt>{label}</dt>
                <dd>{figure}</dd>
              </div>
            ))}
          </dl>
        </div>
      ) : (
        <p class="muted absent">
          {isStale ? "The picture and the cost need a valid job." : "Loading…"}
        </p>
      )}
    </section>
  );
}
