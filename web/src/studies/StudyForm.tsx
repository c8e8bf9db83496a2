/** Choosing what a study varies, and submitting it. The job itself is passed on untouched. */
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { requestJson } from "../api/client";
import { isObject, mapValues, parseJson } from "../api/json";
import type { Mistake, Study, StudyRequest } from "../api/types";
import { href, navigate, setQuery, useRoute } from "../app/router";
import { useMaySubmit } from "../app/session";
import { newKey } from "../editor/drafts";
import { layOut } from "../editor/edit";
import { useLanguage } from "../editor/language";
import { schemaAt, typesOf } from "../editor/schema";
import { Verdict } from "../editor/Verdict";
import { ErrorNotice } from "../ui/ErrorNotice";
import { useAction } from "../ui/useAction";
import { Cost } from "./Cost";
import { countValues, dotted, escapeKey, readVaried, settingsOf, writeVaried } from "./settings";
import { useCheck } from "./useCheck";

/** The text of each varied setting's values, by its pointer. */
type Axes = Record<string, string>;

const MOST_LINES = 8;

function isAbout({ pointer }: Mistake, setting: string): boolean {
  return `${pointer}/`.startsWith(`/vary/${escapeKey(setting)}/`);
}

/** Such as "scheme.degree". The message names the value. */
function placeOf(mistake: Mistake, vary: StudyRequest["vary"]): string {
  const setting = Object.keys(vary).find((each) => isAbout(mistake, each));
  return dotted(setting ?? mistake.pointer.replace(/^\/job(?=\/)/, ""));
}

interface AxisProps {
  pointer: string;
  text: string;
  isWrong: boolean;
  onChange: (text: string) => void;
  onRemove: () => void;
}

function Axis({ pointer, text, isWrong, onChange, onRemove }: AxisProps): JSX.Element {
  const name = dotted(pointer);
  return (
    <div class="study-axis">
      <label class="field">
        <span>{name}</span>
        <textarea
          aria-label={name}
          rows={Math.min(text.split("\n").length, MOST_LINES)}
          value={text}
          aria-invalid={isWrong}
          autocapitalize="off"
          spellcheck={false}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      </label>
      <button type="button" class="quiet" aria-label={`Remove ${name}`} onClick={onRemove}>
        Remove
      </button>
    </div>
  );
}

/** The select only chooses, since on a closed one each arrow key counts as a change. */
function AddSetting(props: { pointers: string[]; onAdd: (pointer: string) => void }): JSX.Element {
  const [chosen, choose] = useState("");
  const pointer = props.pointers.includes(chosen) ? chosen : props.pointers[0];
  return (
    <div class="row">
      <select
        class="study-add"
        aria-label="Setting to add"
        value={pointer}
        onChange={(event) => choose(event.currentTarget.value)}
      >
        {props.pointers.map((each) => (
          <option key={each} value={each}>
            {dotted(each)}
          </option>
        ))}
      </select>
      <button type="button" disabled={!pointer} onClick={() => pointer && props.onAdd(pointer)}>
        Add
      </button>
    </div>
  );
}

/** What is typed is kept in the URL, so that it is still there after Back or a reload. */
export function StudyForm({ first, origin }: { first: StudyRequest; origin: string }): JSX.Element {
  const { query } = useRoute();
  const name = query.has("name") ? String(parseJson(query.get("name") ?? "") ?? "") : first.name;
  const typed = parseJson(query.get("vary") ?? "");
  const axes: Axes = isObject(typed)
    ? mapValues(typed, String)
    : mapValues(first.vary, writeVaried);
  const setAxes = (changed: Axes): void => setQuery({ vary: JSON.stringify(changed) });
  const maySubmit = useMaySubmit();
  const { busy, error, run } = useAction();
  const schema = useLanguage().value?.schema;
  const settings = useMemo(() => {
    const limiters = typesOf(schemaAt(schema, undefined, ["scheme", "limiter"]));
    const offered = settingsOf(
      first.job,
      limiters.filter((type) => type !== "none"),
    );
    return new Map([...offered, ...Object.entries(mapValues(first.vary, writeVaried))]);
  }, [first, schema]);
  const vary = mapValues(axes, readVaried);
  const isEmpty = Object.keys(vary).length === 0;
  const body = JSON.stringify({ ...first, name: name || undefined, vary });
  const check = useCheck(isEmpty ? undefined : body);
  const isCurrent = check.body === body;
  // Sending the same study again after a lost reply must not make a second one.
  const key = useMemo(newKey, [body]);

  const finding = (mistake: Mistake): JSX.Element => (
    <>
      {mistake.pointer && <code>{placeOf(mistake, vary)}: </code>}
      {mistake.message}
    </>
  );

  async function submit(): Promise<void> {
    const place = location.hash;
    const headers = { "Idempotency-Key": key };
    const study = await requestJson<Study>("v1/studies", { query: { rows: 0 }, body, headers });
    if (location.hash === place) navigate(`/studies/${study.id}`);
  }

  return (
    <div class="stack new-job">
      <header class="row">
        <div class="heading">
          <h1>New study</h1>
          <p class="muted">From {origin}</p>
        </div>
        <a class="button" href={href("/studies/new")}>
          Examples
        </a>
        <button
          type="button"
          class="primary"
          disabled={busy || !maySubmit || isEmpty || (isCurrent && check.mistakes.length > 0)}
          onClick={() => run(submit)}
        >
          Run study
        </button>
      </header>
      {!maySubmit && <p class="notice">Your token may check a study, but not run one.</p>}
      <ErrorNotice text={error} />
      <div class="workbench study-bench">
        <section class="card stack" aria-label="Settings">
          <label class="field">
            <span>Name</span>
            <input
              value={name}
              autocomplete="off"
              onInput={(event) => setQuery({ name: JSON.stringify(event.currentTarget.value) })}
            />
          </label>
          <div>
            <h2>What varies</h2>
            <p class="muted">
              Separate values by commas or lines, or give a range: <code>0 to 4 in 9</code>, or{" "}
              <code>0.01 to 1 in 5 log</code>. Every combination becomes a job.
            </p>
          </div>
          {Object.entries(axes).map(([pointer, text]) => (
            <Axis
              key={pointer}
              pointer={pointer}
              text={text}
              isWrong={check.mistakes.some((mistake) => isAbout(mistake, pointer))}
              onChange={(typed) => setAxes({ ...axes, [pointer]: typed })}
              onRemove={() =>
                setAxes(
                  Object.fromEntries(Object.entries(axes).filter(([other]) => other !== pointer)),
                )
              }
            />
          ))}
          <AddSetting
            pointers={[...settings.keys()].filter((pointer) => !(pointer in axes))}
            onAdd={(pointer) => setAxes({ ...axes, [pointer]: settings.get(pointer) ?? "" })}
          />
        </section>
        <section class="card json" aria-label="Job">
          <h2>The job that is varied</h2>
          <pre tabIndex={0}>{layOut(first.job)}</pre>
        </section>
        <div class="stack review">
          {isEmpty ? (
            <p class="card muted">Add a setting to vary.</p>
          ) : (
            <>
              <Verdict
                isChecked={isCurrent}
                failure={check.failure}
                mistakes={check.mistakes.map(finding)}
                warnings={check.warnings?.map(finding) ?? []}
              />
              <Cost lengths={Object.values(vary).map(countValues)} estimate={check.estimate} />
            </>
          )}
        </div>
      </div>
    </div>
  );
}
