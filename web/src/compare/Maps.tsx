/** 2-D jobs side by side, with one range of colours and one zoom, and their differences. */
import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { useRoute } from "../app/router";
import { readRange, readRegion, writeRegion } from "../plots/choices";
import { readMapStyle } from "../plots/controls";
import { AROUND_MAP, MapPlot } from "../plots/MapPlot";
import { within } from "../plots/scale";
import type { Region } from "../plots/scene";
import { namesOf } from "../plots/section";
import { describe, planeOf } from "../plots/slice";
import { useHeadroom } from "../plots/surface";
import type { Layer, Moment } from "./layers";

/** The height of the line above a map. */
const CAPTION = 32;

function regionOf({ job }: Layer): Region {
  const { x, y = x } = job.evaluated.domain;
  return { x, y };
}

interface Props {
  at: Moment;
  layers: Layer[];
  differences: Layer[];
}

export function Maps({ at, layers, differences }: Props): JSX.Element {
  const { query } = useRoute();
  const { planes, among } = useMemo(
    () => ({
      planes: [...layers, ...differences].map((layer) => ({ layer, plane: planeOf(layer.slice) })),
      among: layers.map(({ slice }) => slice.values),
    }),
    [layers, differences],
  );
  const grid = useRef<HTMLDivElement>(null);
  const tallest = useHeadroom(grid) - CAPTION - AROUND_MAP;
  const first = layers[0] && regionOf(layers[0]);
  return (
    <div ref={grid} class="compare-maps">
      {planes.map(({ layer, plane }, i) => {
        const own = regionOf(layer);
        const isDifference = i >= layers.length;
        const domain = isDifference
          ? { x: within(first?.x, own.x), y: within(first?.y, own.y) }
          : own;
        return (
          <MapPlot
            key={i}
            {...readMapStyle(query)}
            {...(isDifference ? { palette: "diverging" } : { among, range: readRange(query) })}
            title={`${layer.label}: ${describe(at)}`}
            caption={layer.label}
            plane={plane}
            xName={namesOf(at.section).x}
            yName={namesOf(at.section).y}
            tallest={tallest}
            domain={domain}
            name={isDifference ? `difference in ${at.field}` : at.field}
            zoom={readRegion(query, domain)}
            onZoom={writeRegion}
          />
        );
      })}
    </div>
  );
}
