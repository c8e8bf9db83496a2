/** The mesh, contours, arrows and probes as SVG, in a map whose top left corner is the origin. */
import { contours } from "d3-contour";
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { RING } from "./curves";
import { resample } from "./raster";
import { linearScale, unitMapping } from "./scale";
import type { Arrows, MapScene } from "./scene";
import { makeTicks } from "./ticks";

interface Props {
  scene: MapScene;
  width: number;
  height: number;
}

const CONTOURS = 12;
/** Contours are traced on a grid with at most this many points along its longer side. */
const CONTOUR_GRID = 400;
/** The share of the range by which a level is raised, to clear a plateau at a round value. */
const NUDGE = 1e-4;
const INK = "#111111";

function locate({ scene: { view }, width, height }: Props, x: number, y: number): [number, number] {
  const [toX, toY] = [unitMapping(linearScale(view.x)), unitMapping(linearScale(view.y))];
  return [width * toX(x), height * (1 - toY(y))];
}

function meshPath(props: Props): string {
  const { x = [], y = [] } = props.scene.mesh ?? {};
  const upright = x.map((face) => `M${locate(props, face, 0)[0].toFixed(1)} 0V${props.height}`);
  const level = y.map((face) => `M0 ${locate(props, 0, face)[1].toFixed(1)}H${props.width}`);
  return [...upright, ...level].join("");
}

function contourPath({ scene, width, height }: Props): string {
  const fineness = Math.min(CONTOUR_GRID / Math.max(width, height), 1);
  const count = (length: number): number => Math.max(Math.round(length * fineness), 2);
  const [columns, rows] = [count(width), count(height)];
  const places = Array.from(resample(scene, columns, rows));
  const tracer = contours().size([columns, rows]);
  // A field at rest would have its rounding errors outlined by the level 0.
  const zero = unitMapping(scene.scale)(0);
  const rings = makeTicks(scene.scale, CONTOURS, "")
    .at.filter((level) => level > 0 && level < 1 && !(Math.abs(level - zero) < NUDGE))
    .flatMap((level) => tracer.contour(places, level + NUDGE).coordinates.flat());
  // A ring closes itself along the edge of the grid, where there is no contour.
  const isInside = ([x = 0, y = 0]: number[] = []): boolean =>
    x > 0 && y > 0 && x < columns && y < rows;
  const step = (point: number[], i: number, ring: number[][]): string => {
    const [x = 0, y = 0] = point;
    const place = `${((x * width) / columns).toFixed(1)} ${((y * height) / rows).toFixed(1)}`;
    return isInside(point) ? (isInside(ring[i - 1]) ? "L" : "M") + place : "";
  };
  return rings.flatMap((ring) => ring.map(step)).join("");
}

function arrowPath(props: Props, { u, v, fastest }: Arrows): string {
  const longest = Math.min(props.width / u.x.length, props.height / u.y.length);
  const arrow = (along: number, i: number): string => {
    const [dx, dy] = [(longest * along) / fastest, (-longest * (v.values[i] ?? NaN)) / fastest];
    if (!(Math.hypot(dx, dy) >= 1)) return "";
    const [column, row] = [i % u.x.length, Math.floor(i / u.x.length)];
    const [x, y] = locate(props, u.x[column] ?? NaN, u.y[row] ?? NaN);
    const at = (ahead: number, aside: number): string =>
      `${(x + ahead * dx - aside * dy).toFixed(1)} ${(y + ahead * dy + aside * dx).toFixed(1)}`;
    return `M${at(-0.45, 0)}L${at(0.45, 0)}M${at(0.15, 0.15)}L${at(0.45, 0)}L${at(0.15, -0.15)}`;
  };
  return Array.from(u.values, arrow).join("");
}

/** Dark with a light edge shows on every colour of the palettes. */
function Outlined({
  name,
  path,
  width,
}: {
  name: string;
  path: string;
  width: number;
}): JSX.Element {
  return (
    <g class={name} fill="none" stroke-linecap="round" stroke-linejoin="round">
      <path d={path} stroke="#ffffff" stroke-opacity={0.6} stroke-width={width + 1.2} />
      <path d={path} stroke={INK} stroke-width={width} />
    </g>
  );
}

export function MapMarks(props: Props): JSX.Element {
  const { scene, width, height } = props;
  const [levels, arrows] = useMemo(
    () => [scene.hasContours && contourPath(props), scene.arrows && arrowPath(props, scene.arrows)],
    [scene, width, height],
  );
  return (
    <>
      {scene.mesh && (
        <path
          class="mesh"
          d={meshPath(props)}
          stroke="#ffffff"
          stroke-opacity={0.5}
          stroke-width={0.6}
        />
      )}
      {levels && <Outlined name="contours" path={levels} width={0.6} />}
      {arrows && <Outlined name="arrows" path={arrows} width={0.9} />}
      {Object.entries(scene.probes ?? {}).map(([name, [along = NaN, up = NaN]]) => {
        const [x, y] = locate(props, along, up);
        const isRight = x > width / 2;
        const label = { x: x + (isRight ? -7 : 7), y: y + (y < 12 ? 12 : y > height - 8 ? -4 : 4) };
        return (
          <g key={name} class="probe" font-size={12} text-anchor={isRight ? "end" : "start"}>
            <path d={`M${x} ${y}${RING}`} fill="#ffffff" stroke={INK} />
            <text {...label} fill={INK} stroke="#ffffff" stroke-width={3} paint-order="stroke">
              {name}
            </text>
          </g>
        );
      })}
    </>
  );
}
