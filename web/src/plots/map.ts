/** Draws a field on a plane as a true-aspect colour map, with its axes and colour bar. */
import { COLOURS, LEVELS, MISSING_PIXEL, PIXELS } from "./palette";
import {
  clamp,
  countBelow,
  fromUnit,
  linearScale,
  unitMapping,
  type Interval,
  type Scale,
} from "./scale";
import { contextOf, type Surface } from "./surface";
import { labelWidth, makeTicks, ticksAcross, type Ticks } from "./ticks";

export interface Plane {
  /** Rising, but not evenly. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** Row after row, with x varying fastest. */
  readonly values: Float64Array;
}

export interface Region {
  readonly x: Interval;
  readonly y: Interval;
}

/** In CSS pixels. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export interface MapLayout {
  readonly width: number;
  readonly height: number;
  readonly map: Box;
  readonly bar: Box;
  readonly xTicks: Ticks;
  readonly yTicks: Ticks;
  readonly barTicks: Ticks;
}

const TOP = 10;
const AXIS_BELOW = 44;
const TITLE = 24;
const BAR = 14;
const BAR_GAP = 18;
const SHORTEST_BAR = 160;
const THINNEST_MAP = 4;
/** Below this width the colour bar goes under the map. */
const NARROW = 520;

export function layOutMap(
  view: Region,
  scale: Scale,
  name: string,
  room: number,
  tallest: number,
): MapLayout {
  const aspect = (view.x[1] - view.x[0]) / (view.y[1] - view.y[0]);
  const isNarrow = room < NARROW;
  const upright = (of: Scale, height: number, title: string): Ticks =>
    makeTicks(of, height / 56, title);
  // The most ticks have the longest labels. Floors keep the map still from frame to frame.
  const left = TITLE + 10 + Math.max(labelWidth(upright(linearScale(view.y), tallest, "")), 24);
  const barLabels = Math.max(labelWidth(upright(scale, tallest, "")), 60);
  const right = isNarrow ? 20 : BAR_GAP + BAR + 10 + barLabels + TITLE;
  const fitted = Math.min(room - left - right, tallest * aspect);
  const width = Math.max(Math.round(fitted), THINNEST_MAP);
  const height = Math.max(Math.round(fitted / aspect), THINNEST_MAP);
  const map = { left, top: TOP, width, height };
  const below = TOP + height + AXIS_BELOW;
  const bar = isNarrow
    ? { left, top: below + 6, width: Math.max(width, SHORTEST_BAR), height: BAR }
    : {
        left: left + width + BAR_GAP,
        top: TOP,
        width: BAR,
        height: Math.max(height, SHORTEST_BAR),
      };
  return {
    width: left + Math.max(width, isNarrow ? bar.width : 0) + right,
    height: Math.max(below, bar.top + bar.height + (isNarrow ? AXIS_BELOW : TOP)),
    map,
    bar,
    xTicks: ticksAcross(linearScale(view.x), width, "x"),
    yTicks: upright(linearScale(view.y), height, "y"),
    barTicks: isNarrow ? ticksAcross(scale, bar.width, name) : upright(scale, bar.height, name),
  };
}

interface Neighbours {
  readonly first: number;
  readonly second: number;
  readonly weight: number;
}

/** For each pixel along an axis, the points on either side, and the weight of the second. */
function neighbours(places: Float64Array, part: Interval, pixels: number): Neighbours[] {
  const scale = linearScale(part);
  return Array.from({ length: pixels }, (_, pixel) => {
    const place = fromUnit(scale, (pixel + 0.5) / pixels);
    const below = countBelow(places, place);
    const [first, second] = [Math.max(below - 1, 0), Math.min(below, places.length - 1)];
    const [from, to] = [places[first] ?? 0, places[second] ?? 0];
    return { first, second, weight: to > from ? (place - from) / (to - from) : 0 };
  });
}

