import { useEffect, useRef, useState } from "preact/hooks";
import { requestJson } from "../api/client";
import type { Job, JobWithSpec } from "../api/types";
import { useJobEvents } from "../app/connection";
import { useLoad } from "../app/useLoad";

/** A job that is kept up to date. Give the component a `key` if `id` can change. */
export function useJob(id: number): { job?: JobWithSpec; error?: string } {
  const [live, setLive] = useState<Job>();
  const [deleted, setDeleted] = useState(false);
  const eventCount = useRef(0);
  // A resume can change the spec, which events do not carry.
  const { value, error } = useLoad(
    async (signal) => {
      const before = eventCount.current;
      return { before, job: await requestJson<JobWithSpec>(`v1/jobs/${id}`, { signal }) };
    },
    [id, live?.attempt, live?.state === "queued"],
  );
  // An event that came while the reply was under way may be newer than it.
  useEffect(() => {
    if (value?.before === eventCount.current) setLive(value.job);
  }, [value]);
  useJobEvents((event) => {
    if (event.kind === "deleted") {
      if (event.id === id) setDeleted(true);
    } else if (event.job.id === id) {
      eventCount.current++;
      setLive(event.job);
    }
  });
  if (deleted) return { error: `Job ${id} has been deleted.` };
  return value ? { job: { ...value.job, ...live, spec: value.job.spec }, error } : { error };
}
