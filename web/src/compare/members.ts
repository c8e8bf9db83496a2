/** The jobs of a comparison, and the times and variables that they have in common. */
import { useState } from "preact/hooks";
import { ApiError, requestJson } from "../api/client";
import { isEvaluated, type FrameList, type JobWithSpec } from "../api/types";
import { useEpoch, useJobEvents, useStudyEvents } from "../app/connection";
import type { PlottedJob } from "../plots/section";
import { FRAME_POLL_MS, loadFrameList } from "../plots/slice";
import { useBeat, useLatest, type Latest } from "../plots/useLatest";

export interface Member extends FrameList {
  readonly job: PlottedJob;
}

async function loadMember(id: number, signal: AbortSignal): Promise<Member[]> {
  try {
    // In this order, a job that has ended has all its frames.
    const job = await requestJson<JobWithSpec>(`v1/jobs/${id}`, { signal });
    if (!isEvaluated(job)) throw new Error(`Job ${id} cannot be read by this version.`);
    return [{ job, ...(await loadFrameList(id, signal)) }];
  } catch (error) {
    if (error instanceof ApiError && error.status === 404) return [];
    throw error;
  }
}

/** Kept up to date. `missing` are the ids that no job has. */
export function useMembers(ids: number[]): Latest<{ members: Member[]; missing: number[] }> {
  const [changes, setChanges] = useState(0);
  const [isRunning, setRunning] = useState(false);
  const beat = useBeat(isRunning, 2 * FRAME_POLL_MS);
  useJobEvents((event) => {
    const id = event.kind === "deleted" ? event.id : event.job.id;
    if (event.kind !== "progress" && ids.includes(id)) setChanges((count) => count + 1);
  });
  const latest = useLatest(
    async (signal) => {
      const members = (await Promise.all(ids.map((id) => loadMember(id, signal)))).flat();
      setRunning(members.some(({ job }) => job.state === "running"));
      return { members, missing: ids.filter((id) => !members.some(({ job }) => job.id === id)) };
    },
    [ids, changes, beat, useEpoch()],
  );
  useStudyEvents(({ id, isDeleted }) => {
    const isTouched = ({ job }: Member): boolean =>
      job.study === id && (isDeleted || (job.state !== "succeeded" && job.state !== "running"));
    if (latest.value?.members.some(isTouched)) setChanges((count) => count + 1);
  });
  return latest;
}

export function isSameTime(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b));
}

/** The times at which all have a frame. If that is only the start, those of the first that moved. */
export function matchTimes(members: Member[]): number[] {
  const lists = members.map(({ frames }) => frames.map((frame) => frame.time));
  const leading = lists.find((times) => times.length > 1) ?? [0];
  const shared = leading.filter((time) =>
    lists.every((times) => times.some((other) => isSameTime(time, other))),
  );
  const isCatchingUp = members.some(
    ({ job, frames }) => job.state === "running" && frames.length < 2,
  );
  return shared.length > 1 || isCatchingUp ? shared : leading;
}

/** Every variable of any member, with those that all have first. */
export function matchFields(members: Member[]): string[] {
  const isShared = (name: string): boolean => members.every(({ fields }) => fields.includes(name));
  const all = members.flatMap(({ fields }) => fields);
  return [...new Set([...all.filter(isShared), ...all])];
}
