import { useMemo, useState } from "preact/hooks";
import { requestJson } from "../api/client";
import type { JobWithSpec } from "../api/types";
import { useJobEvents, useStudyEvents } from "../app/connection";
import { useLiveJobs } from "../app/useLiveJobs";

/** A job that is kept up to date. Give the component a `key` if `id` can change. */
export function useJob(id: number): { job?: JobWithSpec; error?: string; refresh: () => void } {
  const [deleted, setDeleted] = useState(false);
  const { value, error, latest, refresh } = useLiveJobs({
    load: async (signal) =>
      deleted ? undefined : requestJson<JobWithSpec>(`v1/jobs/${id}`, { signal }),
    inputs: [id, deleted],
    shows: (_, other) => other === id,
    // Events do not carry the spec, which a resume can change. Why a job waits depends on others.
    dependsOn: (job, event) =>
      event.kind === "state" && (event.job.id === id || job?.state === "queued"),
    dependsOnStudy: (job, event) =>
      job?.study === event.id && job.state !== "succeeded" && !event.isDeleted,
  });
  useJobEvents((event) => {
    if (event.kind === "deleted" && event.id === id) setDeleted(true);
  });
  useStudyEvents((event) => {
    if (event.isDeleted && event.id === value?.study) setDeleted(true);
  });
  const live = value && latest(value);
  const job = useMemo(() => value && { ...value, ...live }, [value, live]);
  return deleted ? { error: `Job ${id} has been deleted.`, refresh } : { job, error, refresh };
}
