/** A colour map with zoom, the value under the pointer, the place of a cut, and export. */
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { saveCsv, savePng, type Row } from "./export";
import { Extremes, Figure, Reading } from "./Figure";
import { takeKey } from "./keys";
import { drawMap, layOutMap, type Plane, type Region } from "./map";
import {
  clamp,
  extent,
  fromUnit,
  linearScale,
  magnify,
  nearestIndex,
  unitMapping,
  valueScale,
  within,
  type Interval,
  type RangeChoice,
} from "./scale";
import { useSurface } from "./surface";
import { digitsFor, formatNumber, roundEnds, roundWithin } from "./ticks";
import { useZoom, type Zoomable } from "./useZoom";

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** The line on which the coordinate `axis` equals `at`. */
export interface Cut {
  readonly axis: "x" | "y";
  readonly at: number;
}

interface Props extends Zoomable<Region> {
  /** Names the plot to a screen reader, and in exported files. */
  title: string;
  caption?: ComponentChildren;
  plane: Plane;
  name: string;
  domain: Region;
  range?: RangeChoice | undefined;
  tallest?: number;
  cut?: Cut | undefined;
  onPick?: (point: Point) => void;
}

/** A press that moves fewer pixels than this is a click. */
const LEAST_DRAG = 6;

function* table({ x, y, values }: Plane, name: string): Iterable<Row> {
  yield ["x", "y", name];
  for (const [i, value] of values.entries()) {
    yield [x[i % x.length] ?? NaN, y[Math.floor(i / x.length)] ?? NaN, value];
  }
}

function tidy(a: number, b: number): Interval {
  return roundEnds([Math.min(a, b), Math.max(a, b)]);
}

function percent(part: Interval, place: number): number {
  return 100 * unitMapping(linearScale(part))(place);
}

/** The style that puts an element over the rectangle with those corners. */
function cover(view: Region, a: Point, b: Point): JSX.CSSProperties {
  return {
    left: `${percent(view.x, Math.min(a.x, b.x))}%`,
    right: `${100 - percent(view.x, Math.max(a.x, b.x))}%`,
    bottom: `${percent(view.y, Math.min(a.y, b.y))}%`,
    top: `${100 - percent(view.y, Math.max(a.y, b.y))}%`,
  };
}

function cutStyle(view: Region, { axis, at }: Cut): JSX.CSSProperties {
  const end = (i: 0 | 1): Point => ({ x: view.x[i], y: view.y[i], [axis]: at });
  return cover(view, end(0), end(1));
}

