/** A 2-D job's frame as a map, with what the URL asks to be drawn over it. */
import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import { useRoute } from "../app/router";
import { readRange, readRegion, writeCut, writeRegion } from "./choices";
import { MapControls, readMapStyle, Switch } from "./controls";
import { MapPlot } from "./MapPlot";
import { clamp, within } from "./scale";
import type { Arrows, Cut, Frames, Region } from "./scene";
import { namesOf, type PlottedJob } from "./section";
import { loadArrows, loadSlice, MOST_IN_STILL, ownPoints, planeOf, velocityIn } from "./slice";
import type { Slice } from "./slice";
import { useLatest } from "./useLatest";

interface Props {
  job: PlottedJob;
  domain: Region;
  /** The frame that is chosen, and how many there are. */
  index: number;
  count: number;
  slice: Slice;
  cut: Cut | undefined;
  title: string;
  caption: ComponentChildren;
}

export function FrameMap(props: Props): JSX.Element {
  const { job, domain, index, count, slice, cut, title } = props;
  const { query } = useRoute();
  const plane = useMemo(() => planeOf(slice), [slice]);
  const zoom = readRegion(query, domain);
  const view = { x: within(zoom?.x, domain.x), y: within(zoom?.y, domain.y) };
  const velocity = velocityIn(job);
  const hasArrows = query.get("arrows") === "1";
  const arrowsAt = async (frame: number, signal: AbortSignal): Promise<Arrows | undefined> =>
    hasArrows && velocity ? loadArrows(job, frame, velocity, view, signal) : undefined;
  const arrows = useLatest(
    (signal) => arrowsAt(index, signal),
    hasArrows ? [index, slice.time, view, job.section] : [],
  );
  const frames: Frames = {
    count,
    async load(frame, signal) {
      const grid = ownPoints(job, undefined, MOST_IN_STILL);
      const still = await loadSlice(job, frame, slice, signal, grid);
      return { time: still.time, plane: planeOf(still), arrows: await arrowsAt(frame, signal) };
    },
  };
  const { probes } = job.evaluated;
  const hidesProbes = query.get("probes") === "0";
  const axis = cut?.axis ?? "y";
  return (
    <MapPlot
      {...{ title, plane, domain, cut, zoom, frames }}
      {...readMapStyle(query)}
      caption={
        <>
          {props.caption}
          <MapControls />
          {velocity && <Switch label="Arrows" name="arrows" />}
          {Object.keys(probes).length > 0 && <Switch label="Probes" name="probes" isOnByDefault />}
        </>
      }
      xName={namesOf(job.section).x}
      yName={namesOf(job.section).y}
      name={slice.field}
      range={readRange(query)}
      arrows={hasArrows ? arrows.value : undefined}
      probes={hidesProbes ? undefined : probes}
      onPick={(point) => writeCut({ axis, at: clamp(point[axis], ...domain[axis]) })}
      onZoom={writeRegion}
    />
  );
}
