import type { JSX } from "preact";
import { setQuery, useRoute, useTitle } from "../app/router";
import { JobPicker } from "./JobPicker";
import { useMembers } from "./members";
import { Overlay } from "./Overlay";
import "./compare.css";

function readIds(query: URLSearchParams): number[] {
  const ids = (query.get("jobs") ?? "").split(",").map(Number);
  return [...new Set(ids.filter((id) => Number.isSafeInteger(id) && id > 0))];
}

export function Compare(): JSX.Element {
  useTitle("Compare");
  const ids = readIds(useRoute().query);
  const { value, error, isCurrent } = useMembers(ids);
  const members = value?.members.filter(({ job }) => ids.includes(job.id)) ?? [];
  const invitation = "Add jobs to see them on one plot: lines in 1-D, and cuts in 2-D.";
  return (
    <div class="stack">
      <h1>Compare</h1>
      {error && (
        <p class="notice error" role="alert">
          {error}
        </p>
      )}
      <div class="compare">
        {members.length > 0 ? (
          <Overlay members={members} />
        ) : (
          <p class="card plot-empty">{isCurrent || ids.length === 0 ? invitation : "Loading…"}</p>
        )}
        <JobPicker
          ids={ids}
          jobs={members.map(({ job }) => job)}
          missing={value?.missing ?? []}
          onChange={(next) => setQuery({ jobs: next.join() })}
        />
      </div>
    </div>
  );
}
