/** Several jobs as curves on one plot, and their differences on another. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { setQuery, useRoute } from "../app/router";
import { readInterval, readRange } from "../plots/choices";
import type { Table } from "../plots/export";
import { LinePlot } from "../plots/LinePlot";
import { extent } from "../plots/scale";
import type { Curve, Frames } from "../plots/scene";
import { namesOf } from "../plots/section";
import { axisAlong, curvesOf, describe } from "../plots/slice";
import { useMeasured } from "../plots/useMeasured";
import { sharedName } from "./labels";
import { loadLayers, type Layer, type Moment } from "./layers";
import type { Member } from "./members";

/** An exact solution that several jobs share is drawn once, at the points of the finest. */
function overlay(layers: Layer[]): Curve[] {
  const solutions: Curve[] = [];
  const exacts = new Map<string, Curve>();
  for (const { job, label, slice } of layers) {
    const [solution, exact] = curvesOf(slice, label, `#${job.id} exact`);
    const { spec } = job;
    const time = slice.time.toPrecision(9);
    const key = JSON.stringify([spec.exact, spec.parameters, spec.tables, spec.domain.x, time]);
    if (solution) solutions.push(solution);
    if (exact && exact.x.length > (exacts.get(key)?.x.length ?? 0)) exacts.set(key, exact);
  }
  const isForAll = exacts.size === 1 && layers.every(({ slice }) => slice.exact);
  const references = [...exacts.values()];
  return [...solutions, ...references.map((c) => (isForAll ? { ...c, label: "exact" } : c))];
}

/** The jobs' points differ, so their rows stand one after another. */
function tableOf(layers: Layer[], axis: "x" | "y", name: string): Table {
  const hasExact = layers.some(({ slice }) => slice.exact);
  const rows = layers.flatMap(({ job, slice }) =>
    Array.from(slice[axis] ?? [], (place, i) => [
      ...[job.id, slice.time, place, slice.values[i] ?? NaN],
      ...(hasExact ? [slice.exact?.[i] ?? NaN] : []),
    ]),
  );
  return {
    names: [
      "job",
      "t",
      namesOf(layers[0]?.slice.section)[axis],
      name,
      ...(hasExact ? ["exact"] : []),
    ],
    rows,
  };
}

interface Props {
  members: Member[];
  times: number[];
  at: Moment;
  layers: Layer[];
  differences: Layer[];
}

export function Lines({ members, times, at, layers, differences }: Props): JSX.Element {
  const { query } = useRoute();
  const [measured, measuredControls] = useMeasured();
  const curves = useMemo(() => [...overlay(layers), ...measured], [layers, measured]);
  const gaps = useMemo(() => overlay(differences), [differences]);
  const jobs = layers.map(({ job }) => job);
  const axis = axisAlong(at.cut);
  const name = sharedName(jobs);
  const shared = {
    xName: namesOf(at.section)[axis],
    domain: extent(jobs.map(({ evaluated }) => Float64Array.from(evaluated.domain[axis] ?? []))),
    zoom: readInterval(query, "along"),
    onZoom: (zoom?: readonly number[]) => setQuery({ along: zoom?.join() }),
  };
  const frames: Frames = {
    count: times.length,
    async load(index, signal) {
      const time = times[index] ?? NaN;
      const still = await loadLayers(members, { ...at, time }, signal);
      return { time, curves: [...overlay(still), ...measured] };
    },
  };
  return (
    <>
      <LinePlot
        {...shared}
        title={name ? `${name}: ${describe(at)}` : describe(at)}
        curves={curves}
        yName={at.field}
        range={readRange(query)}
        height={gaps.length > 0 ? 320 : 440}
        frames={frames}
        table={() => tableOf(layers, axis, at.field)}
      />
      {gaps.length > 0 && (
        <LinePlot
          {...shared}
          title={`Difference in ${describe(at)}`}
          curves={gaps}
          yName={`difference in ${at.field}`}
          height={240}
          table={() => tableOf(differences, axis, `difference in ${at.field}`)}
        />
      )}
      {measuredControls}
    </>
  );
}
