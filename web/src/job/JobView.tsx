import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { hasEnded, isEvaluated, type JobWithSpec } from "../api/types";
import { offline } from "../app/connection";
import { href, useTitle } from "../app/router";
import { useMayChange } from "../app/session";
import { useStore } from "../app/store";
import {
  FAILURES,
  nameOf,
  percentOf,
  ProgressBar,
  StateLabel,
  Tags,
  timeLeft,
} from "../jobs/status";
import { JobPlots } from "../plots/JobPlots";
import { Empty } from "../ui/Empty";
import { formatCount, formatMoment, formatNumber } from "../ui/format";
import { Actions } from "./Actions";
import { Files } from "./Files";
import { Labels } from "./Labels";
import { Log, useLog } from "./Log";
import { Spec } from "./Spec";
import { Summary } from "./Summary";
import { useJob } from "./useJob";
import "./job.css";

function Heading({ job }: { job: JobWithSpec }): JSX.Element {
  const cells = job.evaluated?.domain.cells;
  const facts = [
    `Job ${job.id}`,
    cells && `${cells.join(" × ")} cells of degree ${job.spec.scheme?.degree}`,
    `submitted ${formatMoment(job.created_at)}${job.owner === null ? "" : ` by ${job.owner}`}`,
    job.attempt > 1 && `started ${job.attempt} times`,
  ];
  return (
    <div class="job-heading">
      <h1 title={job.spec.description || undefined}>{nameOf(job)}</h1>
      <div class="row">
        <span role="status">
          <StateLabel job={job} />
        </span>
        <span class="muted job-facts">{facts.filter(Boolean).join(" · ")}</span>
        <Tags job={job} />
      </div>
    </div>
  );
}

function Progress({ job }: { job: JobWithSpec }): JSX.Element {
  const { time, steps } = job.progress;
  return (
    <div class="job-advance">
      <ProgressBar job={job} />
      <div class="row muted">
        <span>
          {percentOf(job)} · t = {formatNumber(time, 4)} of{" "}
          {formatNumber(job.evaluated?.time.end, 4)} · {formatCount(steps)} steps
        </span>
        <span class="push">{job.state === "running" ? timeLeft(job) : job.waiting}</span>
      </div>
    </div>
  );
}

function Notices({ job, warnings }: { job: JobWithSpec; warnings: string[] }): JSX.Element {
  return (
    <>
      {job.error && (
        <div class="notice error job-failure" role="alert">
          <h2>{FAILURES[job.error.code].title}</h2>
          <p>{job.error.message}</p>
          <p>{FAILURES[job.error.code].advice}</p>
        </div>
      )}
      {job.stalled && (
        <p class="notice warning">
          The solver has stopped reporting. If it stays silent, the service starts it again from its
          last checkpoint.
        </p>
      )}
      {warnings.map((warning) => (
        <p key={warning} class="notice warning">
          <strong>Warning.</strong> {warning}
        </p>
      ))}
    </>
  );
}

function Details({ job, refresh }: { job: JobWithSpec; refresh: () => void }): JSX.Element {
  const mayChange = useMayChange(job);
  const log = useLog(job);
  // A bar that went away on success would make the plot jump while it is being watched.
  const [showsProgress] = useState(job.state !== "succeeded");
  return (
    <div class="stack">
      <div class="job-top">
        <Heading job={job} />
        <Actions
          kind="job"
          id={job.id}
          owner={job.owner}
          state={job.state}
          wallSeconds={job.evaluated?.wall_seconds ?? null}
        >
          {mayChange && <Labels job={job} onChanged={refresh} />}
          <a class="button" href={href("/new", { from: job.id })}>
            Clone and edit
          </a>
          <a class="button" href={href("/studies/new", { from: job.id })}>
            Make a study
          </a>
        </Actions>
      </div>
      {showsProgress && <Progress job={job} />}
      <Notices job={job} warnings={job.summary?.warnings ?? log.value?.warnings ?? []} />
      {isEvaluated(job) ? (
        <JobPlots job={job} />
      ) : (
        <p class="notice warning">This version cannot read the job, so it has no plots.</p>
      )}
      {job.summary && <Summary summary={job.summary} />}
      <div class="job-records">
        <Log job={job} log={log} />
        <Files job={job} />
      </div>
      <Spec spec={job.spec} />
    </div>
  );
}

export function JobView({ id }: { id: number }): JSX.Element | null {
  const { job, error, refresh } = useJob(id);
  const isOffline = useStore(offline);
  const standing = job && !hasEnded(job) ? `${percentOf(job)} · ` : "";
  useTitle(job ? standing + nameOf(job) : `Job ${id}`);
  if (job) return <Details job={job} refresh={refresh} />;
  if (!error || isOffline) return null;
  return (
    <Empty isWholeView title={`Job ${id} cannot be shown`}>
      <p>{error}</p>
      <a class="button" href={href("/")}>
        Show all jobs
      </a>
    </Empty>
  );
}