/** Bilinear interpolation never shows a value beyond those of the points. */
function paint(plane: Plane, view: Region, scale: Scale, width: number, height: number): ImageData {
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const toUnit = unitMapping(scale);
  const columns = neighbours(plane.x, view.x, width);
  const { values } = plane;
  let pixel = 0;
  for (const row of neighbours(plane.y, view.y, height).reverse()) {
    const [below, above] = [row.first * plane.x.length, row.second * plane.x.length];
    for (const { first, second, weight } of columns) {
      const a = values[below + first] ?? NaN;
      const b = values[above + first] ?? NaN;
      const low = a + weight * ((values[below + second] ?? NaN) - a);
      const high = b + weight * ((values[above + second] ?? NaN) - b);
      const level = clamp(toUnit(low + row.weight * (high - low)) * LEVELS, 0, LEVELS - 1);
      pixels[pixel++] = level >= 0 ? (PIXELS[level | 0] ?? 0) : MISSING_PIXEL;
    }
  }
  return image;
}

function drawAxisBelow(context: CanvasRenderingContext2D, box: Box, ticks: Ticks): void {
  const bottom = box.top + box.height;
  context.textAlign = "center";
  ticks.at.forEach((at, i) => {
    const x = box.left + Math.round(at * (box.width - 1));
    context.fillRect(x, bottom, 1, 5);
    context.fillText(ticks.labels[i] ?? "", x, bottom + 15);
  });
  context.fillText(ticks.title, box.left + box.width / 2, bottom + 34);
}

/** `side` is -1 for the left of the box and 1 for its right. */
function drawAxisBeside(
  context: CanvasRenderingContext2D,
  box: Box,
  ticks: Ticks,
  side: -1 | 1,
): void {
  const edge = side < 0 ? box.left : box.left + box.width;
  let previous = Infinity;
  context.textAlign = side < 0 ? "right" : "left";
  ticks.at.forEach((at, i) => {
    const y = box.top + Math.round((1 - at) * (box.height - 1));
    if (previous - y < 13) return;
    previous = y;
    context.fillRect(edge, y, 5 * side, 1);
    context.fillText(ticks.labels[i] ?? "", edge + 8 * side, y + 1);
  });
  context.save();
  context.translate(edge + side * (labelWidth(ticks) + 22), box.top + box.height / 2);
  context.rotate(-Math.PI / 2);
  context.textAlign = "center";
  context.fillText(ticks.title, 0, 0);
  context.restore();
}

function drawBar(context: CanvasRenderingContext2D, bar: Box, ticks: Ticks): void {
  const isUpright = bar.height > bar.width;
  const gradient = isUpright
    ? context.createLinearGradient(0, bar.top + bar.height, 0, bar.top)
    : context.createLinearGradient(bar.left, 0, bar.left + bar.width, 0);
  COLOURS.forEach((colour, level) => {
    gradient.addColorStop((level + 0.5) / LEVELS, colour);
  });
  if (isUpright) drawAxisBeside(context, bar, ticks, 1);
  else drawAxisBelow(context, bar, ticks);
  context.fillStyle = gradient;
  context.fillRect(bar.left, bar.top, bar.width, bar.height);
}

export function drawMap(
  canvas: HTMLCanvasElement,
  plane: Plane,
  view: Region,
  scale: Scale,
  layout: MapLayout,
  { ratio, theme }: Surface,
): void {
  const device = (length: number): number => Math.round(length * ratio);
  const { map } = layout;
  canvas.width = device(layout.width);
  canvas.height = device(layout.height);
  const context = contextOf(canvas);
  const image = paint(plane, view, scale, device(map.width), device(map.height));
  context.putImageData(image, device(map.left), device(map.top));
  context.scale(ratio, ratio);
  context.font = theme.font;
  context.textBaseline = "middle";
  context.fillStyle = theme.muted;
  drawAxisBelow(context, map, layout.xTicks);
  drawAxisBeside(context, map, layout.yTicks, -1);
  drawBar(context, layout.bar, layout.barTicks);
}
