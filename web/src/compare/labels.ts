/** Names for a legend, which tell jobs of the same name apart by what differs in their specs. */
import type { JobWithSpec } from "../api/types";

export type Specified = Pick<JobWithSpec, "id" | "name" | "spec">;

/** A spec's values as text, by their dotted paths. */
type Settings = Map<string, string>;

const NOT_SETTINGS = /^(name|description|tags|priority)$/;
/** These do not change the solution, so they are named only when nothing else differs. */
const MINOR = /^(output|resources)\./;
/** Within these sections a key speaks for itself. */
const UNSAID = /^(scheme\.limiter\.(?!type$)|scheme\.|parameters\.|domain\.|equation\.(?!type$))/;
const MOST_DIFFERENCES = 4;
const LONGEST_IN_LABEL = 32;
const LONGEST_IN_TABLE = 120;

function flatten(value: unknown, path = "", settings: Settings = new Map()): Settings {
  if (value && typeof value === "object" && !Array.isArray(value)) {
    for (const [key, part] of Object.entries(value)) {
      flatten(part, path ? `${path}.${key}` : key, settings);
    }
  } else if (path === "domain.cells" && Array.isArray(value)) {
    settings.set(path, value.join("×"));
  } else if (!NOT_SETTINGS.test(path)) {
    settings.set(path, typeof value === "string" ? value : JSON.stringify(value));
  }
  return settings;
}

/** A key that only comes with another `type`, as `m` does with TVB, is no difference itself. */
function differs(path: string, own: Settings, other: Settings): boolean {
  const type = path.replace(/[^.]*$/, "type");
  if (path !== type && !other.has(path) && own.get(type) !== other.get(type)) return false;
  return own.get(path) !== other.get(path);
}

/** Of a long value, the part where it departs from the others. */
function shorten(value: string, others: (string | undefined)[], longest: number): string {
  if (value.length <= longest) return value;
  const unlike = others.filter((other) => other !== undefined && other !== value);
  const first = value.split("").findIndex((c, i) => unlike.some((other) => other?.[i] !== c));
  const start = Math.max(Math.min(first - 8, value.length - longest), 0);
  const end = start + longest;
  return `${start > 0 ? "…" : ""}${value.slice(start, end)}${end < value.length ? "…" : ""}`;
}

function differences(own: Settings, namesakes: Settings[]): string {
  const all = [...own].filter(([path]) => namesakes.some((other) => differs(path, own, other)));
  const major = all.filter(([path]) => !MINOR.test(path));
  const texts = (major.length > 0 ? major : all).map(([path, value]) => {
    const others = namesakes.map((other) => other.get(path));
    return `${path.replace(UNSAID, "").replace(/\.type$/, "")} ${shorten(value, others, LONGEST_IN_LABEL)}`;
  });
  const more = texts.length > MOST_DIFFERENCES ? ", …" : "";
  return texts.slice(0, MOST_DIFFERENCES).join(", ") + more;
}

/** Each setting that is not the same in all the jobs, with its value in each that has it. */
export function differingSettings(
  jobs: Specified[],
): { path: string; values: (string | undefined)[] }[] {
  const all = jobs.map((job) => flatten(job.spec));
  return [...new Set(all.flatMap((settings) => [...settings.keys()]))]
    .map((path) => ({ path, values: all.map((settings) => settings.get(path)) }))
    .filter(({ values }) => new Set(values).size > 1)
    .map(({ path, values }) => ({
      path,
      values: values.map((value) => value && shorten(value, values, LONGEST_IN_TABLE)),
    }));
}

/** The name that all the jobs have, if there is one. */
export function sharedName(jobs: Specified[]): string | undefined {
  const name = jobs[0]?.name;
  return name && jobs.every((job) => job.name === name) ? name : undefined;
}

/** For each job, what sets it apart from those of its name, such as "limiter tvb". */
export function distinguish(jobs: Specified[]): string[] {
  const specs = jobs.map(({ name, spec }) => ({ name, settings: flatten(spec) }));
  return specs.map(({ name, settings }) => {
    const namesakes = specs.flatMap((other) => (other.name === name ? [other.settings] : []));
    return differences(settings, namesakes);
  });
}

/** One for each job, such as "#2 limiter tvb". A name that all share is left to the title. */
export function labelJobs(jobs: Specified[]): string[] {
  const marks = distinguish(jobs);
  return jobs.map((job, i) => {
    const name = marks[i] && sharedName(jobs) ? "" : job.name;
    return `#${job.id} ${[name, marks[i]].filter(Boolean).join(": ")}`.trim();
  });
}
