import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { requestJson } from "../api/client";
import type { Example } from "../api/types";
import { href } from "../app/router";
import { useLoad } from "../app/useLoad";
import { Dialog } from "../ui/Dialog";
import { ErrorNotice } from "../ui/ErrorNotice";
import { factsOf, pictureOf, SUBJECT_TITLES, subjectOf } from "./catalogue";
import { draftSources, dropDraft, loadDraft } from "./drafts";
import { OpenFile } from "./OpenFile";
import { find, outline } from "./outline";
import { describeSource } from "./sources";

function Drafts(): JSX.Element | null {
  const [sources, setSources] = useState(draftSources);
  const [doomed, setDoomed] = useState<string>();
  if (sources.length === 0) return null;
  function discard(source: string): void {
    dropDraft(source);
    setSources(draftSources());
  }
  return (
    <section class="stack" aria-label="Drafts">
      <h2>Your drafts</h2>
      <ul class="card drafts">
        {sources.map((source) => (
          <li key={source} class="row">
            <a href={`${href("/new")}?${source}`}>
              {find(outline(loadDraft(source)?.text ?? ""), ["name"])?.text || "Unnamed job"}
            </a>
            <span class="muted">from {describeSource(source)}</span>
            <button type="button" class="quiet push" onClick={() => setDoomed(source)}>
              Discard
            </button>
          </li>
        ))}
      </ul>
      {doomed !== undefined && (
        <Dialog
          title="Discard this draft?"
          verb="Discard"
          danger
          action={() => discard(doomed)}
          onClose={() => setDoomed(undefined)}
        >
          <p>Your draft from {describeSource(doomed)} will be lost.</p>
        </Dialog>
      )}
    </section>
  );
}

function Subject({ title, examples }: { title: string; examples: Example[] }): JSX.Element | null {
  if (examples.length === 0) return null;
  return (
    <section class="stack">
      <h2>{title}</h2>
      <div class="gallery">
        {examples.map(({ name, title, description }) => (
          <a key={name} class="card" href={href("/new", { example: name })}>
            {pictureOf(name) ? (
              <img class="picture" src={pictureOf(name)} alt="" loading="lazy" />
            ) : (
              <span class="picture" />
            )}
            <h3>{title ?? name}</h3>
            <small>{factsOf(name)}</small>
            <p class="muted">{description}</p>
          </a>
        ))}
      </div>
    </section>
  );
}

export function Gallery(): JSX.Element {
  const [problem, setProblem] = useState<string>();
  const { value, error } = useLoad(
    (signal) => requestJson<{ examples: Example[] }>("v1/examples", { signal }),
    [],
  );
  const examples = [...(value?.examples ?? [])].sort((a, b) =>
    (a.title ?? a.name).localeCompare(b.title ?? b.name),
  );
  return (
    <div class="stack new-job">
      <header class="row">
        <div class="heading">
          <h1>New job</h1>
          <p class="muted">Pick an example, change what you like, and run it.</p>
        </div>
        <OpenFile onError={setProblem} />
      </header>
      <ErrorNotice text={problem ?? error} />
      <Drafts />
      {SUBJECT_TITLES.map((title) => (
        <Subject
          key={title}
          title={title}
          examples={examples.filter(({ name }) => subjectOf(name) === title)}
        />
      ))}
    </div>
  );
}
