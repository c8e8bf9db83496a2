/** Editing one job, and submitting it. */
import type { EditorView } from "@codemirror/view";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { ApiError, messageOf, requestJson } from "../api/client";
import type { Job } from "../api/types";
import { href, navigate } from "../app/router";
import { useMaySubmit } from "../app/session";
import { ErrorNotice } from "../ui/ErrorNotice";
import { readTable } from "../ui/files";
import { useDrop } from "../ui/useDrop";
import { CopyCurl } from "./CopyCurl";
import { dropDraft, loadDraft, newKey, saveDraft, type Draft } from "./drafts";
import { Settings } from "./form/Settings";
import { goTo, JsonEditor } from "./JsonEditor";
import type { Language } from "./language";
import { markMistakes } from "./marks";
import { Equations } from "./maths/Equations";
import { Mistakes } from "./Mistakes";
import { OpenFile, openFile } from "./OpenFile";
import { Preview } from "./Preview";
import { describeSource } from "./sources";
import { addTable } from "./tables";
import { useReview } from "./useReview";

interface Props {
  language: Language;
  source: string;
  first: Draft;
  /** The source's own text, where that can be had. */
  original?: string;
}

export function Workbench({ language, source, first, original }: Props): JSX.Element {
  const [text, setText] = useState(first.text);
  const [isKept, setKept] = useState(true);
  const [isSending, setSending] = useState(false);
  const [problem, setProblem] = useState<string>();
  const [news, setNews] = useState<string>();
  const draft = useRef(first);
  const view = useRef<EditorView>(null);
  const review = useReview(text);
  const maySubmit = useMaySubmit();

  function change(changed: string): void {
    if (changed === draft.current.text) return;
    draft.current = { text: changed };
    if (changed === original) dropDraft(source);
    else setKept(saveDraft(source, draft.current));
    setText(changed);
    setProblem(undefined);
  }

  async function takeTable(file: File): Promise<void> {
    try {
      const csv = await readTable(file);
      const added = addTable(draft.current.text, language, file.name, csv);
      change(added.text);
      setNews(`${file.name} is now a table. Use it in any formula, as in ${added.name}(x).`);
    } catch (error) {
      setProblem(`${file.name} cannot be made a table. ${messageOf(error)}`);
    }
  }
  useDrop((file) => (/\.json$/i.test(file.name) ? openFile(file, setProblem) : takeTable(file)));

  /** The key is stored first, so that trying again after a lost reply finds the same job. */
  async function submit(): Promise<void> {
    if (isSending || !maySubmit) return;
    const sent = (draft.current = { key: newKey(), ...draft.current });
    const place = location.hash;
    saveDraft(source, sent);
    setSending(true);
    setProblem(undefined);
    try {
      const headers = { "Idempotency-Key": sent.key };
      const job = await requestJson<Job>("v1/jobs", { body: sent.text, headers });
      if (loadDraft(source)?.key === sent.key) dropDraft(source);
      if (location.hash === place) navigate(`/jobs/${job.id}`);
    } catch (error) {
      const isUnknown = error instanceof ApiError && error.status === 0;
      setProblem(
        isUnknown
          ? `${messageOf(error)} Your draft is kept, and running it again will not make a second job.`
          : `The job was not started. ${messageOf(error)}`,
      );
      const [mark] = markMistakes(sent.text, error instanceof ApiError ? error.mistakes : []);
      if (mark && view.current) goTo(view.current, mark);
    }
    setSending(false);
  }

  // The keys work wherever the focus is, which after picking an example is outside this view.
  useLayoutEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      if (document.querySelector("dialog[open]")) return;
      event.preventDefault();
      void submit();
    }
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  });

  return (
    <div class="stack new-job">
      <header class="row">
        <div class="heading">
          <h1>New job</h1>
          <p class="muted">
            From {describeSource(source)}
            {original !== undefined && text !== original && (
              <>
                , with your changes ·{" "}
                <button type="button" class="link" onClick={() => change(original)}>
                  Revert
                </button>
              </>
            )}
          </p>
        </div>
        <a class="button" href={href("/new")}>
          Examples
        </a>
        <OpenFile onError={setProblem} />
        <CopyCurl text={text} />
        <button
          type="button"
          class="primary"
          title="Ctrl+Enter"
          disabled={isSending || !maySubmit}
          onClick={submit}
        >
          Run job
        </button>
      </header>
      {!maySubmit && <p class="notice">Your token may check a job, but not run one.</p>}
      {!isKept && (
        <p class="notice warning">
          This browser cannot store the draft, so a reload would lose it.
        </p>
      )}
      <ErrorNotice text={problem} />
      {news && (
        <p class="notice" role="status">
          {news}
        </p>
      )}
      <div class="workbench">
        <Settings
          text={text}
          language={language}
          marks={review.marks}
          onChange={change}
          onTable={takeTable}
        />
        <section class="card json" aria-label="JSON">
          <h2>The whole job</h2>
          <JsonEditor
            text={text}
            language={language}
            found={review.text === text ? review : undefined}
            view={view}
            onChange={change}
          />
        </section>
        <div class="stack review">
          <Mistakes review={review} onPick={(mark) => view.current && goTo(view.current, mark)} />
          <Preview review={review} />
          {review.valid && <Equations library={language.equations} spec={review.valid.spec} />}
        </div>
      </div>
    </div>
  );
}
