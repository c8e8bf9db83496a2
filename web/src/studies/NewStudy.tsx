/** The examples, or a study from what the query names: `?example=NAME`, `?from=JOB` or `?study=ID`. */
import type { JSX } from "preact";
import { requestJson } from "../api/client";
import type { Example, JobPage, JobWithSpec, StudyRequest, StudyWithRows } from "../api/types";
import { href, useRoute, useTitle } from "../app/router";
import { useLoad } from "../app/useLoad";
import { nameOf } from "../jobs/status";
import "../editor/editor.css";
import { ErrorNotice } from "../ui/ErrorNotice";
import { StudyForm } from "./StudyForm";

/** Of these, only the few newest that belong to no study are offered. */
const RECENT_JOBS = 50;
const OFFERED_JOBS = 8;

const SOURCES = {
  example: {
    words: "the example",
    load: (name: string, signal: AbortSignal) =>
      requestJson<StudyRequest>(`v1/study-examples/${name}`, { signal }),
  },
  from: {
    words: "job",
    async load(id: string, signal: AbortSignal): Promise<StudyRequest> {
      const { name, spec } = await requestJson<JobWithSpec>(`v1/jobs/${id}`, { signal });
      return { name, job: { ...spec }, vary: {} };
    },
  },
  study: {
    words: "study",
    async load(id: string, signal: AbortSignal): Promise<StudyRequest> {
      const { name, description, job, vary } = await requestJson<StudyWithRows>(
        `v1/studies/${id}`,
        { signal },
      );
      return { name, description, job, vary };
    },
  },
};

function FromSource({ kind, name }: { kind: keyof typeof SOURCES; name: string }): JSX.Element {
  const { words, load } = SOURCES[kind];
  const { value, error } = useLoad((signal) => load(encodeURIComponent(name), signal), []);
  if (value) return <StudyForm first={value} origin={`${words} ${name}`} />;
  return (
    <div class="stack">
      <h1>New study</h1>
      {error && (
        <p class="notice error" role="alert">
          {error} <a href={href("/studies/new")}>Pick an example</a>
        </p>
      )}
    </div>
  );
}

function Gallery(): JSX.Element {
  const examples = useLoad(
    (signal) => requestJson<{ examples: Example[] }>("v1/study-examples", { signal }),
    [],
  );
  const recent = useLoad(
    (signal) => requestJson<JobPage>("v1/jobs", { query: { limit: RECENT_JOBS }, signal }),
    [],
  );
  const error = examples.error ?? recent.error;
  return (
    <div class="stack new-job">
      <header>
        <h1>New study</h1>
        <p class="muted">Run one job over lists of values, and compare the results.</p>
      </header>
      <ErrorNotice text={error} />
      <section class="stack">
        <h2>From an example</h2>
        <div class="gallery">
          {examples.value?.examples.map(({ name, title, description }) => (
            <a key={name} class="card" href={href("/studies/new", { example: name })}>
              <h3>{title ?? name}</h3>
              <p class="muted">{description}</p>
            </a>
          ))}
        </div>
      </section>
      <section class="stack">
        <h2>From a job</h2>
        <p class="muted">
          Choose “Make a study” on the page of <a href={href("/")}>any job</a>.
        </p>
        <div class="gallery">
          {recent.value?.jobs
            .filter((job) => job.study === null)
            .slice(0, OFFERED_JOBS)
            .map((job) => (
              <a key={job.id} class="card" href={href("/studies/new", { from: job.id })}>
                <h3>{nameOf(job)}</h3>
                <p class="muted">Job {job.id}</p>
              </a>
            ))}
        </div>
      </section>
    </div>
  );
}

export function NewStudy(): JSX.Element {
  useTitle("New study");
  const { query } = useRoute();
  const kind = (["example", "from", "study"] as const).find((each) => query.get(each));
  if (!kind) return <Gallery />;
  const name = query.get(kind) ?? "";
  return <FromSource key={`${kind} ${name}`} kind={kind} name={name} />;
}
