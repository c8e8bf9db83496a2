/** Curves on shared axes, with zoom, a legend that reads their values, and export. */
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type uPlot from "uplot";
import { crop, extentIn, LINE_MARGIN, RING, strokeOf, tableOf } from "./curves";
import type { Table } from "./export";
import { Extremes, Figure, Reading, type Titled } from "./Figure";
import { takeKey } from "./keys";
import { drawLines } from "./lines";
import {
  clamp,
  extent,
  fromUnit,
  magnify,
  nearestIndex,
  unitMapping,
  valueScale,
  within,
  type Interval,
  type RangeChoice,
} from "./scale";
import type { Curve, LineScene } from "./scene";
import { useSurface, type Theme } from "./surface";
import { digitsFor, formatNumber, roundEnds } from "./ticks";
import { useZoom, type Zoomable } from "./useZoom";

interface Props extends Titled, Zoomable<Interval> {
  /** The plot is drawn again when this array is another one. */
  curves: readonly Curve[];
  xName: string;
  yName: string;
  domain?: Interval | undefined;
  /** Makes the x axis logarithmic, with its ticks at these rising values. */
  logMarks?: readonly number[] | undefined;
  range?: RangeChoice | undefined;
  /** In pixels. A narrow plot is lower. */
  height?: number;
  /** What is exported, in place of a column for each curve. */
  table?: () => Table;
}

function Swatch(props: { curve: Curve; index: number; theme: Theme }): JSX.Element {
  const { colour, dash } = strokeOf(props.curve, props.index, props.theme);
  return (
    <svg class="plot-swatch" viewBox="0 0 22 8" aria-hidden="true" fill="none" stroke={colour}>
      {props.curve.isMeasured ? (
        <path d={`M11 4${RING}`} stroke-width="1.25" />
      ) : (
        <path d="M0 4H22" stroke-width="2.5" stroke-dasharray={dash.join(" ")} />
      )}
    </svg>
  );
}

export function LinePlot(props: Props): JSX.Element {
  const { title, curves, xName, yName, logMarks } = props;
  const { min, max, log } = props.range ?? {};
  const host = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>();
  const surface = useSurface(host);
  const height = Math.round(Math.min(props.height ?? 380, 60 + 0.7 * (surface?.width ?? Infinity)));
  const [zoom, setZoom, unzoom] = useZoom(props);
  const [pointed, setPointed] = useState<number>();

  const reach = useMemo(() => valueScale(extent(curves.map((curve) => curve.x)), {}), [curves]);
  const whole = props.domain ?? [reach.lower, reach.upper];
  const view = within(zoom, whole);
  const [lower, upper] = view;
  const { scene, values, isCut } = useMemo(() => {
    const values = extentIn(curves, [lower, upper], log);
    const range = { min, max, log };
    const scene: LineScene = {
      ...{ curves, range, xName, yName },
      kind: "lines",
      xScale: { lower, upper, log: logMarks !== undefined },
      yScale: valueScale(values, range, LINE_MARGIN),
      xMarks: logMarks,
    };
    return { scene, values, isCut: log && (extentIn(curves, [lower, upper])?.[0] ?? 1) <= 0 };
  }, [curves, lower, upper, min, max, log, logMarks, xName, yName]);

  const zoomTo = (part: Interval): void => {
    setZoom(part === whole ? undefined : roundEnds(part));
  };
  const latestZoomTo = useRef(zoomTo);
  latestZoomTo.current = zoomTo;

  // Drawing anew would drop a selection that is under way, so new data waits for the release.
  const [held, setHeld] = useState<LineScene>();
  const drawnScene = held ?? scene;
  const hold = (event: MouseEvent): void => {
    if (event.button !== 0) return;
    setHeld(scene);
    document.addEventListener("mouseup", () => setHeld(undefined), { once: true });
  };

  useLayoutEffect(() => {
    if (!host.current || !surface) return undefined;
    const place = (unit: number): number => fromUnit(drawnScene.xScale, unit);
    const drawn = drawLines(host.current, drawnScene, surface, height, {
      onPoint: (unit) => {
        setPointed(unit === undefined ? undefined : place(unit));
      },
      onSelect: ([from, to]) => {
        latestZoomTo.current([place(from), place(to)]);
      },
    });
    plot.current = drawn;
    return () => {
      drawn.destroy();
    };
  }, [drawnScene, surface, height]);

  const places = logMarks ?? curves[0]?.x ?? [];
  const index = nearestIndex(places, pointed ?? (lower + upper) / 2);
  const x = pointed === undefined ? undefined : places[index];

  const onKeyDown = (event: KeyboardEvent): void => {
    const key = takeKey(event);
    if (key?.kind === "zoom") {
      zoomTo(magnify(view, x ?? (lower + upper) / 2, key.factor, whole));
    } else if (key?.kind === "move") {
      const next = places[clamp(index + key.right, 0, places.length - 1)] ?? lower;
      const left = plot.current?.valToPos(unitMapping(scene.xScale)(next), "x") ?? -1;
      plot.current?.setCursor({ left, top: 0 }, false);
      setPointed(next);
      if (next < lower || next > upper) zoomTo(magnify(view, next, 1, whole));
    }
  };

  const legend = curves.filter((curve) => !curve.isGuide);
  const valueOf = (curve: Curve, at: number): string => {
    const isInside = at >= (curve.x[0] ?? NaN) && at <= (curve.x.at(-1) ?? NaN);
    const value = isInside ? curve.y[nearestIndex(curve.x, at)] : undefined;
    return formatNumber(value ?? NaN, digitsFor(values));
  };
  // The axis names a lone curve already.
  const isLone = curves.length === 1 && curves[0]?.label === yName;
  const readout = (
    <>
      {isLone && x === undefined ? (
        <Extremes
          values={
            extent(
              curves.map((curve) => crop(curve, view, 0).y),
              log,
            ) ?? values
          }
        />
      ) : (
        legend.map((curve, i) => (
          <span key={i} class="plot-key">
            {!isLone && surface && <Swatch curve={curve} index={i} theme={surface.theme} />}
            {x === undefined || curve.isMeasured ? (
              curve.label
            ) : (
              <Reading name={curve.label} value={valueOf(curve, x)} />
            )}
          </span>
        ))
      )}
      {x !== undefined && <Reading name={xName} value={formatNumber(x, digitsFor(view))} />}
      {isCut && <span class="plot-note">Values ≤ 0 are left out.</span>}
    </>
  );

  return (
    <Figure
      {...{ title, scene, readout }}
      caption={props.caption}
      frames={props.frames}
      table={props.table ?? (() => tableOf(scene))}
      onUnzoom={unzoom}
    >
      <div
        ref={host}
        class="plot-area"
        style={{ height }}
        role="application"
        tabIndex={0}
        aria-label={title}
        aria-description="Left and right arrows read values. Plus, minus and 0 zoom."
        onKeyDown={onKeyDown}
        onBlur={() => {
          plot.current?.setCursor({ left: -10, top: -10 }, false);
          setPointed(undefined);
        }}
        onMouseDown={hold}
        onDblClick={unzoom}
      />
    </Figure>
  );
}
