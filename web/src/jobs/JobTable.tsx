import type { JSX } from "preact";
import type { Job } from "../api/types";
import { href } from "../app/router";
import { formatDuration } from "../ui/format";
import { toggled } from "../ui/toggled";
import { ListTable } from "./ListTable";
import { FAILURES, nameOf, percentOf, ProgressBar, Tags, timeLeft } from "./status";

interface Props {
  jobs: Job[];
  selected: string[];
  onSelect: (ids: string[]) => void;
}

function Outcome({ job }: { job: Job }): JSX.Element {
  const warnings = job.summary?.warnings.length ?? 0;
  switch (job.state) {
    case "queued":
      return <>{job.waiting}</>;
    case "running":
      return (
        <div class="jobs-running">
          <ProgressBar job={job} />
          <span>
            {percentOf(job)} · {timeLeft(job)}
          </span>
        </div>
      );
    case "succeeded":
      return (
        <>
          Took {formatDuration(job.summary?.wall_seconds ?? null)}
          {warnings > 0 && (
            <span class="jobs-warnings">
              {" "}
              · {warnings === 1 ? "1 warning" : `${warnings} warnings`}
            </span>
          )}
        </>
      );
    case "failed":
      return <>{job.error && FAILURES[job.error.code].title}</>;
    case "cancelled":
      return <>{job.attempt === 0 ? "Never started" : `Stopped at ${percentOf(job)}`}</>;
  }
}

export function JobTable({ jobs, selected, onSelect }: Props): JSX.Element {
  return (
    <ListTable
      label="Jobs"
      items={jobs}
      idTitle="Job"
      outcomeTitle="Progress"
      select={({ id }) => (
        <input
          type="checkbox"
          aria-label={`Select job ${id}`}
          checked={selected.includes(String(id))}
          onChange={() => onSelect(toggled(selected, String(id)))}
        />
      )}
      name={(job) => (
        <>
          <a href={href(`/jobs/${job.id}`)}>{nameOf(job)}</a>
          <Tags job={job} />
        </>
      )}
      outcome={(job) => <Outcome job={job} />}
    />
  );
}
