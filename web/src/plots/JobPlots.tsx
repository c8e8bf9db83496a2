import type { JSX } from "preact";
import { hasEnded, type EvaluatedJob } from "../api/types";
import { nameOf } from "../jobs/status";
import { FilePrefix } from "./export";
import { hasHistory, History } from "./History";
import { FRAME_POLL_MS, loadFrameList } from "./slice";
import { Solution } from "./Solution";
import { useBeat, useLatest } from "./useLatest";

/** Draws its own cards. */
export function JobPlots({ job }: { job: EvaluatedJob }): JSX.Element {
  const beat = useBeat(job.state === "running", FRAME_POLL_MS);
  const {
    value: list,
    error,
    isCurrent,
  } = useLatest((signal) => loadFrameList(job.id, signal), [job.id, job.state, job.attempt, beat]);
  if (!list || list.frames.length === 0) {
    const waiting =
      job.state === "queued"
        ? "The plots appear once the job starts."
        : (job.waiting ?? "Loading…");
    return (
      <section class="card" aria-label="Solution">
        <p class="plot-empty">
          {error ?? (hasEnded(job) && isCurrent ? "This job has no frames to plot." : waiting)}
        </p>
      </section>
    );
  }
  return (
    <FilePrefix.Provider value={`job-${job.id}`}>
      <Solution job={job} list={list} />
      {hasHistory(job, list) && <History title={nameOf(job)} jobs={[job]} />}
    </FilePrefix.Provider>
  );
}
