/** The list of jobs. Its filters, its page and what is selected are all in the URL. */
import type { JSX } from "preact";
import { requestJson } from "../api/client";
import { STATES, type JobPage } from "../api/types";
import { offline } from "../app/connection";
import { href, listIn, navigate, setQuery, useRoute, useTitle } from "../app/router";
import { useMaySubmit } from "../app/session";
import { useStore } from "../app/store";
import { useLiveJobs } from "../app/useLiveJobs";
import { Empty } from "../ui/Empty";
import { Pager } from "../ui/Pager";
import { JobTable } from "./JobTable";
import "./jobs.css";

const PAGE_SIZE = 25;

type Filter = Record<"q" | "state" | "tag", string>;

function changeFilter(changes: Partial<Filter>): void {
  setQuery({ ...changes, pages: null });
}

function Filters({ filter }: { filter: Filter }): JSX.Element {
  return (
    <div class="row jobs-filters" role="search">
      <input
        type="search"
        aria-label="Search by name"
        placeholder="Search by name"
        value={filter.q}
        onInput={(event) => changeFilter({ q: event.currentTarget.value })}
      />
      <select
        aria-label="State"
        value={filter.state}
        onChange={(event) => changeFilter({ state: event.currentTarget.value })}
      >
        <option value="">Any state</option>
        {STATES.map((state) => (
          <option key={state} value={state}>
            {state}
          </option>
        ))}
      </select>
      <input
        type="search"
        class="jobs-tag"
        aria-label="Tag"
        placeholder="Tag"
        value={filter.tag}
        onInput={(event) => changeFilter({ tag: event.currentTarget.value })}
      />
    </div>
  );
}

function Selection({ selected }: { selected: string[] }): JSX.Element {
  return (
    <div class="row push jobs-selection">
      {selected.length > 0 && (
        <button class="quiet" onClick={() => setQuery({ selected: null })}>
          Clear selection
        </button>
      )}
      <button
        disabled={selected.length < 2}
        title={selected.length < 2 ? "Select two or more jobs" : undefined}
        onClick={() => navigate("/compare", { jobs: selected.join(",") })}
      >
        {selected.length < 2 ? "Compare selected" : `Compare ${selected.length} jobs`}
      </button>
    </div>
  );
}

function FirstSteps(): JSX.Element {
  const maySubmit = useMaySubmit();
  return (
    <Empty title="No jobs yet">
      <p>
        {maySubmit
          ? "Pick an example, change a number, and watch the solution evolve."
          : "Jobs appear here as soon as someone submits one."}
      </p>
      <a class="button primary" href={href("/new")}>
        Browse the examples
      </a>
    </Empty>
  );
}

export function Jobs(): JSX.Element {
  const { query } = useRoute();
  const maySubmit = useMaySubmit();
  const isOffline = useStore(offline);
  const filter: Filter = {
    q: query.get("q") ?? "",
    state: query.get("state") ?? "",
    tag: query.get("tag") ?? "",
  };
  const pages = listIn(query, "pages");
  const selected = listIn(query, "selected");
  const asked = { ...filter, q: filter.q.trim(), cursor: pages.at(-1) };
  const {
    value: page,
    error,
    latest,
  } = useLiveJobs({
    load: async (signal) => ({
      ...(await requestJson<JobPage>("v1/jobs", { query: { ...asked, limit: PAGE_SIZE }, signal })),
      narrowed: Object.values(asked).some(Boolean),
    }),
    inputs: Object.values(asked),
    shows: ({ jobs }, id) => jobs.some((job) => job.id === id),
    dependsOn: () => true,
    dependsOnStudy: () => true,
  });
  useTitle("Jobs");

  const isBare = page?.jobs.length === 0 && !page.narrowed;
  return (
    <div class="stack">
      <div class="row">
        <h1>Jobs</h1>
        {maySubmit && !isBare && (
          <a class="button primary push" href={href("/new")}>
            New job
          </a>
        )}
      </div>
      {!isBare && (
        <div class="row">
          <Filters filter={filter} />
          <Selection selected={selected} />
        </div>
      )}
      {error && !isOffline && (
        <p class="notice error" role="alert">
          {error}
        </p>
      )}
      {isBare && <FirstSteps />}
      {page?.jobs.length === 0 && page.narrowed && (
        <Empty title="No jobs match">
          <button onClick={() => changeFilter({ q: "", state: "", tag: "" })}>Show all jobs</button>
        </Empty>
      )}
      {page && page.jobs.length > 0 && (
        <JobTable
          jobs={page.jobs.map(latest)}
          selected={selected}
          onSelect={(ids) => setQuery({ selected: ids.join(",") })}
        />
      )}
      {page && (page.next !== null || pages.length > 0) && <Pager pages={pages} next={page.next} />}
    </div>
  );
}
