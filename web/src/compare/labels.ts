/** Names for a legend, which tell jobs of the same name apart by what differs in their specs. */
import type { JobWithSpec } from "../api/types";

/** A spec's values as text, by their dotted paths. */
type Settings = Map<string, string>;

const NOT_SETTINGS = /^(name|description|tags|priority)$/;
/** These do not change the solution, so they are named only when nothing else differs. */
const MINOR = /^(output|resources)\./;
/** Within these sections a key speaks for itself. */
const UNSAID = /^(scheme\.limiter\.(?!type$)|scheme\.|parameters\.|domain\.|equation\.(?!type$))/;
const MOST_DIFFERENCES = 4;
const LONGEST_VALUE = 32;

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
function shorten(value: string, others: (string | undefined)[]): string {
  if (value.length <= LONGEST_VALUE) return value;
  const unlike = others.filter((other) => other !== undefined && other !== value);
  const first = value.split("").findIndex((c, i) => unlike.some((other) => other?.[i] !== c));
  const start = Math.max(Math.min(first - 8, value.length - LONGEST_VALUE), 0);
  const end = start + LONGEST_VALUE;
  return `${start > 0 ? "…" : ""}${value.slice(start, end)}${end < value.length ? "…" : ""}`;
}

function differences(own: Settings, namesakes: Settings[]): string {
  const all = [...own].filter(([path]) => namesakes.some((other) => differs(path, own, other)));
  const major = all.filter(([path]) => !MINOR.test(path));
  const texts = (major.length > 0 ? major : all).map(([path, value]) => {
    const others = namesakes.map((other) => other.get(path));
    return `${path.replace(UNSAID, "").replace(/\.type$/, "")} ${shorten(value, others)}`;
  });
  const more = texts.length > MOST_DIFFERENCES ? ", …" : "";
  return texts.slice(0, MOST_DIFFERENCES).join(", ") + more;
}

/** The name that all the jobs have, if there is one. */
export function sharedName(jobs: JobWithSpec[]): string | undefined {
  const name = jobs[0]?.name;
  return name && jobs.every((job) => job.name === name) ? name : undefined;
}

/** One for each job, such as "#2 limiter tvb". A name that all share is left to the title. */
export function labelJobs(jobs: JobWithSpec[]): string[] {
  const specs = jobs.map((job) => ({ job, settings: flatten(job.spec) }));
  return specs.map(({ job, settings }) => {
    const namesakes = specs.filter((other) => other.job.name === job.name);
    const what = differences(
      settings,
      namesakes.map((other) => other.settings),
    );
    const name = what && sharedName(jobs) ? "" : job.name;
    return `#${job.id} ${[name, what].filter(Boolean).join(": ")}`.trim();
  });
}
