/** How a job's name, state and progress are shown, in the list and on its own page. */
import type { JSX } from "preact";
import type { ErrorCode, Job, MemberState } from "../api/types";
import { href } from "../app/router";
import { formatDuration } from "../ui/format";
import "./status.css";

export const FAILURES: Record<ErrorCode, { title: string; advice: string }> = {
  invalid_input: {
    title: "The input is not valid",
    advice: "Clone the job, and correct what the message names.",
  },
  no_admissible_step: {
    title: "The solution could not be continued",
    advice: "The last frame holds the last good state. Look there at the place that is named.",
  },
  wall_time: {
    title: "The wall time ran out",
    advice: "Nothing is lost: the checkpoint holds the run so far.",
  },
  out_of_memory: {
    title: "There was not enough memory",
    advice: "Use fewer cells or a lower degree.",
  },
  storage: {
    title: "The results could not be stored",
    advice: "Resume the job once there is room, or clone it with fewer frames.",
  },
  compiler: {
    title: "The kernel could not be compiled",
    advice: "Nothing is lost. Do on the server what the message says, and resume the job.",
  },
  worker_lost: {
    title: "The solver stopped unexpectedly",
    advice: "Resume the job to go on from its last checkpoint. The log may show the cause.",
  },
};

export function nameOf(job: Job): string {
  return job.name.trim() === "" ? `Job ${job.id}` : job.name;
}

/** It rounds down, so that only a finished job shows 100%. */
export function percentOf(job: Job): string {
  return `${Math.floor(job.progress.fraction * 100)}%`;
}

export function timeLeft(job: Job): string {
  const seconds = job.progress.eta_seconds;
  if (job.waiting !== null) return job.waiting;
  if (job.stalled) return "not reporting";
  if (seconds === null) return "starting";
  return seconds < 1 ? "under 1 s left" : `${formatDuration(seconds)} left`;
}

export function StateLabel({
  job,
}: {
  job: { state: MemberState; stalled?: boolean };
}): JSX.Element {
  const state = job.stalled ? "stalled" : job.state;
  return (
    <span class="job-state" data-state={state}>
      {state}
    </span>
  );
}

export function ProgressBar({ job }: { job: Job }): JSX.Element {
  return (
    <progress
      class="job-progress"
      data-state={job.state}
      aria-label="Progress"
      value={job.progress.fraction}
    />
  );
}

export function Tags({ job }: { job: Job }): JSX.Element {
  return (
    <>
      {job.study != null && (
        <a class="job-tag job-study" href={href(`/studies/${job.study}`)}>
          Study {job.study}
        </a>
      )}
      {job.priority !== 0 && <span class="job-tag">priority {job.priority}</span>}
      {job.tags.map((tag) => (
        <a key={tag} class="job-tag" href={href("/", { tag })} title="Show the jobs with this tag">
          {tag}
        </a>
      ))}
    </>
  );
}
