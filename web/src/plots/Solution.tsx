/** A job's frames: lines in 1-D, and in 2-D a map with a cut. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { hasEnded, type FrameList, type JobWithSpec, type Spec } from "../api/types";
import { href, setQuery, useRoute } from "../app/router";
import { parseNumber, readCut, readInterval, readName, readRange, writeCut } from "./choices";
import { CutControls, FieldControl, RangeControls } from "./controls";
import { FrameSlider } from "./FrameSlider";
import { LINE_MARGIN, LinePlot } from "./LinePlot";
import type { Region } from "./map";
import { MapPlot, type Cut } from "./MapPlot";
import { clamp, type Interval } from "./scale";
import { axisAlong, curvesOf, describe, isCutInside, loadSlice, type Slice } from "./slice";
import { useLatest } from "./useLatest";

interface SliceProps {
  job: JobWithSpec;
  slice: Slice;
}

function titleOf({ job, slice }: SliceProps): string {
  return `${job.name || `Job ${job.id}`}: ${describe(slice)}`;
}

/** The cut goes under a wide map, and beside any other. */
function isWide({ domain: { x, y } }: Spec): boolean {
  return y !== undefined && x[1] - x[0] > 1.5 * (y[1] - y[0]);
}

function Lines({ job, slice }: SliceProps): JSX.Element {
  const { query } = useRoute();
  const curves = useMemo(() => curvesOf(slice), [slice]);
  const axis = axisAlong(slice.cut);
  const zoomKey = slice.cut ? "along" : "x";
  return (
    <LinePlot
      title={titleOf({ job, slice })}
      caption={describe(slice)}
      curves={curves}
      xName={axis}
      yName={slice.field}
      domain={job.spec.domain[axis]}
      range={readRange(query)}
      height={slice.cut && (isWide(job.spec) ? 240 : 460)}
      zoom={readInterval(query, zoomKey)}
      onZoom={(zoom) => setQuery({ [zoomKey]: zoom?.join() })}
    />
  );
}

function Plane({ job, slice, cut, y }: SliceProps & { cut?: Cut; y: Interval }): JSX.Element {
  const { query } = useRoute();
  const plane = useMemo(() => ({ ...slice, y: slice.y ?? new Float64Array() }), [slice]);
  const domain: Region = { x: job.spec.domain.x, y };
  const [xZoom, yZoom] = [readInterval(query, "x"), readInterval(query, "y")];
  const axis = cut?.axis ?? "y";
  return (
    <MapPlot
      title={titleOf({ job, slice })}
      caption={describe(slice)}
      plane={plane}
      name={slice.field}
      domain={domain}
      range={readRange(query)}
      cut={cut}
      onPick={(point) => writeCut({ axis, at: clamp(point[axis], ...domain[axis]) })}
      zoom={(xZoom ?? yZoom) && { x: xZoom ?? domain.x, y: yZoom ?? domain.y }}
      onZoom={(zoom) => setQuery({ x: zoom?.x.join(), y: zoom?.y.join() })}
    />
  );
}

/** `list` has at least one frame. */
export function Solution({ job, list }: { job: JobWithSpec; list: FrameList }): JSX.Element {
  const { query } = useRoute();
  const { domain } = job.spec;
  const times = list.frames.map((frame) => frame.time);
  const chosen = parseNumber(query.get("frame"));
  const index = clamp(Math.round(chosen ?? Infinity), 0, times.length - 1);
  const field = readName(query, "field", list.fields) ?? "";
  const asked = domain.y && readCut(query);
  const cut = asked && isCutInside(asked, job.spec) ? asked : undefined;

  // A resumed run replaces a failed one's last frame, so the time is part of a frame's identity.
  const identity = [job.id, index, times[index], field];
  const whole = useLatest((signal) => loadSlice(job, index, field, undefined, signal), identity);
  const line = useLatest(
    async (signal) => cut && loadSlice(job, index, field, cut, signal),
    [identity, cut],
  );
  const slice = whole.value;
  const error = whole.error ?? line.error;
  const isShown = whole.isCurrent && line.isCurrent;

  return (
    <section class="card plots" aria-label="Solution" aria-busy={!isShown}>
      <div class="plot-controls">
        <FieldControl field={field} fields={list.fields} />
        <RangeControls
          range={readRange(query)}
          shown={slice ? [slice.values] : []}
          margin={domain.y ? 0 : LINE_MARGIN}
        />
        {domain.y && <CutControls cut={asked} domain={domain} isOptional />}
        {asked && !cut && (
          <span class="plot-note" role="alert">
            The cut must lie between {domain[asked.axis]?.join(" and ")}.
          </span>
        )}
        <a
          class="push"
          href={href("/compare", { jobs: job.id, field, cut: cut && query.get("cut") })}
        >
          Compare with…
        </a>
      </div>
      <FrameSlider
        times={times}
        index={index}
        isFollowing={chosen === undefined}
        isShown={isShown}
        isLive={!hasEnded(job)}
        onChange={(frame) => setQuery({ frame })}
      />
      {error && (
        <p class="notice error" role="alert">
          {error}
        </p>
      )}
      {!slice && !error && <p class="plot-empty">Loading the frame…</p>}
      <div class={isWide(job.spec) ? "plot-figures" : "plot-figures abreast"}>
        {slice && !domain.y && <Lines job={job} slice={slice} />}
        {slice && domain.y && <Plane job={job} slice={slice} cut={cut} y={domain.y} />}
        {cut && line.value && <Lines job={job} slice={line.value} />}
      </div>
    </section>
  );
}
