/** A colour map with zoom, the value under the pointer, the place of a cut, and export. */
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { Extremes, Figure, Reading, type Titled } from "./Figure";
import { takeKey } from "./keys";
import { drawMap, layOutMap } from "./map";
import { MapMarks } from "./MapMarks";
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
import type { Cut, MapScene, Plane, Point, Region } from "./scene";
import { useHeadroom, useSurface } from "./surface";
import { digitsFor, formatNumber, roundEnds, roundWithin } from "./ticks";
import { useZoom, type Zoomable } from "./useZoom";

type Style = Pick<
  MapScene,
  "xName" | "yName" | "mesh" | "aspect" | "palette" | "hasContours" | "arrows" | "probes"
>;

/** Unless it is given an `aspect`, a map has the true shape of what it shows. */
interface Props extends Titled, Zoomable<Region>, Partial<Style> {
  plane: Plane;
  name: string;
  domain: Region;
  range?: RangeChoice | undefined;
  /** The values that an automatic range covers, if they are not just the plane's. */
  among?: Float64Array[];
  tallest?: number;
  cut?: Cut | undefined;
  onPick?: (point: Point) => void;
  /** Says what a click does. */
  hint?: string;
}

/** A press that moves fewer pixels than this is a click. */
const LEAST_DRAG = 6;
/** The height of the axis and the readout. */
export const AROUND_MAP = 82;

function* rowsOf({ x, y, values }: Plane): Iterable<number[]> {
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
  const { title, plane, name, domain, cut, onPick } = props;
  const { xName = "x", yName = "y", mesh } = props;
  const { palette = "automatic", hasContours = false, arrows, probes, among } = props;
  const { min, max, log } = props.range ?? {};
  const host = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const surface = useSurface(host);
  const tallest = Math.min(props.tallest ?? 640, useHeadroom(host) - AROUND_MAP);
  const [zoom, setZoom, unzoom] = useZoom(props);
  const [pointed, setPointed] = useState<Point>();
  const [dragged, setDragged] = useState<Point>();
  const press = useRef<{ point: Point; pixel: Point }>();

  const [x0, x1] = within(zoom?.x, domain.x);
  const [y0, y1] = within(zoom?.y, domain.y);
  const view = useMemo((): Region => ({ x: [x0, x1], y: [y0, y1] }), [x0, x1, y0, y1]);
  const values = useMemo(() => extent([plane.values]), [plane]);
  const aspect = props.aspect ?? (x1 - x0) / (y1 - y0);
  const scene = useMemo((): MapScene => {
    const range = { min, max, log };
    const scale = valueScale(among || log ? extent(among ?? [plane.values], log) : values, range);
    const style = { xName, yName, mesh, aspect, palette, hasContours, arrows, probes };
    return { kind: "map", plane, view, scale, range, name, ...style };
  }, [
    plane,
    among,
    view,
    min,
    max,
    log,
    name,
    xName,
    yName,
    mesh,
    aspect,
    palette,
    hasContours,
    arrows,
    probes,
  ]);
  const layout = useMemo(
    () => surface && layOutMap(scene, surface.width, tallest),
    [scene, surface, tallest],
  );
  useLayoutEffect(() => {
    if (canvas.current && layout && surface) drawMap(canvas.current, scene, layout, surface);
  }, [layout]);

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
      <Reading name={xName} value={formatNumber(nearest.x, digitsFor(view.x))} />
      <Reading name={yName} value={formatNumber(nearest.y, digitsFor(view.y))} />
    </>
  ) : (
    <>
      <Extremes values={values} />
      {log && (values?.[0] ?? 1) <= 0 && <span class="plot-note">Values ≤ 0 are grey.</span>}
      {onPick && !arrows && <span>{props.hint ?? "Drag to zoom, click to cut"}</span>}
      {arrows && <Reading name="longest arrow" value={formatNumber(arrows.fastest, 3)} />}
    </>
  );

  return (
    <Figure
      {...{ title, scene, readout }}
      caption={props.caption}
      frames={props.frames}
      table={() => ({ names: [xName, yName, name], rows: rowsOf(plane) })}
      onUnzoom={unzoom}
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
              aria-description="Arrows read values. Plus, minus and 0 zoom. Enter does what a click does."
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
              <svg class="plot-marks" aria-hidden="true">
                <MapMarks scene={scene} width={layout.map.width} height={layout.map.height} />
              </svg>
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
