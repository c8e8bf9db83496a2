/** A 1-D job's frames as one map over x and t. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { EvaluatedJob, FrameList } from "../api/types";
import { setQuery, useRoute } from "../app/router";
import { nameOf } from "../jobs/status";
import { ErrorNotice } from "../ui/ErrorNotice";
import { readInterval, readRange } from "./choices";
import { MapControls, readMapStyle } from "./controls";
import { MapPlot } from "./MapPlot";
import { nearestIndex, spread } from "./scale";
import type { Plane, Region } from "./scene";
import { loadSlice, ownPoints, type Slice, type Subject } from "./slice";
import { useLatest } from "./useLatest";

/** Of more frames or points than these, as many are picked evenly. */
const MOST_FRAMES = 200;
const MOST_POINTS = 4000;
/** With fewer frames, a wave is seen to jump from one to the next. */
const ENOUGH_FRAMES = 50;
const ASPECT = 2;

function stacked(rows: Slice[]): Plane {
  const x = rows[0]?.x ?? new Float64Array();
  const values = new Float64Array(x.length * rows.length);
  rows.forEach((row, i) => values.set(row.values, i * x.length));
  return { x, y: Float64Array.from(rows, ({ time }) => time), values };
}

interface Props {
  job: EvaluatedJob;
  /** At least two. */
  frames: FrameList["frames"];
  subject: Subject;
}

export function Spacetime({ job, frames, subject }: Props): JSX.Element {
  const { query } = useRoute();
  // While the job runs, only new frames are fetched.
  const known = useMemo(() => new Map<number, Slice>(), [subject.field]);
  const picked = spread(frames, MOST_FRAMES);
  const { value, error } = useLatest(
    async (signal) => {
      const grid = ownPoints(job, undefined, MOST_POINTS);
      const rows: Slice[] = [];
      for (const { index, time } of picked) {
        rows.push(known.get(time) ?? (await loadSlice(job, index, subject, signal, grid)));
      }
      known.clear();
      for (const row of rows) known.set(row.time, row);
      return { name: subject.field, plane: stacked(rows) };
    },
    [subject, frames.at(-1)],
  );
  if (error) return <ErrorNotice text={error} />;
  if (!value) return <p class="plot-empty">Loading {picked.length} frames…</p>;
  const { name, plane } = value;
  const times = frames.map((frame) => frame.time);
  const domain: Region = { x: job.evaluated.domain.x, y: [plane.y[0] ?? 0, plane.y.at(-1) ?? 1] };
  const [x, t] = [readInterval(query, "x"), readInterval(query, "t")];
  return (
    <div>
      <MapPlot
        {...{ name, plane, domain }}
        {...readMapStyle(query)}
        title={`${nameOf(job)}: ${name} over x and t`}
        caption={
          <>
            {name} over x and t <MapControls />
          </>
        }
        yName="t"
        aspect={ASPECT}
        range={readRange(query)}
        hint="Drag to zoom, click to pick a frame"
        onPick={({ y }) => setQuery({ frame: nearestIndex(times, y) })}
        zoom={(x ?? t) && { x: x ?? domain.x, y: t ?? domain.y }}
        onZoom={(zoom) => setQuery({ x: zoom?.x.join(), t: zoom?.y.join() })}
      />
      {frames.length < ENOUGH_FRAMES && (
        <p class="plot-readout">
          This is interpolated between {frames.length} frames. More in output.frames make it
          sharper.
        </p>
      )}
    </div>
  );
}
