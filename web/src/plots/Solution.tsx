/** A job's frames: lines in 1-D, and otherwise a map with a cut. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { hasEnded, type Domain, type EvaluatedJob, type FrameList } from "../api/types";
import { href, setQuery, useRoute } from "../app/router";
import { useMaySubmit } from "../app/session";
import { nameOf } from "../jobs/status";
import { ErrorNotice } from "../ui/ErrorNotice";
import { parseNumber } from "../ui/format";
import { readCut, readInterval, readRange, readSubject } from "./choices";
import { CutControls, RangeControls, SectionControls, Switch } from "./controls";
import { LINE_MARGIN } from "./curves";
import { FieldChoice } from "./FieldChoice";
import { FrameMap } from "./FrameMap";
import { FrameSlider } from "./FrameSlider";
import { LinePlot } from "./LinePlot";
import { clamp } from "./scale";
import type { Frames } from "./scene";
import { namesOf, sectionOf } from "./section";
import { axisAlong, curvesOf, describe, isCutInside, loadSlice, type Slice } from "./slice";
import { Spacetime } from "./Spacetime";
import { useLatest } from "./useLatest";
import { useMeasured } from "./useMeasured";

/** The cut goes under a wide map, and beside any other. */
function isWide({ x, y }: Domain): boolean {
  return y !== undefined && x[1] - x[0] > 1.5 * (y[1] - y[0]);
}

interface LinesProps {
  job: EvaluatedJob;
  slice: Slice;
  /** Of the job's frames. */
  count: number;
}

function Lines({ job, slice, count }: LinesProps): JSX.Element {
  const { query } = useRoute();
  const { domain } = job.evaluated;
  const [measured, measuredControls] = useMeasured();
  const curves = useMemo(() => [...curvesOf(slice), ...measured], [slice, measured]);
  const axis = axisAlong(slice.cut);
  const zoomKey = slice.cut ? "along" : "x";
  const frames: Frames = {
    count,
    async load(index, signal) {
      const still = await loadSlice(job, index, slice, signal);
      return { time: still.time, curves: [...curvesOf(still), ...measured] };
    },
  };
  return (
    <div class="plots">
      <LinePlot
        title={`${nameOf(job)}: ${describe(slice)}`}
        caption={describe(slice)}
        curves={curves}
        xName={namesOf(slice.section)[axis]}
        yName={slice.field}
        domain={domain[axis]}
        range={readRange(query)}
        height={slice.cut && (isWide(domain) ? 240 : 380)}
        frames={frames}
        zoom={readInterval(query, zoomKey)}
        onZoom={(zoom) => setQuery({ [zoomKey]: zoom?.join() })}
      />
      {measuredControls}
    </div>
  );
}

/** `list` has at least one frame. */
export function Solution(props: { job: EvaluatedJob; list: FrameList }): JSX.Element {
  const { list } = props;
  const { query } = useRoute();
  const job = useMemo(() => sectionOf(props.job, query), [props.job, query.get("slice")]);
  const { section } = job;
  const { domain } = job.evaluated;
  const times = list.frames.map((frame) => frame.time);
  const count = times.length;
  const maySubmit = useMaySubmit();
  const chosen = parseNumber(query.get("frame"));
  const index = clamp(Math.round(chosen ?? Infinity), 0, count - 1);
  const subject = readSubject(query, list.fields);
  const asked = domain.y && readCut(query);
  const cut = asked && isCutInside(asked, domain) ? asked : undefined;

  // A resumed run replaces a failed one's last frame, so the time is part of a frame's identity.
  const identity = [job.id, index, times[index], subject, section];
  const whole = useLatest((signal) => loadSlice(job, index, subject, signal), identity);
  const line = useLatest(
    async (signal) => cut && loadSlice(job, index, { ...subject, cut }, signal),
    [identity, cut],
  );
  // What was loaded across another axis does not fit these axes.
  const fitting = (loaded: Slice | undefined): Slice | undefined =>
    loaded?.section?.axis === section?.axis ? loaded : undefined;
  const [slice, along] = [fitting(whole.value), fitting(line.value)];
  const error = whole.error ?? line.error;
  const isShown = whole.isCurrent && line.isCurrent;
  const offersSpacetime = !domain.y && count > 1;
  const comparison = {
    jobs: job.id,
    [subject.isFormula ? "formula" : "field"]: subject.field,
    cut: cut && query.get("cut"),
    slice: query.get("slice"),
  };

  return (
    <section class="card plots" aria-label="Solution" aria-busy={!isShown}>
      <div class="plot-controls">
        <FieldChoice subject={subject} fields={list.fields} constraints={list.constraints} />
        <RangeControls
          range={readRange(query)}
          shown={slice ? [slice.values] : []}
          margin={domain.y ? 0 : LINE_MARGIN}
        />
        {offersSpacetime && <Switch label="x-t diagram" name="xt" />}
        {section && <SectionControls domain={props.job.evaluated.domain} />}
        {domain.y && <CutControls section={section} cut={asked} domain={domain} isOptional />}
        {asked && !cut && (
          <span class="plot-note" role="alert">
            The cut must lie between {domain[asked.axis]?.join(" and ")}.
          </span>
        )}
        <a class="push" href={href("/compare", comparison)}>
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
      >
        {maySubmit && (
          <a href={href("/new", { continue: `${job.id},${index}` })}>Continue from this frame</a>
        )}
      </FrameSlider>
      <ErrorNotice text={error} />
      {!slice && !error && <p class="plot-empty">Loading the frame…</p>}
      <div class={isWide(domain) ? "plot-figures" : "plot-figures abreast"}>
        {slice && !domain.y && <Lines job={job} slice={slice} count={count} />}
        {slice && offersSpacetime && query.get("xt") === "1" && !error && (
          <Spacetime job={job} frames={list.frames} subject={subject} />
        )}
        {slice && domain.y && (
          <FrameMap
            {...{ job, index, count, slice, cut }}
            domain={{ x: domain.x, y: domain.y }}
            title={`${nameOf(job)}: ${describe(slice)}`}
            caption={describe(slice)}
          />
        )}
        {cut && along && <Lines job={job} slice={along} count={count} />}
      </div>
    </section>
  );
}
