/** One variable of one frame, along a line or on a plane. */
import { request, requestJson, type Query } from "../api/client";
import type { Frame, FrameList, JobWithSpec, Spec } from "../api/types";
import type { Curve } from "./lines";
import type { Cut } from "./MapPlot";
import { formatNumber } from "./ticks";

export interface Slice {
  readonly field: string;
  readonly time: number;
  readonly x: Float64Array;
  readonly y?: Float64Array;
  /** With x varying fastest. */
  readonly values: Float64Array;
  readonly exact?: Float64Array;
  readonly cut?: Cut;
}

/** The first line of a frame in binary. */
type Header = Omit<Frame, "fields" | "exact"> & { exact: string[] };

/** How often a running job is asked for its frames. */
export const FRAME_POLL_MS = 500;

/** More solution points than these are sampled evenly, to keep within what one answer holds. */
const MOST_ALONG_LINE = 200_000;
const MOST_ON_PLANE = 2_000_000;

export function sliceOf(frame: Frame, field: string): Slice {
  const pack = (values: (number | null | (number | null)[])[]): Float64Array =>
    Float64Array.from(values.flat(), (value) => value ?? NaN);
  const exact = frame.exact[field];
  return {
    field,
    time: frame.time,
    x: pack(frame.x),
    y: frame.y && pack(frame.y),
    values: pack(frame.fields[field] ?? []),
    exact: exact && pack(exact),
  };
}

/** The solution points are preferred, since between them a polynomial overshoots at a shock. */
function choosePoints({ domain, scheme }: Spec, cut: Cut | undefined): string {
  const counts = domain.cells
    .filter((_, axis) => "xy"[axis] !== cut?.axis)
    .map((cells) => cells * (scheme.degree + 1));
  const most = counts.length === 1 ? MOST_ALONG_LINE : MOST_ON_PLANE;
  const share = (most / counts.reduce((a, b) => a * b)) ** (1 / counts.length);
  return share >= 1 ? "solution" : counts.map((count) => Math.ceil(count * share)).join();
}

export async function loadSlice(
  job: JobWithSpec,
  index: number,
  field: string,
  cut: Cut | undefined,
  signal: AbortSignal,
): Promise<Slice> {
  const query: Query = { fields: field, points: choosePoints(job.spec, cut) };
  if (cut) query[cut.axis] = cut.at;
  const headers = { Accept: "application/octet-stream" };
  const response = await request(`v1/jobs/${job.id}/frames/${index}`, { query, headers, signal });
  const bytes = await response.arrayBuffer();
  const start = new Uint8Array(bytes).indexOf("\n".charCodeAt(0)) + 1;
  const header: Header = JSON.parse(new TextDecoder().decode(bytes.slice(0, start)));
  const numbers = new Float64Array(bytes, start);
  const count = header.x.length * (header.y?.length ?? 1);
  return {
    field,
    cut,
    time: header.time,
    x: Float64Array.from(header.x),
    y: header.y && Float64Array.from(header.y),
    values: numbers.subarray(0, count),
    exact: header.exact.length > 0 ? numbers.subarray(count) : undefined,
  };
}

export function loadFrameList(id: number, signal: AbortSignal): Promise<FrameList> {
  return requestJson(`v1/jobs/${id}/frames`, { signal });
}

export function axisAlong(cut: Cut | undefined): "x" | "y" {
  return cut?.axis === "x" ? "y" : "x";
}

export function isCutInside({ axis, at }: Cut, { domain }: Spec): boolean {
  const [lower, upper] = domain[axis] ?? [NaN, NaN];
  return at >= lower && at <= upper;
}

/** The solution, and then the exact one if there is any. */
export function curvesOf(slice: Slice, label = slice.field, exactLabel = "exact"): Curve[] {
  const x = slice[axisAlong(slice.cut)] ?? slice.x;
  const solution = { label, x, y: slice.values };
  if (!slice.exact) return [solution];
  return [solution, { label: exactLabel, x, y: slice.exact, isReference: true }];
}

/** Such as "rho along y = 50 at t = 0.5". */
export function describe({ field, time, cut }: Pick<Slice, "field" | "time" | "cut">): string {
  const along = cut ? ` along ${cut.axis} = ${formatNumber(cut.at, 12)}` : "";
  return `${field}${along} at t = ${formatNumber(time)}`;
}
