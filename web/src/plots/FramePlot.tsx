import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Frame } from "../api/types";
import { LinePlot } from "./LinePlot";
import { MapPlot } from "./MapPlot";
import type { Interval } from "./scale";
import { curvesOf, describe, sliceOf } from "./slice";
import { roundWithin } from "./ticks";

/** The range whose equal parts have those centres. */
function rangeOf(centres: Float64Array): Interval {
  const [first, last] = [centres[0] ?? 0, centres.at(-1) ?? 0];
  const half = centres.length > 1 ? (last - first) / (centres.length - 1) / 2 : 0.5;
  const range = [first - half, last + half] as const;
  return [roundWithin(range[0], range, 9), roundWithin(range[1], range, 9)];
}

interface Props {
  /** On an even grid. */
  frame: Frame;
  field: string;
  /** Of a line plot, and the most that a map takes, in pixels. */
  height?: number;
  /** Whether a map has the cells drawn over it. */
  showsMesh: boolean;
}

/** A frame's variable as lines or as a map. */
export function FramePlot({ frame, field, height = 280, showsMesh }: Props): JSX.Element {
  const { slice, curves, plane } = useMemo(() => {
    const slice = sliceOf(frame, field);
    return { slice, curves: curvesOf(slice), plane: slice.y && { ...slice, y: slice.y } };
  }, [frame, field]);
  const mesh = useMemo(
    () => ({ x: frame.mesh?.x?.faces ?? [], y: frame.mesh?.y?.faces ?? [] }),
    [frame],
  );
  const [z] = frame.z ?? [];
  const title = describe({ ...slice, section: z === undefined ? undefined : { axis: "z", at: z } });
  const x = rangeOf(slice.x);
  if (!plane) {
    return <LinePlot {...{ title, curves, height }} xName="x" yName={field} domain={x} />;
  }
  const domain = { x, y: rangeOf(plane.y) };
  return (
    <MapPlot
      {...{ title, plane, domain }}
      name={field}
      tallest={height}
      mesh={showsMesh ? mesh : undefined}
    />
  );
}
