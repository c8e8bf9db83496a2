/** The list of studies. */
import type { JSX } from "preact";
import { requestJson } from "../api/client";
import { hasEnded, type Study, type StudyPage } from "../api/types";
import { offline, useStudyEvents } from "../app/connection";
import { href, listIn, useRoute, useTitle } from "../app/router";
import { useMaySubmit } from "../app/session";
import { useStore } from "../app/store";
import { useRefresh } from "../app/useRefresh";
import { ListTable } from "../jobs/ListTable";
import { Empty } from "../ui/Empty";
import { ErrorNotice } from "../ui/ErrorNotice";
import { Pager } from "../ui/Pager";
import { shortName } from "./settings";
import { CountsBar, describeCounts, nameOf } from "./status";

const PAGE_SIZE = 25;
const PAUSE_MS = 300;

function Table({ studies }: { studies: Study[] }): JSX.Element {
  return (
    <ListTable
      label="Studies"
      class="studies-table"
      items={studies}
      idTitle="Study"
      idOf={({ id }) => id}
      outcomeTitle="Jobs"
      name={(study) => (
        <>
          <a href={href(`/studies/${study.id}`)}>{nameOf(study)}</a>
          {study.varied.map((pointer) => (
            <span key={pointer} class="job-tag" title="This setting varies">
              {shortName(pointer)}
            </span>
          ))}
        </>
      )}
      outcome={(study) => (
        <>
          {describeCounts(study)}
          {!hasEnded(study) && <CountsBar study={study} />}
        </>
      )}
    />
  );
}

export function Studies(): JSX.Element {
  useTitle("Studies");
  const maySubmit = useMaySubmit();
  const isOffline = useStore(offline);
  const pages = listIn(useRoute().query, "pages");
  const query = { cursor: pages.at(-1), limit: PAGE_SIZE };
  const {
    value: page,
    error,
    refresh,
  } = useRefresh(
    (signal) => requestJson<StudyPage>("v1/studies", { query, signal }),
    [query.cursor],
    PAUSE_MS,
  );
  useStudyEvents(refresh);
  const isBare = page?.studies.length === 0 && pages.length === 0;
  return (
    <div class="stack">
      <div class="row">
        <h1>Studies</h1>
        {maySubmit && !isBare && (
          <a class="button primary push" href={href("/studies/new")}>
            New study
          </a>
        )}
      </div>
      <ErrorNotice text={!isOffline && error} />
      {isBare && (
        <Empty title="No studies yet">
          <p>
            A study runs one job over lists of values, such as meshes and degrees, and gathers the
            results in a table.
          </p>
          <a class="button primary" href={href("/studies/new")}>
            Browse the examples
          </a>
        </Empty>
      )}
      {page && page.studies.length > 0 && <Table studies={page.studies} />}
      {page && (page.next !== null || pages.length > 0) && <Pager pages={pages} next={page.next} />}
    </div>
  );
}
