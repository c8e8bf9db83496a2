/** A 3-D job is plotted as the 2-D job that one plane through it shows. */
import type { Domain, EvaluatedJob } from "../api/types";
import { parseNumber } from "../ui/format";
import { clamp } from "./scale";
import { roundWithin } from "./ticks";

export const AXES = ["x", "y", "z"] as const;
export type Axis = (typeof AXES)[number];

/** The plane on which the coordinate `axis` equals `at`. */
export interface Section {
  readonly axis: Axis;
  readonly at: number;
}

/** With a section, `evaluated` is that of the plane, whose own axes are called x and y. */
export type PlottedJob = EvaluatedJob & { readonly section?: Section };

/** The job's own names for the axes of the plane. */
export function namesOf(section: Section | undefined): Record<"x" | "y", Axis> {
  const [x = "x", y = "y"] = AXES.filter((axis) => axis !== section?.axis);
  return { x, y };
}

/** `slice=z,0.5`, moved into the domain. It is the middle of z unless it is chosen. */
export function readSection(query: URLSearchParams, domain: Domain): Section {
  const [name, place] = (query.get("slice") ?? "").split(",");
  const axis = AXES.find((each) => each === name) ?? "z";
  const range = domain[axis] ?? domain.x;
  const middle = roundWithin((range[0] + range[1]) / 2, range);
  return { axis, at: clamp(parseNumber(place) ?? middle, ...range) };
}

/** A job of fewer dimensions stays as it is. Only probes within half a cell of the plane remain. */
export function sectionOf(job: EvaluatedJob, query: URLSearchParams): PlottedJob {
  const { domain, probes } = job.evaluated;
  if (!domain.z) return job;
  const section = readSection(query, domain);
  const across = AXES.indexOf(section.axis);
  const inPlane = (list: number[]): number[] => list.filter((_, i) => i !== across);
  const [lower, upper] = domain[section.axis] ?? domain.z;
  const reach = (upper - lower) / (domain.cells[across] ?? 1) / 2;
  const near = Object.entries(probes)
    .filter(([, place]) => Math.abs((place[across] ?? NaN) - section.at) <= reach)
    .map(([name, place]) => [name, inPlane(place)]);
  const { x, y } = namesOf(section);
  const plane = { x: domain[x] ?? domain.x, y: domain[y], cells: inPlane(domain.cells) };
  const evaluated = { ...job.evaluated, domain: plane, probes: Object.fromEntries(near) };
  return { ...job, section, evaluated };
}
