/** Draws a field on a plane as a colour map, with its axes and colour bar. */
import { coloursOf, LEVELS } from "./palette";
import { paint } from "./raster";
import { linearScale, type Scale } from "./scale";
import type { MapScene } from "./scene";
import { contextOf, type Surface } from "./surface";
import { labelWidth, makeTicks, ticksAcross, type Ticks } from "./ticks";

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
const NARROW = 400;

export function layOutMap(scene: MapScene, room: number, tallest: number): MapLayout {
  const { view, scale, name, aspect } = scene;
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
    xTicks: ticksAcross(linearScale(view.x), width, scene.xName),
    yTicks: upright(linearScale(view.y), height, scene.yName),
    barTicks: isNarrow ? ticksAcross(scale, bar.width, name) : upright(scale, bar.height, name),
  };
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

function drawBar(
  context: CanvasRenderingContext2D,
  bar: Box,
  ticks: Ticks,
  colours: string[],
): void {
  const isUpright = bar.height > bar.width;
  const gradient = isUpright
    ? context.createLinearGradient(0, bar.top + bar.height, 0, bar.top)
    : context.createLinearGradient(bar.left, 0, bar.left + bar.width, 0);
  colours.forEach((colour, level) => {
    gradient.addColorStop((level + 0.5) / LEVELS, colour);
  });
  if (isUpright) drawAxisBeside(context, bar, ticks, 1);
  else drawAxisBelow(context, bar, ticks);
  context.fillStyle = gradient;
  context.fillRect(bar.left, bar.top, bar.width, bar.height);
}

export function drawMap(
  canvas: HTMLCanvasElement,
  scene: MapScene,
  layout: MapLayout,
  { ratio, theme }: Surface,
): void {
  const device = (length: number): number => Math.round(length * ratio);
  const { map } = layout;
  canvas.width = device(layout.width);
  canvas.height = device(layout.height);
  const context = contextOf(canvas);
  const image = paint(scene, device(map.width), device(map.height));
  context.putImageData(image, device(map.left), device(map.top));
  context.scale(ratio, ratio);
  context.font = theme.font;
  context.textBaseline = "middle";
  context.fillStyle = theme.muted;
  drawAxisBelow(context, map, layout.xTicks);
  drawAxisBeside(context, map, layout.yTicks, -1);
  drawBar(context, layout.bar, layout.barTicks, coloursOf(scene));
}