export function MapPlot(props: Props): JSX.Element {
  const { title, plane, name, domain, cut, onPick, tallest = 500 } = props;
  const { min, max, log } = props.range ?? {};
  const host = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const surface = useSurface(host);
  const [zoom, setZoom, unzoom] = useZoom(props);
  const [pointed, setPointed] = useState<Point>();
  const [dragged, setDragged] = useState<Point>();
  const press = useRef<{ point: Point; pixel: Point }>();

  const [x0, x1] = within(zoom?.x, domain.x);
  const [y0, y1] = within(zoom?.y, domain.y);
  const view = useMemo((): Region => ({ x: [x0, x1], y: [y0, y1] }), [x0, x1, y0, y1]);
  const values = useMemo(() => extent([plane.values]), [plane]);
  const scale = useMemo(
    () => valueScale(log ? extent([plane.values], true) : values, { min, max, log }),
    [plane, values, min, max, log],
  );
  const layout = useMemo(
    () => surface && layOutMap(view, scale, name, surface.width, tallest),
    [view, scale, name, surface, tallest],
  );
  useLayoutEffect(() => {
    if (canvas.current && layout && surface) {
      drawMap(canvas.current, plane, view, scale, layout, surface);
    }
  }, [plane, view, scale, layout, surface]);

  const column = nearestIndex(plane.x, pointed?.x ?? (x0 + x1) / 2);
  const row = nearestIndex(plane.y, pointed?.y ?? (y0 + y1) / 2);
  const pointAt = (i: number, j: number): Point => ({
    x: plane.x[clamp(i, 0, plane.x.length - 1)] ?? NaN,
    y: plane.y[clamp(j, 0, plane.y.length - 1)] ?? NaN,
  });
  const nearest = pointAt(column, row);

  const locate = (event: JSX.TargetedPointerEvent<HTMLElement>): Point => {
    const { left, bottom, width, height } = event.currentTarget.getBoundingClientRect();
    return {
      x: fromUnit(linearScale(view.x), clamp((event.clientX - left) / width, 0, 1)),
      y: fromUnit(linearScale(view.y), clamp((bottom - event.clientY) / height, 0, 1)),
    };
  };
  const pick = ({ x, y }: Point): void => {
    onPick?.({ x: roundWithin(x, view.x, 3), y: roundWithin(y, view.y, 3) });
  };
  const endPress = (): void => {
    press.current = undefined;
    setDragged(undefined);
  };
  const onPointerUp = (event: JSX.TargetedPointerEvent<HTMLElement>): void => {
    if (!press.current) return;
    const { point: from, pixel } = press.current;
    const to = locate(event);
    const moves = [event.clientX - pixel.x, event.clientY - pixel.y].map(Math.abs);
    if (Math.min(...moves) >= LEAST_DRAG) setZoom({ x: tidy(from.x, to.x), y: tidy(from.y, to.y) });
    else if (Math.max(...moves) < LEAST_DRAG) pick(to);
    endPress();
  };
  const zoomAbout = (centre: Point, factor: number): void => {
    const x = magnify(view.x, centre.x, factor, domain.x);
    const y = magnify(view.y, centre.y, factor, domain.y);
    setZoom(x === domain.x && y === domain.y ? undefined : { x: tidy(...x), y: tidy(...y) });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const key = takeKey(event);
    if (key?.kind === "pick") pick(nearest);
    if (key?.kind === "zoom") zoomAbout(nearest, key.factor);
    if (key?.kind === "move") {
      const next = pointAt(column + key.right, row + key.up);
      setPointed(next);
      if (next.x < x0 || next.x > x1 || next.y < y0 || next.y > y1) zoomAbout(next, 1);
    }
  };

  const value = plane.values[row * plane.x.length + column] ?? NaN;
  const readout = pointed ? (
    <>
      <Reading name={name} value={formatNumber(value, digitsFor(values))} />
      <Reading name="x" value={formatNumber(nearest.x, digitsFor(view.x))} />
      <Reading name="y" value={formatNumber(nearest.y, digitsFor(view.y))} />
    </>
  ) : (
    <>
      <Extremes values={values} />
      {log && (values?.[0] ?? 1) <= 0 && <span class="plot-note">Values ≤ 0 are grey.</span>}
      {onPick && <span>Drag to zoom, click to cut</span>}
    </>
  );

  return (
    <Figure
      caption={props.caption ?? title}
      readout={readout}
      onUnzoom={unzoom}
      onPng={() => {
        if (canvas.current && surface) savePng(title, canvas.current, [], surface);
      }}
      onCsv={() => {
        saveCsv(title, table(plane, name));
      }}
    >
      <div ref={host} class="plot-area">
        {layout && (
          <div class="plot-sheet" style={{ width: layout.width, height: layout.height }}>
            <canvas ref={canvas} aria-hidden="true" />
            <div
              class="plot-map"
              style={{ ...layout.map }}
              role="application"
              tabIndex={0}
              aria-label={title}
              aria-description="Arrows read values. Plus, minus and 0 zoom. Enter places a cut."
              onKeyDown={onKeyDown}
              onBlur={() => setPointed(undefined)}
              onPointerDown={(event) => {
                if (event.button !== 0) return;
                event.currentTarget.setPointerCapture(event.pointerId);
                const point = locate(event);
                press.current = { point, pixel: { x: event.clientX, y: event.clientY } };
                setPointed(point);
              }}
              onPointerMove={(event) => {
                setPointed(locate(event));
                setDragged(press.current?.point);
              }}
              onPointerUp={onPointerUp}
              onPointerCancel={endPress}
              onPointerLeave={(event) => {
                if (event.pointerType === "mouse") setPointed(undefined);
              }}
            >
              {cut && <div class="plot-cut" style={cutStyle(view, cut)} />}
              {pointed && <div class="plot-point" style={cover(view, nearest, nearest)} />}
              {dragged && pointed && (
                <div class="plot-drag" style={cover(view, dragged, pointed)} />
              )}
            </div>
            <div
              class="plot-bar"
              style={{ ...layout.bar }}
              role="img"
              aria-label={`Colour bar of ${layout.barTicks.title}: ${layout.barTicks.labels.join(", ")}`}
            />
          </div>
        )}
      </div>
    </Figure>
  );
}
