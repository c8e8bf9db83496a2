/** Several jobs on one plot. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { hasEnded, type JobWithSpec } from "../api/types";
import { setQuery, useRoute } from "../app/router";
import { parseNumber, readCut, readInterval, readName, readRange } from "../plots/choices";
import { CutControls, FieldControl, middleCut, RangeControls } from "../plots/controls";
import type { Row } from "../plots/export";
import { FrameSlider } from "../plots/FrameSlider";
import { LINE_MARGIN, LinePlot } from "../plots/LinePlot";
import type { Curve } from "../plots/lines";
import type { Cut } from "../plots/MapPlot";
import { extent, nearestIndex } from "../plots/scale";
import { axisAlong, curvesOf, describe, isCutInside, loadSlice, type Slice } from "../plots/slice";
import { formatNumber } from "../plots/ticks";
import { useLatest } from "../plots/useLatest";
import { labelJobs, sharedName } from "./labels";
import { isSameTime, matchFields, matchTimes, type Member } from "./members";

type Subject = Pick<Slice, "field" | "time" | "cut">;

interface Layer {
  readonly job: JobWithSpec;
  readonly slice: Slice;
}

type TimedCurve = Curve & { readonly time: number };

/** Why a member cannot be drawn, if it cannot. */
function obstacle({ job, frames, fields }: Member, { field, cut }: Subject): string | undefined {
  if (frames.length === 0) return hasEnded(job) ? "has no frames" : "has no frames yet";
  if (!fields.includes(field)) return `has no variable ${field}`;
  if (!job.spec.domain.y) return cut?.axis === "x" ? "has no y" : undefined;
  return cut && !isCutInside(cut, job.spec) ? "does not reach the cut" : undefined;
}

function nearestFrame({ frames }: Member, time: number): number {
  const times = frames.map((frame) => frame.time);
  return nearestIndex(times, time);
}

async function loadLayer(member: Member, subject: Subject, signal: AbortSignal): Promise<Layer> {
  const { job } = member;
  const cut = job.spec.domain.y && subject.cut;
  const index = nearestFrame(member, subject.time);
  return { job, slice: await loadSlice(job, index, subject.field, cut, signal) };
}

/** An exact solution that several jobs share is drawn once, at the points of the finest. */
function overlay(layers: Layer[], time: number): TimedCurve[] {
  const labels = labelJobs(layers.map(({ job }) => job));
  const solutions: TimedCurve[] = [];
  const exacts = new Map<string, TimedCurve>();
  layers.forEach(({ job: { id, spec }, slice }, i) => {
    const when = isSameTime(slice.time, time) ? "" : ` (t = ${formatNumber(slice.time)})`;
    const [solution, exact] = curvesOf(slice, `${labels[i]}${when}`, `#${id} exact`);
    const key = JSON.stringify([spec.exact, spec.parameters, spec.tables, spec.domain.x, when]);
    if (solution) solutions.push({ ...solution, time: slice.time });
    if (exact && exact.x.length > (exacts.get(key)?.x.length ?? 0)) {
      exacts.set(key, { ...exact, time: slice.time });
    }
  });
  const isForAll = exacts.size === 1 && layers.every(({ slice }) => slice.exact);
  const references = [...exacts.values()];
  return [...solutions, ...references.map((c) => (isForAll ? { ...c, label: "exact" } : c))];
}

function* table(curves: TimedCurve[], axis: string, field: string): Iterable<Row> {
  yield ["series", "t", axis, field];
  for (const { label, time, x, y } of curves) {
    for (const [i, place] of x.entries()) yield [label, time, place, y[i] ?? NaN];
  }
}

function Plot({ layers, subject }: { layers: Layer[]; subject: Subject }): JSX.Element {
  const { query } = useRoute();
  const curves = useMemo(() => overlay(layers, subject.time), [layers, subject]);
  const jobs = layers.map(({ job }) => job);
  const axis = axisAlong(subject.cut);
  const name = sharedName(jobs);
  return (
    <LinePlot
      title={name ? `${name}: ${describe(subject)}` : describe(subject)}
      curves={curves}
      xName={axis}
      yName={subject.field}
      domain={extent(jobs.map(({ spec }) => Float64Array.from(spec.domain[axis] ?? [])))}
      range={readRange(query)}
      height={440}
      zoom={readInterval(query, "along")}
      onZoom={(zoom) => setQuery({ along: zoom?.join() })}
      rows={() => table(curves, axis, subject.field)}
    />
  );
}

export function Overlay({ members }: { members: Member[] }): JSX.Element {
  const { query } = useRoute();
  const fields = matchFields(members);
  const field = readName(query, "field", fields) ?? "";
  const plane = members.map(({ job }) => job.spec.domain).find((domain) => domain.y);
  const cut: Cut | undefined = plane && (readCut(query) ?? middleCut("y", plane));
  const obstacles = members.map((member) => obstacle(member, { field, cut, time: 0 }));
  const drawn = members.filter((_, i) => obstacles[i] === undefined);
  const times = matchTimes(drawn);
  const chosen = parseNumber(query.get("t"));
  const index = chosen === undefined ? times.length - 1 : nearestIndex(times, chosen);
  const subject = { field, cut, time: times[index] ?? 0 };

  const { value, error, isCurrent } = useLatest(
    async (signal) => {
      const layers = await Promise.all(drawn.map((member) => loadLayer(member, subject, signal)));
      return { subject, layers };
    },
    [
      subject,
      drawn.map((member) => [member.job.id, member.frames[nearestFrame(member, subject.time)]]),
    ],
  );
  const layers = value?.layers ?? [];
  const notes = members.flatMap(({ job }, i) =>
    obstacles[i] ? [`Job ${job.id} ${obstacles[i]}.`] : [],
  );
  if (value && layers.some(({ slice }) => !isSameTime(slice.time, value.subject.time))) {
    notes.push("The jobs have no frame at the same time, so each shows its nearest.");
  }

  return (
    <section class="card plots" aria-label="Comparison" aria-busy={!isCurrent}>
      <div class="plot-controls">
        <FieldControl field={field} fields={fields} />
        <RangeControls
          range={readRange(query)}
          shown={layers.map(({ slice }) => slice.values)}
          margin={LINE_MARGIN}
        />
        {plane && <CutControls cut={cut} domain={plane} isOptional={false} />}
      </div>
      <FrameSlider
        times={times}
        index={index}
        isFollowing={chosen === undefined}
        isShown={isCurrent}
        isLive={members.some(({ job }) => !hasEnded(job))}
        onChange={(to) =>
          setQuery({ t: to === undefined ? null : Number(times[to]?.toPrecision(12)) })
        }
      />
      {error && (
        <p class="notice error" role="alert">
          {error}
        </p>
      )}
      {notes.length > 0 && <p class="notice warning">{notes.join(" ")}</p>}
      <div class="plot-figures">
        {value && layers.length > 0 ? (
          <Plot {...value} />
        ) : (
          <p class="plot-empty">
            {isCurrent ? "There is nothing to plot." : "Loading the frames…"}
          </p>
        )}
      </div>
    </section>
  );
}
