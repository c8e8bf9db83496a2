/** What the screen and paper share in drawing curves. */
import type { Table } from "./export";
import { clamp, countBelow, extent, unitMapping, type Interval } from "./scale";
import type { Curve, LineScene } from "./scene";
import type { Theme } from "./surface";

/** The share of an automatic range that is left free at each end. */
export const LINE_MARGIN = 0.05;
/** Beyond this many heights of the plot, a line to the point looks the same. */
export const FAR = 1e4;

const DASHES = [[], [8, 3], [2, 3]];
const CAP = 3;

export interface Stroke {
  readonly colour: string;
  readonly width: number;
  readonly dash: number[];
}

export function strokeOf(curve: Curve, index: number, { series, text }: Theme): Stroke {
  if (curve.isReference) return { colour: text, width: 1.25, dash: [5, 4] };
  if (curve.isMeasured) return { colour: text, width: 1.25, dash: [] };
  const dash = DASHES[Math.floor(index / series.length) % DASHES.length] ?? [];
  return { colour: series[index % series.length] ?? text, width: 1.75, dash };
}

/** The points in the interval, and `extra` more on each side. */
export function crop(curve: Curve, [lower, upper]: Interval, extra: number): Curve {
  const first = Math.max(countBelow(curve.x, lower) - extra, 0);
  const below = countBelow(curve.x, upper);
  const end = below + (curve.x[below] === upper ? 1 : 0) + extra;
  const [x, y] = [curve.x.subarray(first, end), curve.y.subarray(first, end)];
  return { ...curve, x, y, errors: curve.errors?.subarray(first, end) };
}

/** The extent of the values in view, with their error bars. */
export function extentIn(
  curves: readonly Curve[],
  view: Interval,
  log = false,
): Interval | undefined {
  const heights = ({ y, errors }: Curve): Float64Array[] =>
    errors ? [-1, 0, 1].map((side) => y.map((at, i) => at + side * (errors[i] || 0))) : [y];
  const shown = curves.map((curve) => crop(curve, view, 0));
  return extent(shown.flatMap(heights), log) ?? extent(curves.flatMap(heights), log);
}

/** Whether a curve has so few points in a plot of that width that each gets a dot. */
export function hasDots(curve: Curve, { xScale }: LineScene, width: number): boolean {
  const count = crop(curve, [xScale.lower, xScale.upper], 0).x.length;
  return !curve.isReference && !curve.isMeasured && count * 14 < width;
}

/** SVG paths of a curve, in a plot of that size whose top left corner is the origin. */
export function trace(
  curve: Curve,
  { xScale, yScale }: LineScene,
  width: number,
  height: number,
): Record<"line" | "rings" | "bars", () => string> {
  const { x, y, errors } = crop(curve, [xScale.lower, xScale.upper], 1);
  const [toX, toY] = [unitMapping(xScale), unitMapping(yScale)];
  const left = (i: number): string => (width * toX(x[i] ?? NaN)).toFixed(2);
  const top = (value: number): string => (height * (1 - clamp(toY(value), -FAR, FAR))).toFixed(2);
  const isDrawn = (i: number): boolean => Number.isFinite(toX(x[i] ?? NaN) + toY(y[i] ?? NaN));
  const each = (path: (value: number, i: number) => string) => (): string =>
    Array.from(y, (value, i) => (isDrawn(i) ? path(value, i) : "")).join("");
  function bar(value: number, i: number): string {
    const error = Math.abs(errors?.[i] ?? NaN);
    if (!Number.isFinite(error)) return "";
    const low = yScale.log && value <= error ? String(2 * height) : top(value - error);
    const cap = `m${-CAP} 0h${2 * CAP}m${-CAP} 0`;
    return `M${left(i)} ${low}${cap}V${top(value + error)}${cap}`;
  }
  return {
    line: each((value, i) => `${isDrawn(i - 1) ? "L" : "M"}${left(i)} ${top(value)}`),
    rings: each((value, i) => `M${left(i)} ${top(value)}${RING}`),
    bars: each(bar),
  };
}

/** A ring about the present point of a path. */
export const RING = "m-2.5 0a2.5 2.5 0 0 0 5 0a2.5 2.5 0 0 0 -5 0";

/** A row for every place at which any curve has a point. Measured data is in a file already. */
export function tableOf({ curves, xName }: LineScene): Table {
  const columns = curves
    .filter((curve) => !curve.isMeasured && !curve.isGuide)
    .flatMap(({ label, x, y, errors }) => [
      { label, x, y },
      ...(errors ? [{ label: `error of ${label}`, x, y: errors }] : []),
    ]);
  const places = Float64Array.from(new Set(columns.flatMap(({ x }) => [...x]))).sort();
  const row = (place: number): number[] =>
    columns.map(({ x, y }) => {
      const i = countBelow(x, place);
      return x[i] === place ? (y[i] ?? NaN) : NaN;
    });
  return {
    names: [xName, ...columns.map(({ label }) => label)],
    rows: Array.from(places, (place) => [place, ...row(place)]),
  };
}
