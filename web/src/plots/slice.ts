/** One variable of one frame, or a formula of them, along a line or on a plane. */
import { request, requestJson, type Query } from "../api/client";
import type { Domain, EvaluatedJob, Frame, FrameList } from "../api/types";
import { extent } from "./scale";
import type { Arrows, Curve, Cut, Plane, Region } from "./scene";
import { AXES, namesOf, type Axis, type PlottedJob, type Section } from "./section";
import { formatNumber } from "./ticks";

/** What is drawn of a frame. */
export interface Subject {
  /** A name, or the text of a formula. */
  readonly field: string;
  readonly isFormula?: boolean;
  readonly cut?: Cut | undefined;
}

export interface Slice extends Subject {
  readonly section?: Section | undefined;
  readonly time: number;
  readonly x: Float64Array;
  readonly y?: Float64Array;
  /** With x varying fastest. */
  readonly values: Float64Array;
  readonly exact?: Float64Array;
}

/** The first line of a frame in binary. */
type Header = Omit<Frame, "fields" | "exact"> & { exact: string[] };

/** How often a running job is asked for its frames. */
export const FRAME_POLL_MS = 500;

/** More solution points than these are sampled evenly, to keep within what one answer holds. */
const MOST_ALONG_LINE = 200_000;
const MOST_ON_PLANE = 2_000_000;
/** The same for each frame of an animation, all of which are held at once. */
export const MOST_IN_STILL = 250_000;
/** The arrows along the longer side of a map. */
const ARROWS = 24;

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

export function planeOf({ x, y, values }: Slice): Plane {
  return { x, y: y ?? Float64Array.of(0), values };
}

/** How many solution points there are along each axis that is not cut. */
export function countPoints({ evaluated, spec }: EvaluatedJob, cut: Cut | undefined): number[] {
  return evaluated.domain.cells
    .filter((_, axis) => "xy"[axis] !== cut?.axis)
    .map((cells) => cells * ((spec.scheme?.degree ?? 3) + 1));
}

/** The counts, made smaller in proportion if they come to more than `most` or one answer's worth. */
export function thinned(counts: number[], most = Infinity): number[] {
  const limit = Math.min(most, counts.length === 1 ? MOST_ALONG_LINE : MOST_ON_PLANE);
  const share = (limit / counts.reduce((a, b) => a * b)) ** (1 / counts.length);
  return share >= 1 ? counts : counts.map((count) => Math.ceil(count * share));
}

/** The solution points are preferred, since between them a polynomial overshoots at a shock. */
export function ownPoints(job: EvaluatedJob, cut: Cut | undefined, most?: number): Query {
  const counts = countPoints(job, cut);
  const fewer = thinned(counts, most);
  return { points: fewer === counts ? "solution" : fewer.join() };
}

/** `grid` has the `points` of the frames route, and may have its `x` and `y`. */
export async function loadSlice(
  job: PlottedJob,
  index: number,
  { field, isFormula, cut }: Subject,
  signal: AbortSignal,
  grid = ownPoints(job, cut),
): Promise<Slice> {
  const { section } = job;
  const names = namesOf(section);
  const query: Query = {
    ...(isFormula ? { fields: "formula", formula: field } : { fields: field }),
    points: grid.points,
    [names.x]: grid.x,
    [names.y]: grid.y,
  };
  if (cut) query[names[cut.axis]] = cut.at;
  if (section) query[section.axis] = section.at;
  const headers = { Accept: "application/octet-stream" };
  const response = await request(`v1/jobs/${job.id}/frames/${index}`, { query, headers, signal });
  const bytes = await response.arrayBuffer();
  const start = new Uint8Array(bytes).indexOf("\n".charCodeAt(0)) + 1;
  const header: Header = JSON.parse(new TextDecoder().decode(bytes.slice(0, start)));
  const [x = [], y] = [header[names.x], header[names.y]];
  const count = x.length * (y?.length ?? 1);
  const block = (i: number): Float64Array => new Float64Array(bytes, start + 8 * count * i, count);
  return {
    field,
    isFormula,
    cut,
    time: header.time,
    section,
    x: Float64Array.from(x),
    y: y && Float64Array.from(y),
    values: block(0),
    exact: header.exact.length > 0 ? block(1) : undefined,
  };
}

/** The names of the velocity's components in the plane, if the fields have them. */
export function velocityIn({ evaluated, section }: PlottedJob): [string, string] | undefined {
  const first = evaluated.fields.find((name) => /^v1(_|$)/.test(name)) ?? "";
  const along = (axis: Axis): string => first.replace("1", String(AXES.indexOf(axis) + 1));
  const { x, y } = namesOf(section);
  return evaluated.fields.includes(along(y)) ? [along(x), along(y)] : undefined;
}

export async function loadArrows(
  job: EvaluatedJob,
  index: number,
  components: [string, string],
  view: Region,
  signal: AbortSignal,
): Promise<Arrows> {
  const spans = [view.x, view.y].map(([lower, upper]) => upper - lower);
  const counts = spans.map((span) => Math.ceil((ARROWS * span) / Math.max(...spans)));
  const grid = { points: counts.join(), x: view.x.join(), y: view.y.join() };
  const load = async (field: string): Promise<Plane> =>
    planeOf(await loadSlice(job, index, { field }, signal, grid));
  const [u, v] = await Promise.all([load(components[0]), load(components[1])]);
  const speeds = u.values.map((along, i) => Math.hypot(along, v.values[i] ?? NaN));
  return { u, v, fastest: extent([speeds])?.[1] ?? 0 };
}

export function loadFrameList(id: number, signal: AbortSignal): Promise<FrameList> {
  return requestJson(`v1/jobs/${id}/frames`, { signal });
}

export function axisAlong(cut: Cut | undefined): "x" | "y" {
  return cut?.axis === "x" ? "y" : "x";
}

export function isCutInside({ axis, at }: Cut, domain: Domain): boolean {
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
export function describe(shown: Pick<Slice, "field" | "time" | "cut" | "section">): string {
  const { field, time, cut, section } = shown;
  const places = [cut && { ...cut, axis: namesOf(section)[cut.axis] }, section].flatMap((place) =>
    place ? `${place.axis} = ${formatNumber(place.at, 12)}` : [],
  );
  const where = places.length > 0 ? ` ${cut ? "along" : "on"} ${places.join(", ")}` : "";
  return `${field}${where} at t = ${formatNumber(time)}`;
}
