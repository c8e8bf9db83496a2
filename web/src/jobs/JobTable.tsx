import type { JSX } from "preact";
import type { Job } from "../api/types";
import { href } from "../app/router";
import { formatDuration, formatMoment } from "../ui/format";
import { FAILURES, nameOf, percentOf, ProgressBar, StateLabel, Tags, timeLeft } from "./status";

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
  const hasOwners = jobs.some((job) => job.owner !== null);
  function toggle(id: string): void {
    onSelect(selected.includes(id) ? selected.filter((other) => other !== id) : [...selected, id]);
  }
  return (
    <div class="card jobs-table">
      <table aria-label="Jobs">
        <thead>
          <tr>
            <th scope="col" class="jobs-select">
              <span class="visually-hidden">Select</span>
            </th>
            <th scope="col" class="jobs-id">
              Job
            </th>
            <th scope="col">Name</th>
            <th scope="col" class="jobs-state">
              State
            </th>
            <th scope="col" class="jobs-outcome">
              Progress
            </th>
            {hasOwners && (
              <th scope="col" class="jobs-owner">
                Owner
              </th>
            )}
            <th scope="col" class="jobs-moment number">
              Submitted
            </th>
          </tr>
        </thead>
        <tbody>
          {jobs.map((job) => (
            <tr key={job.id}>
              <td class="jobs-select">
                <input
                  type="checkbox"
                  aria-label={`Select job ${job.id}`}
                  checked={selected.includes(String(job.id))}
                  onChange={() => toggle(String(job.id))}
                />
              </td>
              <td class="jobs-id muted">{job.id}</td>
              <td class="jobs-name">
                <div class="row">
                  <a href={href(`/jobs/${job.id}`)}>{nameOf(job)}</a>
                  <Tags job={job} />
                </div>
              </td>
              <td class="jobs-state">
                <StateLabel job={job} />
              </td>
              <td class="jobs-outcome muted">
                <Outcome job={job} />
              </td>
              {hasOwners && <td class="jobs-owner muted">{job.owner}</td>}
              <td class="jobs-moment number muted">
                <time dateTime={job.created_at} title={job.created_at}>
                  {formatMoment(job.created_at)}
                </time>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
