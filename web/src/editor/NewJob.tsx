/** The gallery, or the job that the query names: `?example=NAME`, `?from=ID`, and so on. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { href, useRoute, useTitle } from "../app/router";
import { useLoad } from "../app/useLoad";
import { ErrorNotice } from "../ui/ErrorNotice";
import { loadDraft } from "./drafts";
import "./editor.css";
import { Gallery } from "./Gallery";
import { useLanguage } from "./language";
import { loadSource, SOURCE_KINDS, sourceOf } from "./sources";
import { Workbench } from "./Workbench";

/** A draft opens at once, and also when its source is gone. */
function FromSource({ source }: { source: string }): JSX.Element {
  const [draft] = useState(() => loadDraft(source));
  const { value: original, error } = useLoad((signal) => loadSource(source, signal), [source]);
  const first = draft ?? (original === undefined ? undefined : { text: original });
  const { value: language, error: languageError } = useLanguage();
  if (first && language)
    return <Workbench language={language} source={source} first={first} original={original} />;
  return (
    <div class="stack new-job">
      <h1>New job</h1>
      <ErrorNotice text={!error && languageError} />
      {error && (
        <p class="notice error" role="alert">
          {error} <a href={href("/new")}>Pick an example</a>
        </p>
      )}
    </div>
  );
}

export function NewJob(): JSX.Element {
  useTitle("New job");
  const { query } = useRoute();
  const kind = SOURCE_KINDS.find((each) => query.get(each));
  if (!kind) return <Gallery />;
  const source = sourceOf(kind, query.get(kind) ?? "");
  return <FromSource key={source} source={source} />;
}
