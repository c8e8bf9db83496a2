/** What each job of a comparison contributes at one time, and how it differs from the first. */
import type { Query } from "../api/client";
import { hasEnded, type EvaluatedJob } from "../api/types";
import { nearestIndex } from "../plots/scale";
import type { Cut } from "../plots/scene";
import { axisAlong, countPoints, isCutInside, loadSlice, ownPoints, thinned } from "../plots/slice";
import type { Slice, Subject } from "../plots/slice";
import { formatNumber } from "../plots/ticks";
import { labelJobs } from "./labels";
import { isSameTime, type Member } from "./members";

/** Without a cut, 2-D jobs are compared as maps. */
export type Moment = Subject & Pick<Slice, "time" | "section">;

export interface Layer {
  readonly job: EvaluatedJob;
  /** Tells it from the others, with its time if that is not the one asked for. */
  readonly label: string;
  readonly slice: Slice;
}

/** Why a member cannot be drawn, if it cannot. */
export function obstacle(
  member: Member,
  subject: Omit<Moment, "time">,
  isMap: boolean,
): string | undefined {
  const { job, frames, fields } = member;
  const { field, isFormula, cut, section } = subject;
  const { domain } = job.evaluated;
  if (frames.length === 0) return hasEnded(job) ? "has no frames" : "has no frames yet";
  if (!isFormula && !fields.includes(field)) return `has no variable ${field}`;
  if (job.section && job.section.at !== section?.at) return "does not reach the slice";
  if (!job.section && section && section.axis !== "z") return "has no z";
  if (!domain.y) return isMap || cut?.axis === "x" ? "has no y" : undefined;
  return cut && !isCutInside(cut, domain) ? "does not reach the cut" : undefined;
}

export function nearestFrame({ frames }: Member, time: number): number {
  const times = frames.map((frame) => frame.time);
  return nearestIndex(times, time);
}

function cutOf({ job }: Member, { cut }: Subject): Cut | undefined {
  return job.evaluated.domain.y && cut;
}

async function load(member: Member, at: Moment, signal: AbortSignal, grid?: Query): Promise<Slice> {
  const subject = { ...at, cut: cutOf(member, at) };
  return loadSlice(member.job, nearestFrame(member, at.time), subject, signal, grid);
}

export function loadLayers(members: Member[], at: Moment, signal: AbortSignal): Promise<Layer[]> {
  const labels = labelJobs(members.map(({ job }) => job));
  return Promise.all(
    members.map(async (member, i) => {
      const slice = await load(member, at, signal);
      const when = isSameTime(slice.time, at.time) ? "" : ` (t = ${formatNumber(slice.time)})`;
      return { job: member.job, label: `${labels[i]}${when}`, slice };
    }),
  );
}

/** The solution points if the two share them, and otherwise an even grid as fine as the finer. */
function sharedGrid(a: Member, b: Member, at: Moment): Query {
  const meshOf = ({ job: { spec, evaluated } }: Member): string =>
    JSON.stringify([spec.domain, evaluated.domain, spec.scheme?.degree]);
  if (meshOf(a) === meshOf(b)) return ownPoints(a.job, cutOf(a, at));
  const [ours, theirs] = [countPoints(a.job, cutOf(a, at)), countPoints(b.job, cutOf(b, at))];
  const counts = ours.map((count, i) => Math.max(count, theirs[i] ?? 0));
  const grid: Query = { points: thinned(counts).join() };
  for (const axis of counts.length > 1 ? (["x", "y"] as const) : [axisAlong(at.cut)]) {
    const ranges = [a, b].map(({ job }) => job.evaluated.domain[axis] ?? [NaN, NaN]);
    const lower = Math.max(...ranges.map((range) => range[0] ?? NaN));
    const upper = Math.min(...ranges.map((range) => range[1] ?? NaN));
    if (!(lower < upper)) throw new Error(`Jobs ${a.job.id} and ${b.job.id} share no place.`);
    grid[axis] = `${lower},${upper}`;
  }
  return grid;
}

/** Each further member less the first. */
export async function loadDifferences(
  [first, ...others]: Member[],
  at: Moment,
  signal: AbortSignal,
): Promise<Layer[]> {
  if (!first) return [];
  return Promise.all(
    others.map(async (other) => {
      const grid = sharedGrid(first, other, at);
      const [a, b] = await Promise.all([
        load(first, at, signal, grid),
        load(other, at, signal, grid),
      ]);
      const values = b.values.map((value, i) => value - (a.values[i] ?? NaN));
      const label = `#${other.job.id} − #${first.job.id}`;
      return { job: other.job, label, slice: { ...b, values, exact: undefined } };
    }),
  );
}
