/** A scene as an SVG file. All but the colours of a map are vectors, and text stays text. */
import { render, type JSX } from "preact";
import { hasDots, RING, strokeOf, trace, type Stroke } from "../plots/curves";
import type { Box } from "../plots/map";
import { MapMarks } from "../plots/MapMarks";
import { coloursOf } from "../plots/palette";
import { paint } from "../plots/raster";
import { linearScale, unitMapping } from "../plots/scale";
import type { LineScene, MapScene, Scene } from "../plots/scene";
import { contextOf } from "../plots/surface";
import { makeTicks, ticksAcross, ticksAt } from "../plots/ticks";
import { AXIS_BELOW, AxisBelow, AxisBeside, demandRoom, Framed, roomBeside, Text } from "./parts";
import { FAMILY, flow, MM_PER_INCH, PAPER, textWidth, TYPE, unitsPerMm } from "./style";
import type { Size, Words } from "./style";

const MARGIN = 4;
const LINE = 16;
const SWATCH = 26;
const BAR = 12;
const BAR_GAP = 14;
const SHORTEST_BAR = 90;
/** The room above a plot, for half of its highest label. */
const HEADROOM = 7;

interface Props<Kind> {
  scene: Kind;
  words: Words;
  /** What the title leaves of the sheet. */
  room: Box;
}

function pen({ colour, width, dash }: Stroke): JSX.SVGAttributes<SVGPathElement> {
  const dashes = dash.join(" ") || undefined;
  return { fill: "none", stroke: colour, "stroke-width": width, "stroke-dasharray": dashes };
}

function lines({ scene, words, room }: Props<LineScene>): JSX.Element {
  const { curves, xScale, yScale } = scene;
  const entries = curves.map((curve, i) => {
    const label = words.keys[i] ?? "";
    return {
      curve,
      label,
      stroke: strokeOf(curve, i, PAPER),
      width: SWATCH + textWidth(label) + 14,
    };
  });
  const named = entries.filter(({ label }) => label !== "");
  const legend = flow(named, ({ width }) => width, room.width);
  const top = room.top + legend.length * LINE + HEADROOM;
  const height = room.top + room.height - AXIS_BELOW - top;
  const yTicks = makeTicks(yScale, height / 50, words.yName);
  const guides = curves.filter((curve) => curve.isGuide);
  const left = room.left + roomBeside(yTicks);
  const width = room.left + room.width - left - (guides.length > 0 ? 40 : 14);
  demandRoom(width, height);
  const box = { left, top, width, height };
  const xTicks =
    ticksAt(scene.xMarks ?? [], xScale, width, words.xName) ??
    ticksAcross(xScale, 1.3 * width, words.xName);
  const keys = legend.flatMap((row, line) => {
    let x = room.left + (room.width - row.reduce((sum, entry) => sum + entry.width, -14)) / 2;
    return row.map(({ curve, label, stroke, width }) => {
      const place = `translate(${x} ${room.top + (line + 0.5) * LINE})`;
      x += width;
      return (
        <g key={place} transform={place}>
          <path d={curve.isMeasured ? `M11 0${RING}` : "M0 0h22"} {...pen(stroke)} />
          <Text x={SWATCH} y={4} text={label} />
        </g>
      );
    });
  });
  return (
    <>
      {keys}
      <Framed id="plot" box={box}>
        {entries.map(({ curve, stroke }, i) => {
          const { line, rings, bars } = trace(curve, scene, width, height);
          return (
            <g key={i} class="curve" stroke-linejoin="round">
              <path d={curve.isMeasured ? rings() : line()} {...pen(stroke)} />
              {hasDots(curve, scene, width) && <path d={rings()} fill={stroke.colour} />}
              {curve.errors && <path d={bars()} stroke={stroke.colour} />}
            </g>
          );
        })}
      </Framed>
      {guides.map(({ label, x, y }) => {
        const right = unitMapping(xScale)(x.at(-1) ?? NaN);
        const up = unitMapping(yScale)(y.at(-1) ?? NaN);
        const place = { x: left + right * width + 6, y: top + (1 - up) * height + 4 };
        return right <= 1 && up >= 0 && up <= 1 && <Text key={label} {...place} text={label} />;
      })}
      <AxisBelow box={box} ticks={xTicks} />
      <AxisBeside box={box} ticks={yTicks} side={-1} />
    </>
  );
}

