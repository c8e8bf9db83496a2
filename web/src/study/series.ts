/** A study's rows as series, each of which differs only in its mesh, and their errors as curves. */
import type { Norms, Study, StudyRow } from "../api/types";
import { extent } from "../plots/scale";
import type { Curve } from "../plots/scene";
import { shortName, showValue } from "../studies/settings";

export const NORMS: Record<keyof Norms, string> = { l1: "L1", l2: "L2", linf: "L∞" };

export const MOST_CURVES = 12;

/** A guide lies this share of the plot's height below its curve. */
const GUIDE_GAP = 0.04;

export interface Series {
  /** Such as "degree 3". It is empty if only the mesh varies. */
  label: string;
  /** From the coarsest mesh to the finest. */
  rows: StudyRow[];
}

function cellCount(row: StudyRow): number {
  return row.cells.reduce((product, cells) => product * cells, 1);
}

export function seriesOf({ varied, mesh }: Study, rows: StudyRow[]): Series[] {
  const others = varied.filter((pointer) => pointer !== mesh);
  const series = new Map<string, Series>();
  for (const row of rows) {
    const label = others
      .map((pointer) => `${shortName(pointer)} ${showValue(row.values[pointer])}`)
      .join(", ");
    if (!series.has(label)) series.set(label, { label, rows: [] });
    series.get(label)?.rows.push(row);
  }
  for (const { rows } of series.values()) rows.sort((a, b) => cellCount(a) - cellCount(b));
  return [...series.values()];
}

/** The index of the first direction in which the mesh is refined. */
export function refinedAxis(series: Series[]): number {
  const isRefined = (axis: number): boolean =>
    series.some(({ rows }) => rows.some((row) => row.cells[axis] !== rows[0]?.cells[axis]));
  return [0, 1, 2].find(isRefined) ?? 0;
}

/** A row's errors by variable: against `exact`, or without one as estimated from the meshes. */
export function errorsOf({ summary, estimates }: StudyRow): Record<string, Partial<Norms>> {
  return estimates ?? summary?.errors ?? {};
}

export function isEstimated(rows: StudyRow[]): boolean {
  return rows.some((row) => row.estimates);
}

/** The norms in which these rows have errors. */
export function normsOf(rows: StudyRow[]): (keyof Norms)[] {
  return isEstimated(rows) ? ["l1", "l2"] : ["l1", "l2", "linf"];
}

/** Errors over cells. An error of 0 has no place on a log scale. */
export function errorCurve(
  { label, rows }: Series,
  axis: number,
  variable: string,
  norm: keyof Norms,
): Curve {
  const errors = new Map<number, number>();
  for (const row of rows) {
    const error = errorsOf(row)[variable]?.[norm] ?? 0;
    if (error > 0) errors.set(row.cells[axis] ?? 1, error);
  }
  const x = Float64Array.from(errors.keys()).sort();
  return { label: label || variable, x, y: x.map((cells) => errors.get(cells) ?? NaN) };
}

/** A line of the nearest whole order under each curve's last piece, or the lowest of one order. */
export function guidesFor(curves: Curve[]): Curve[] {
  const [least, greatest] = extent(curves.map(({ y }) => y)) ?? [1, 1];
  const drop = (least / greatest) ** GUIDE_GAP;
  const guides = new Map<number, Curve>();
  for (const { x, y } of curves) {
    const [coarse = NaN, fine = NaN] = x.slice(-2);
    const [before = NaN, last = NaN] = y.slice(-2);
    const order = Math.round(Math.log(before / last) / Math.log(fine / coarse));
    const rise = (fine / coarse) ** order;
    const end = drop * Math.min(last, before / rise);
    if (order >= 1 && end < (guides.get(order)?.y[1] ?? Infinity)) {
      guides.set(order, {
        label: `order ${order}`,
        x: Float64Array.of(coarse, fine),
        y: Float64Array.of(end * rise, end),
        isReference: true,
        isGuide: true,
      });
    }
  }
  return [...guides.values()];
}
