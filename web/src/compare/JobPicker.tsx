/** The jobs of a comparison, and a search for more. */
import type { ComponentChildren, JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { requestJson } from "../api/client";
import type { Job, JobPage } from "../api/types";
import { href } from "../app/router";
import { useLoad } from "../app/useLoad";

const OFFERED = 6;

interface EntryProps {
  id: number;
  job: Job | undefined;
  /** Says why there is no job. */
  absence?: string;
  children: ComponentChildren;
}

function Entry({ id, job, absence, children }: EntryProps): JSX.Element {
  return (
    <li>
      <span class="muted">#{id}</span>
      <span class="compare-name">
        {job ? <a href={href(`/jobs/${id}`)}>{job.name || `Job ${id}`}</a> : absence}
        {job && job.state !== "succeeded" && <span class="muted"> {job.state}</span>}
      </span>
      {children}
    </li>
  );
}

interface Props {
  ids: number[];
  jobs: Job[];
  missing: number[];
  onChange: (ids: number[]) => void;
}

export function JobPicker({ ids, jobs, missing, onChange }: Props): JSX.Element {
  const [search, setSearch] = useState("");
  const lists = useRef<HTMLElement>(null);
  const limit = OFFERED + ids.length;
  const { value, error } = useLoad(
    (signal) => requestJson<JobPage>("v1/jobs", { query: { q: search.trim(), limit }, signal }),
    [search, limit],
  );
  const offered = value?.jobs.filter(({ id }) => !ids.includes(id)).slice(0, OFFERED);
  const button = (verb: string, id: number, next: number[]): JSX.Element => (
    <button
      type="button"
      class="quiet"
      aria-label={`${verb} job ${id}`}
      onClick={() => {
        // The button is about to go, and would take the keyboard's place in the page with it.
        lists.current?.focus({ preventScroll: true });
        onChange(next);
      }}
    >
      {verb}
    </button>
  );
  return (
    <section ref={lists} class="card compare-picker" aria-label="Jobs" tabIndex={-1}>
      {ids.length > 0 && (
        <>
          <h2>On the plot</h2>
          <ul>
            {ids.map((id) => (
              <Entry
                key={id}
                id={id}
                job={jobs.find((job) => job.id === id)}
                absence={missing.includes(id) ? "There is no such job." : "…"}
              >
                {button(
                  "Remove",
                  id,
                  ids.filter((other) => other !== id),
                )}
              </Entry>
            ))}
          </ul>
        </>
      )}
      <h2>Add a job</h2>
      <input
        type="search"
        aria-label="Search jobs by name"
        placeholder="Search by name"
        value={search}
        onInput={(event) => setSearch(event.currentTarget.value)}
      />
      {error && <p class="notice error">{error}</p>}
      {offered?.length === 0 && (
        <p class="muted">
          {search ? "No other job has that name." : "There is no job to add."}{" "}
          {!search && <a href={href("/new")}>Start one</a>}
        </p>
      )}
      <ul>
        {offered?.map((job) => (
          <Entry key={job.id} id={job.id} job={job}>
            {button("Add", job.id, [...ids, job.id])}
          </Entry>
        ))}
      </ul>
    </section>
  );
}
