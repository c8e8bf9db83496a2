import type { JSX } from "preact";
import type { Job, Study } from "../api/types";
import { href } from "../app/router";
import { describeCounts, countJobs, nameOf as nameOfStudy } from "../studies/status";
import { formatDuration } from "../ui/format";
import { toggled } from "../ui/toggled";
import { isJob, useDistinctions } from "./listing";
import { ListTable } from "./ListTable";
import { FAILURES, nameOf, percentOf, ProgressBar, Tags, timeLeft } from "./status";

interface Props {
  /** A study stands for all its members. */
  rows: (Job | Study)[];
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

function FoldedStudy({ study }: { study: Study }): JSX.Element {
  return (
    <>
      <a href={href(`/studies/${study.id}`)}>{nameOfStudy(study)}</a>
      <a class="job-tag job-study" href={href("/", { study: study.id })}>
        Study {study.id}: show its {countJobs(study.counts.total - study.counts.deleted)}
      </a>
    </>
  );
}

export function JobTable({ rows, selected, onSelect }: Props): JSX.Element {
  const jobs = rows.filter(isJob);
  const distinctions = useDistinctions(jobs);
  const ids = jobs.map(({ id }) => String(id));
  const others = selected.filter((id) => !ids.includes(id));
  const isAll = ids.length > 0 && ids.every((id) => selected.includes(id));
  return (
    <ListTable
      label="Jobs"
      items={rows}
      idTitle="Job"
      idOf={(row) => (isJob(row) ? row.id : undefined)}
      outcomeTitle="Progress"
      selectAll={
        <input
          type="checkbox"
          aria-label="Select all on this page"
          checked={isAll}
          onChange={() => onSelect(isAll ? others : [...others, ...ids])}
        />
      }
      select={(row) =>
        isJob(row) && (
          <input
            type="checkbox"
            aria-label={`Select job ${row.id}`}
            checked={selected.includes(String(row.id))}
            onChange={() => onSelect(toggled(selected, String(row.id)))}
          />
        )
      }
      name={(row) =>
        isJob(row) ? (
          <>
            <a href={href(`/jobs/${row.id}`)}>{nameOf(row)}</a>
            {distinctions.get(row.id) && <span class="muted">{distinctions.get(row.id)}</span>}
            <Tags job={row} />
          </>
        ) : (
          <FoldedStudy study={row} />
        )
      }
      outcome={(row) => (isJob(row) ? <Outcome job={row} /> : describeCounts(row))}
    />
  );
}
