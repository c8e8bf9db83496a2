/** Curves on shared axes, with zoom, a legend that reads their values, and export. */
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type uPlot from "uplot";
import { saveCsv, savePng, type LegendEntry, type Row } from "./export";
import { Extremes, Figure, Reading } from "./Figure";
import { takeKey } from "./keys";
import { crop, drawLines, styleCurves, type Curve, type LineScene } from "./lines";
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
import { useSurface } from "./surface";
import { digitsFor, formatNumber, roundEnds } from "./ticks";
import { useZoom, type Zoomable } from "./useZoom";

/** The share of an automatic range that is left free at each end. */
export const LINE_MARGIN = 0.05;

interface Props extends Zoomable<Interval> {
  /** Names the plot to a screen reader, and in exported files. */
  title: string;
  caption?: ComponentChildren;
  /** The plot is drawn again when this array is another one. */
  curves: readonly Curve[];
  xName: string;
  yName: string;
  domain?: Interval | undefined;
  /** Makes the x axis logarithmic, with its ticks at these rising values. */
  logMarks?: readonly number[];
  range?: RangeChoice | undefined;
  /** In pixels. A narrow plot is lower. */
  height?: number;
  /** The exported table, for curves that do not share their x. */
  rows?: () => Iterable<Row>;
}

function* columns(xName: string, curves: readonly Curve[]): Iterable<Row> {
  yield [xName, ...curves.map((curve) => curve.label)];
  for (const [i, x] of curves[0]?.x.entries() ?? []) {
    yield [x, ...curves.map((curve) => curve.y[i] ?? NaN)];
  }
}

function Swatch({ colour, dash }: LegendEntry): JSX.Element {
  return (
    <svg class="plot-swatch" viewBox="0 0 22 4" aria-hidden="true">
      <path d="M0 2H22" stroke={colour} stroke-width="2.5" stroke-dasharray={dash.join(" ")} />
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
    const shown = curves.map((curve) => crop(curve, [lower, upper], 0).y);
    const values =
      extent(shown, log) ??
      extent(
        curves.map((curve) => curve.y),
        log,
      );
    const yScale = valueScale(values, { min, max, log }, LINE_MARGIN);
    const xScale = { lower, upper, log: logMarks !== undefined };
    const scene: LineScene = { curves, xScale, yScale, xMarks: logMarks, xName, yName, height };
    return { scene, values, isCut: log && (extent(shown)?.[0] ?? 1) <= 0 };
  }, [curves, lower, upper, min, max, log, logMarks, xName, yName, height]);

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
    const drawn = drawLines(host.current, drawnScene, surface, {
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
  }, [drawnScene, surface]);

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

  const legend = surface
    ? styleCurves(
        curves.filter((curve) => !curve.isGuide),
        surface.theme,
      )
    : [];
  const valueOf = (curve: Curve | undefined, at: number): string => {
    const isInside = curve && at >= (curve.x[0] ?? NaN) && at <= (curve.x.at(-1) ?? NaN);
    const value = isInside ? curve.y[nearestIndex(curve.x, at)] : undefined;
    return formatNumber(value ?? NaN, digitsFor(values));
  };
  // The axis names a lone curve already.
  const isLone = curves.length === 1 && curves[0]?.label === yName;
  const readout = (
    <>
      {isLone && x === undefined ? (
        <Extremes values={values} />
      ) : (
        legend.map((entry, i) => (
          <span key={i} class="plot-key">
            {!isLone && <Swatch {...entry} />}
            {x === undefined ? (
              entry.label
            ) : (
              <Reading name={entry.label} value={valueOf(curves[i], x)} />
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
      caption={props.caption ?? title}
      readout={readout}
      onUnzoom={unzoom}
      onPng={() => {
        if (plot.current && surface)
          savePng(title, plot.current.ctx.canvas, isLone ? [] : legend, surface);
      }}
      onCsv={() => {
        saveCsv(title, props.rows?.() ?? columns(xName, curves));
      }}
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
