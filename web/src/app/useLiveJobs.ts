import { useRef, useState } from "preact/hooks";
import type { Job } from "../api/types";
import { useJobEvents, useStudyEvents, type JobEvent, type StudyEvent } from "./connection";
import type { Loaded } from "./useLoad";
import { useRefresh } from "./useRefresh";

const PAUSE_MS = 300;

interface Watch<T> {
  load: (signal: AbortSignal) => Promise<T>;
  inputs: unknown[];
  /** Whether events about this job are worth keeping. */
  shows: (loaded: T, id: number) => boolean;
  /** Whether a change of state or a deletion calls for a new load. */
  dependsOn: (loaded: T, event: JobEvent) => boolean;
  dependsOnStudy: (loaded: T, event: StudyEvent) => boolean;
}

/** Loads something that holds jobs. `latest` brings one of those up to date from the events. */
export function useLiveJobs<T>(
  watch: Watch<T>,
): Loaded<T> & { latest: (job: Job) => Job; refresh: () => void } {
  const news = useRef(new Map<number, { job: Job; serial: number }>()).current;
  const serial = useRef(0);
  const [, redraw] = useState(0);
  const { value, error, refresh } = useRefresh(
    async (signal) => ({ asOf: serial.current, loaded: await watch.load(signal) }),
    watch.inputs,
    PAUSE_MS,
  );
  useJobEvents((event) => {
    if (event.kind !== "progress" && (!value || watch.dependsOn(value.loaded, event))) refresh();
    if (event.kind !== "deleted" && value && watch.shows(value.loaded, event.job.id)) {
      news.set(event.job.id, { job: event.job, serial: ++serial.current });
      redraw(serial.current);
    }
  });
  useStudyEvents((event) => {
    if (!value || watch.dependsOnStudy(value.loaded, event)) refresh();
  });
  // An event that came while the reply was under way may be newer than it, so only earlier ones go.
  for (const [id, item] of news) {
    if (value && item.serial <= value.asOf) news.delete(id);
  }
  return { value: value?.loaded, error, refresh, latest: (job) => news.get(job.id)?.job ?? job };
}
