import type { JSX } from "preact";
import { setQuery, useRoute, useTitle } from "../app/router";
import { FilePrefix } from "../plots/export";
import { hasHistory, History } from "../plots/History";
import { ErrorNotice } from "../ui/ErrorNotice";
import { JobPicker } from "./JobPicker";
import { labelJobs, sharedName } from "./labels";
import { useMembers } from "./members";
import { Overlay } from "./Overlay";
import { Settings } from "./Settings";

function readIds(query: URLSearchParams): number[] {
  const ids = (query.get("jobs") ?? "").split(",").map(Number);
  return [...new Set(ids.filter((id) => Number.isSafeInteger(id) && id > 0))];
}

export function Compare(): JSX.Element {
  useTitle("Compare");
  const ids = readIds(useRoute().query);
  const { value, error, isCurrent } = useMembers(ids);
  const members = value?.members.filter(({ job }) => ids.includes(job.id)) ?? [];
  const jobs = members.map(({ job }) => job);
  const moved = members.filter((member) => hasHistory(member.job, member)).map(({ job }) => job);
  const invitation = "Add jobs to see them on one plot, or as maps side by side.";
  return (
    <div class="stack">
      <h1>Compare</h1>
      <ErrorNotice text={error} />
      <div class="compare">
        <div class="stack">
          <FilePrefix.Provider value={`jobs-${ids.join("-")}`}>
            {members.length > 0 ? (
              <Overlay members={members} />
            ) : (
              <p class="card plot-empty">
                {isCurrent || ids.length === 0 ? invitation : "Loading…"}
              </p>
            )}
            {jobs.length > 1 && <Settings jobs={jobs} />}
            {moved.length > 0 && (
              <History
                title={sharedName(moved) ?? "Comparison"}
                jobs={moved}
                labels={labelJobs(moved)}
              />
            )}
          </FilePrefix.Provider>
        </div>
        <JobPicker
          ids={ids}
          jobs={jobs}
          missing={value?.missing ?? []}
          onChange={(next) => setQuery({ jobs: next.join() })}
        />
      </div>
    </div>
  );
}
