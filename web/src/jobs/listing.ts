/** A page of the list of jobs, on which a study's members may be folded into one row. */
import { useRef } from "preact/hooks";
import { requestJson, type Query } from "../api/client";
import type { Job, JobPage, JobWithSpec, Study } from "../api/types";
import { useLoad } from "../app/useLoad";
import { distinguish } from "../compare/labels";

const PAGE_SIZE = 25;

export interface Listing {
  rows: (Job | Study)[];
  next: string | null;
}

export function isJob(row: Job | Study): row is Job {
  return "progress" in row;
}

function loadJobs(query: Query, signal: AbortSignal): Promise<JobPage> {
  return requestJson("v1/jobs", { query: { ...query, limit: PAGE_SIZE }, signal });
}

export async function loadFiltered(filter: Query, signal: AbortSignal): Promise<Listing> {
  const { jobs, next } = await loadJobs(filter, signal);
  return { rows: jobs, next };
}

/** A cursor is a job's id, and a study's members have consecutive ids, so they can be leapt over. */
export async function loadFolded(start: string | undefined, signal: AbortSignal): Promise<Listing> {
  const rows: Listing["rows"] = [];
  let folded: { study: Study; newest: number } | undefined;
  for (let cursor = start; ;) {
    const { jobs, next } = await loadJobs({ cursor }, signal);
    for (const job of jobs) {
      if (job.study === folded?.study.id) continue;
      if (rows.length === PAGE_SIZE) return { rows, next: String(job.id) };
      const path = `v1/studies/${job.study}`;
      const study = job.study && (await requestJson<Study>(path, { query: { rows: 0 }, signal }));
      folded = study ? { study, newest: job.id } : undefined;
      rows.push(study || job);
    }
    const members = folded ? folded.study.counts.total - folded.study.counts.deleted : 0;
    const id = Math.min(Number(next), (folded?.newest ?? Infinity) - members);
    if (id < 1) return { rows, next: null };
    if (rows.length === PAGE_SIZE && !folded) return { rows, next };
    cursor = String(id);
  }
}

/** For jobs that share their name with another of these, what sets each apart, by id. */
export function useDistinctions(jobs: Job[]): Map<number, string> {
  const namesakes = jobs.filter(
    (job) => job.study === null && jobs.some((other) => other !== job && other.name === job.name),
  );
  const known = useRef(new Map<number, JobWithSpec["spec"]>()).current;
  const { value } = useLoad(
    async (signal) => {
      const specified = await Promise.all(
        namesakes.map(async ({ id, name }) => {
          const spec =
            known.get(id) ?? (await requestJson<JobWithSpec>(`v1/jobs/${id}`, { signal })).spec;
          known.set(id, spec);
          return { id, name, spec };
        }),
      );
      const marks = distinguish(specified);
      return new Map(specified.map(({ id }, i) => [id, marks[i] ?? ""]));
    },
    [JSON.stringify(namesakes.map(({ id, name }) => [id, name]))],
  );
  return value ?? new Map();
}
