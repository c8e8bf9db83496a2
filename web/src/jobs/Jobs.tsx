/** The list of jobs. Its filters, its page and what is selected are all in the URL. */
import type { JSX } from "preact";
import { STATES } from "../api/types";
import { offline } from "../app/connection";
import { href, listIn, setQuery, useRoute, useTitle } from "../app/router";
import { session, useMaySubmit } from "../app/session";
import { useStore } from "../app/store";
import { useLiveJobs } from "../app/useLiveJobs";
import { Empty } from "../ui/Empty";
import { ErrorNotice } from "../ui/ErrorNotice";
import { Pager } from "../ui/Pager";
import { JobTable } from "./JobTable";
import { isJob, loadFiltered, loadFolded } from "./listing";
import { Selection } from "./Selection";
import "./jobs.css";

const NO_FILTER = { q: "", state: "", tag: "", owner: "", study: "" };

type Filter = typeof NO_FILTER;

function changeFilter(changes: Partial<Filter>): void {
  setQuery({ ...changes, pages: null });
}

function Filters({ filter }: { filter: Filter }): JSX.Element {
  const user = useStore(session)?.name;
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
      {user && (
        <button
          aria-pressed={filter.owner === user}
          onClick={() => changeFilter({ owner: filter.owner === user ? "" : user })}
        >
          Mine
        </button>
      )}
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
  const filter = { ...NO_FILTER };
  for (const key of Object.keys(filter) as (keyof Filter)[]) filter[key] = query.get(key) ?? "";
  const isFiltered = Object.values(filter).some((text) => text.trim());
  const pages = listIn(query, "pages");
  const selected = listIn(query, "selected");
  const asked = { ...filter, q: filter.q.trim(), cursor: pages.at(-1) };
  const {
    value: page,
    error,
    latest,
  } = useLiveJobs({
    load: async (signal) => ({
      ...(await (isFiltered ? loadFiltered(asked, signal) : loadFolded(asked.cursor, signal))),
      narrowed: Object.values(asked).some(Boolean),
    }),
    inputs: Object.values(asked),
    shows: ({ rows }, id) => rows.some((row) => isJob(row) && row.id === id),
    dependsOn: () => true,
    dependsOnStudy: () => true,
  });
  useTitle("Jobs");

  const isBare = page?.rows.length === 0 && !page.narrowed;
  return (
    <div class="stack">
      <div class="row">
        <h1>{filter.study ? `Jobs of study ${filter.study}` : "Jobs"}</h1>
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
      <ErrorNotice text={!isOffline && error} />
      {isBare && <FirstSteps />}
      {page?.rows.length === 0 && page.narrowed && (
        <Empty title="No jobs match">
          <button onClick={() => changeFilter(NO_FILTER)}>Show all jobs</button>
        </Empty>
      )}
      {page && page.rows.length > 0 && (
        <JobTable
          rows={page.rows.map((row) => (isJob(row) ? latest(row) : row))}
          selected={selected}
          onSelect={(ids) => setQuery({ selected: ids.join(",") })}
        />
      )}
      {page && (page.next !== null || pages.length > 0) && <Pager pages={pages} next={page.next} />}
    </div>
  );
}
