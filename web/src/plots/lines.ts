/** Draws curves with uPlot. It is given places on the unit square and our own ticks, as its scales
 * give up on ranges that are very narrow, large or small. */
import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import type { LegendEntry } from "./export";
import { clamp, countBelow, unitMapping, type Interval, type Scale } from "./scale";
import type { Surface, Theme } from "./surface";
import { labelWidth, makeTicks, ticksAcross, ticksAt, type Ticks } from "./ticks";

export interface Curve {
  readonly label: string;
  /** Rising. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** An exact solution, say: drawn thin and dashed, in the colour of the text. */
  readonly isReference?: boolean;
  /** A reference whose label stands at its end, and not in the legend. These come last. */
  readonly isGuide?: boolean;
}

export interface LineScene {
  readonly curves: readonly Curve[];
  readonly xScale: Scale;
  readonly yScale: Scale;
  /** Ticks to use in place of round numbers, where there is room. */
  readonly xMarks?: readonly number[] | undefined;
  readonly xName: string;
  readonly yName: string;
  readonly height: number;
}

/** Places are on the unit interval. */
export interface LineEvents {
  onPoint(place: number | undefined): void;
  onSelect(part: Interval): void;
}

const DASHES = [[], [8, 3], [2, 3]];
/** Beyond this many heights of the plot, a line to the point looks the same. */
const FAR = 1e4;

export function styleCurves(curves: readonly Curve[], theme: Theme): LegendEntry[] {
  const count = theme.series.length;
  return curves.map(({ label, isReference }, i) => ({
    label,
    colour: (isReference ? undefined : theme.series[i % count]) ?? theme.text,
    dash: isReference ? [5, 4] : (DASHES[Math.floor(i / count) % DASHES.length] ?? []),
  }));
}

/** The points in the interval, and `extra` more on each side. */
export function crop(curve: Curve, [lower, upper]: Interval, extra: number): Curve {
  const first = Math.max(countBelow(curve.x, lower) - extra, 0);
  const below = countBelow(curve.x, upper);
  const end = below + (curve.x[below] === upper ? 1 : 0) + extra;
  return { ...curve, x: curve.x.subarray(first, end), y: curve.y.subarray(first, end) };
}

function unitData({ curves, xScale, yScale }: LineScene): uPlot.AlignedData {
  const [toX, toY] = [unitMapping(xScale), unitMapping(yScale)];
  const height = (y: number): number | null =>
    Number.isNaN(toY(y)) ? null : clamp(toY(y), -FAR, FAR);
  return uPlot.join(
    curves.map((curve): uPlot.AlignedData => {
      const { x, y } = crop(curve, [xScale.lower, xScale.upper], 1);
      return [Array.from(x, toX), Array.from(y, height)];
    }),
  );
}

function axis(ticks: Ticks, size: number, theme: Theme): uPlot.Axis {
  return {
    splits: () => ticks.at,
    values: () => ticks.labels,
    space: 1,
    size,
    gap: 3,
    label: ticks.title,
    labelSize: 20,
    font: theme.font,
    labelFont: theme.font,
    stroke: theme.muted,
    grid: { stroke: theme.grid, width: 1 },
    ticks: { stroke: theme.muted, width: 1, size: 4 },
    border: { show: true, stroke: theme.muted, width: 1 },
  };
}

function labelGuides(
  plot: uPlot,
  { curves, xScale, yScale }: LineScene,
  { ratio, theme }: Surface,
): void {
  const { ctx } = plot;
  ctx.save();
  ctx.font = theme.font.replace("12px", `${12 * ratio}px`);
  ctx.fillStyle = theme.text;
  ctx.textAlign = "left";
  ctx.textBaseline = "middle";
  for (const { label, x, y } of curves.filter((curve) => curve.isGuide)) {
    const [right, up] = [
      unitMapping(xScale)(x.at(-1) ?? NaN),
      unitMapping(yScale)(y.at(-1) ?? NaN),
    ];
    if (right >= 0 && right <= 1 && up >= 0 && up <= 1) {
      ctx.fillText(
        label,
        plot.valToPos(right, "x", true) + 6 * ratio,
        plot.valToPos(up, "y", true),
      );
    }
  }
  ctx.restore();
}

export function drawLines(
  host: HTMLElement,
  scene: LineScene,
  surface: Surface,
  events: LineEvents,
): uPlot {
  const { width, ratio, theme } = surface;
  const guideRoom = scene.curves.some((curve) => curve.isGuide) ? 44 : 0;
  const yTicks = makeTicks(scene.yScale, 2 + scene.height / 100, scene.yName);
  // A floor on the room keeps the plot still while the labels change from frame to frame.
  const left = Math.max(labelWidth(yTicks), 36) + 14;
  const across = width - left - 40;
  const xTicks =
    ticksAt(scene.xMarks ?? [], scene.xScale, across, scene.xName) ??
    ticksAcross(scene.xScale, across, scene.xName);
  const series = styleCurves(scene.curves, theme).map(({ colour, dash }, i): uPlot.Series => {
    const curve = scene.curves[i];
    const shown = curve ? crop(curve, [scene.xScale.lower, scene.xScale.upper], 0).x.length : 0;
    return {
      stroke: colour,
      width: curve?.isReference ? 1.25 : 1.75,
      dash: dash.map((length) => length * ratio),
      pxAlign: 0,
      points: { show: !curve?.isReference && shown * 14 < width, size: 5, fill: colour },
    };
  });
  const options: uPlot.Options = {
    width,
    height: scene.height,
    padding: [10, Math.max(labelWidth(xTicks) / 2 + 2, 12, guideRoom), 0, 0],
    legend: { show: false },
    scales: { x: { time: false, range: [0, 1] }, y: { range: [0, 1] } },
    axes: [axis(xTicks, 24, theme), axis(yTicks, left, theme)],
    series: [{}, ...series],
    cursor: { y: false, points: { show: false }, drag: { setScale: false, dist: 5 } },
    hooks: {
      draw: [(plot) => labelGuides(plot, scene, surface)],
      setCursor: [
        (plot) => {
          const at = plot.cursor.left ?? -1;
          if (plot.cursor.event) events.onPoint(at < 0 ? undefined : plot.posToVal(at, "x"));
        },
      ],
      setSelect: [
        (plot) => {
          const { left: from, width: span } = plot.select;
          plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
          if (span > 0)
            events.onSelect([plot.posToVal(from, "x"), plot.posToVal(from + span, "x")]);
        },
      ],
    },
  };
  return new uPlot(options, unitData(scene), host);
}