function rasterUrl(scene: MapScene, width: number, height: number): string {
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [Math.ceil(width), Math.ceil(height)];
  contextOf(canvas).putImageData(paint(scene, canvas.width, canvas.height), 0, 0);
  return canvas.toDataURL();
}

/** The map keeps its shape, and stands in the middle. `density` is its pixels per unit. */
function map({ scene, words, room }: Props<MapScene>, density: number): JSX.Element {
  const { view, scale, aspect } = scene;
  const tallest = room.height - HEADROOM - AXIS_BELOW;
  const yTicks = (height: number) => makeTicks(linearScale(view.y), height / 50, words.yName);
  const barTicks = (height: number) => makeTicks(scale, height / 40, words.keys[0] ?? "");
  const before = roomBeside(yTicks(tallest));
  const after = BAR_GAP + BAR + roomBeside(barTicks(tallest));
  const widest = room.width - before - after;
  demandRoom(widest, tallest);
  const width = Math.max(Math.min(widest, tallest * aspect), 1);
  const height = Math.max(width / aspect, 1);
  const left = room.left + before + (widest - width) / 2;
  const middle = room.top + HEADROOM + tallest / 2;
  const box = { left, top: middle - height / 2, width, height };
  const length = Math.max(height, Math.min(SHORTEST_BAR, tallest));
  const bar = {
    left: left + width + BAR_GAP,
    top: middle - length / 2,
    width: BAR,
    height: length,
  };
  return (
    <>
      <Framed id="plot" box={box}>
        <image
          href={rasterUrl(scene, width * density, height * density)}
          width={width}
          height={height}
          preserveAspectRatio="none"
        />
        <MapMarks scene={scene} width={width} height={height} />
      </Framed>
      <AxisBelow box={box} ticks={ticksAcross(linearScale(view.x), 1.3 * width, words.xName)} />
      <AxisBeside box={box} ticks={yTicks(height)} side={-1} />
      <linearGradient id="colours" x1="0" y1="1" x2="0" y2="0">
        {coloursOf(scene).map((colour, level, all) => (
          <stop key={level} offset={(level + 0.5) / all.length} stop-color={colour} />
        ))}
      </linearGradient>
      <Framed id="bar" box={bar}>
        <rect width={BAR} height={length} fill="url(#colours)" />
      </Framed>
      <AxisBeside box={bar} ticks={barTicks(length)} side={1} />
    </>
  );
}

/** `dpi` is the resolution of a map's colours. */
export function drawSvg(scene: Scene, words: Words, size: Size, dpi: number): string {
  const [width, height] = [size.width * unitsPerMm(size), size.height * unitsPerMm(size)];
  const inner = width - 2 * MARGIN;
  const title = flow(words.title.split(" ").filter(Boolean), (w) => textWidth(`${w} `), inner);
  const top = MARGIN + title.length * LINE;
  const room = { left: MARGIN, top, width: inner, height: height - top - MARGIN };
  const host = document.createElement("div");
  render(
    <svg
      width={`${size.width}mm`}
      height={`${size.height}mm`}
      viewBox={`0 0 ${width} ${height}`}
      font-family={FAMILY}
      font-size={TYPE}
      stroke-width={0.8}
    >
      <rect width={width} height={height} fill="#ffffff" />
      {title.map((line, i) => (
        <Text
          key={i}
          x={width / 2}
          y={MARGIN + TYPE + i * LINE}
          text-anchor="middle"
          text={line.join(" ")}
        />
      ))}
      {scene.kind === "lines"
        ? lines({ scene, words, room })
        : map({ scene, words, room }, dpi / MM_PER_INCH / unitsPerMm(size))}
    </svg>,
    host,
  );
  return new XMLSerializer().serializeToString(host.firstChild ?? host);
}
