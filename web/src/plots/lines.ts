/** Draws curves with uPlot. It is given places on the unit square and our own ticks, as its scales
 * give up on ranges that are very narrow, large or small. */
import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { crop, FAR, hasDots, strokeOf, trace } from "./curves";
import { clamp, unitMapping, type Interval } from "./scale";
import type { LineScene } from "./scene";
import type { Surface, Theme } from "./surface";
import { labelWidth, makeTicks, ticksAcross, ticksAt, type Ticks } from "./ticks";

/** Places are on the unit interval. */
export interface LineEvents {
  onPoint(place: number | undefined): void;
  onSelect(part: Interval): void;
}

function unitData({ curves, xScale, yScale }: LineScene): uPlot.AlignedData {
  const [toX, toY] = [unitMapping(xScale), unitMapping(yScale)];
  const height = (y: number): number | null =>
    Number.isNaN(toY(y)) ? null : clamp(toY(y), -FAR, FAR);
  return uPlot.join(
    curves
      .filter((curve) => !curve.isMeasured)
      .map((curve): uPlot.AlignedData => {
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

/** uPlot has no error bars, and wants one value at each place, which measurements need not have. */
function drawMarks({ ctx, bbox }: uPlot, scene: LineScene, { ratio, theme }: Surface): void {
  const [width, height] = [bbox.width / ratio, bbox.height / ratio];
  ctx.save();
  ctx.setTransform(ratio, 0, 0, ratio, bbox.left, bbox.top);
  ctx.clip(new Path2D(`M0 0H${width}V${height}H0z`));
  ctx.setLineDash([]);
  ctx.lineWidth = 1.25;
  scene.curves.forEach((curve, i) => {
    const { rings, bars } = trace(curve, scene, width, height);
    ctx.strokeStyle = strokeOf(curve, i, theme).colour;
    ctx.stroke(new Path2D((curve.isMeasured ? rings() : "") + (curve.errors ? bars() : "")));
  });
  ctx.restore();
}

export function drawLines(
  host: HTMLElement,
  scene: LineScene,
  surface: Surface,
  height: number,
  events: LineEvents,
): uPlot {
  const { width, ratio, theme } = surface;
  const guideRoom = scene.curves.some((curve) => curve.isGuide) ? 44 : 0;
  const yTicks = makeTicks(scene.yScale, 2 + height / 100, scene.yName);
  // A floor on the room keeps the plot still while the labels change from frame to frame.
  const left = Math.max(labelWidth(yTicks), 36) + 14;
  const across = width - left - 40;
  const xTicks =
    ticksAt(scene.xMarks ?? [], scene.xScale, across, scene.xName) ??
    ticksAcross(scene.xScale, across, scene.xName);
  const series = scene.curves.flatMap((curve, i): uPlot.Series[] => {
    if (curve.isMeasured) return [];
    const stroke = strokeOf(curve, i, theme);
    const dash = stroke.dash.map((length) => length * ratio);
    const points = { show: hasDots(curve, scene, width), size: 5, fill: stroke.colour };
    return [{ stroke: stroke.colour, width: stroke.width, dash, pxAlign: 0, points }];
  });
  const options: uPlot.Options = {
    width,
    height,
    padding: [10, Math.max(labelWidth(xTicks) / 2 + 2, 12, guideRoom), 0, 0],
    legend: { show: false },
    scales: { x: { time: false, range: [0, 1] }, y: { range: [0, 1] } },
    axes: [axis(xTicks, 24, theme), axis(yTicks, left, theme)],
    series: [{}, ...series],
    cursor: { y: false, points: { show: false }, drag: { setScale: false, dist: 5 } },
    hooks: {
      draw: [
        (plot) => drawMarks(plot, scene, surface),
        (plot) => labelGuides(plot, scene, surface),
      ],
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
