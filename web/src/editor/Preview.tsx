import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { FramePlot } from "../plots/FramePlot";
import { formatBytes, formatCount } from "../ui/format";
import type { Review } from "./useReview";

/** The initial data and the cost. While the text has mistakes, the last good ones stay, dimmed. */
export function Preview({ review }: { review: Review }): JSX.Element {
  const { frame, estimate } = review;
  const [chosen, choose] = useState("");
  const names = Object.keys(frame?.fields ?? {});
  const field = names.includes(chosen) ? chosen : names[0];
  const isStale = review.marks.length > 0 || review.failure !== undefined;
  return (
    <section class="card stack preview" aria-label="Preview">
      <div class="row">
        <h2>Initial data</h2>
        {frame && isStale && <span class="muted">of the last valid job</span>}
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
