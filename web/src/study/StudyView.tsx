import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { requestJson } from "../api/client";
import { hasEnded, type Study, type StudyWithRows } from "../api/types";
import { offline, useStudyEvents } from "../app/connection";
import type { Loaded } from "../app/useLoad";
import { href, useTitle } from "../app/router";
import { useStore } from "../app/store";
import { useRefresh } from "../app/useRefresh";
import { Actions } from "../job/Actions";
import { StateLabel } from "../jobs/status";
import { FilePrefix } from "../plots/export";
import { countJobs, CountsBar, describeCounts, nameOf } from "../studies/status";
import { Empty } from "../ui/Empty";
import { ErrorNotice } from "../ui/ErrorNotice";
import { formatMoment } from "../ui/format";
import { Results } from "./Results";
import "./study.css";

const PAUSE_MS = 300;
/** The rows come whole, so those of a large study are fetched less often than its counts. */
const PAUSE_MS_PER_ROW = 1;

function useStudy<T extends Study>(id: number, rows: 0 | 1, pauseMs: number): Loaded<T> {
  const [isDeleted, setDeleted] = useState(false);
  const { value, error, refresh } = useRefresh(
    async (signal) =>
      isDeleted ? undefined : requestJson<T>(`v1/studies/${id}`, { query: { rows }, signal }),
    [id, isDeleted],
    pauseMs,
  );
  useStudyEvents((event) => {
    if (event.id === id && event.isDeleted) setDeleted(true);
    else if (event.id === id) refresh();
  });
  return isDeleted ? { error: `Study ${id} has been deleted.` } : { value, error };
}

function Details({ study }: { study: Study }): JSX.Element {
  const { id, owner, state, counts } = study;
  const whole = useStudy<StudyWithRows>(id, 1, PAUSE_MS + PAUSE_MS_PER_ROW * counts.total);
  const isOffline = useStore(offline);
  // A bar that went away on success would make the plots jump while they are being watched.
  const [showsProgress] = useState(state !== "succeeded");
  const submitted = `submitted ${formatMoment(study.created_at)}${owner === null ? "" : ` by ${owner}`}`;
  return (
    <div class="stack">
      <div class="job-top">
        <div class="job-heading">
          <h1>{nameOf(study)}</h1>
          <div class="row">
            <span role="status">
              <StateLabel job={study} />
            </span>
            <span class="muted job-facts">
              Study {id} · {countJobs(counts.total)} · {submitted}
            </span>
          </div>
        </div>
        <Actions kind="study" id={id} owner={owner} state={state}>
          <a class="button" href={href("/studies/new", { study: id })}>
            Clone and edit
          </a>
        </Actions>
      </div>
      {study.description && <p class="muted job-facts">{study.description}</p>}
      {showsProgress && (
        <div class="job-advance">
          <CountsBar study={study} />
          <span class="muted">{describeCounts(study)}</span>
        </div>
      )}
      <ErrorNotice text={!isOffline && whole.error} />
      <FilePrefix.Provider value={`study-${id}`}>
        {whole.value ? <Results study={whole.value} /> : <p class="card plot-empty">Loading…</p>}
      </FilePrefix.Provider>
    </div>
  );
}

function titleOf(study: Study): string {
  const { total, queued, running } = study.counts;
  return (hasEnded(study) ? "" : `${total - queued - running}/${total} · `) + nameOf(study);
}

export function StudyView({ id }: { id: number }): JSX.Element | null {
  const { value: study, error } = useStudy<Study>(id, 0, PAUSE_MS);
  const isOffline = useStore(offline);
  useTitle(study ? titleOf(study) : `Study ${id}`);
  if (study) return <Details study={study} />;
  if (!error || isOffline) return null;
  return (
    <Empty isWholeView title={`Study ${id} cannot be shown`}>
      <p>{error}</p>
      <a class="button" href={href("/studies")}>
        Show all studies
      </a>
    </Empty>
  );
}
