/** Choosing what a study varies, and submitting it. The job itself is passed on untouched. */
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { requestJson } from "../api/client";
import type { Mistake, Study, StudyRequest } from "../api/types";
import { href, navigate } from "../app/router";
import { useMaySubmit } from "../app/session";
import { newKey } from "../editor/drafts";
import { layOut } from "../editor/edit";
import { formatBytes, formatCount } from "../ui/format";
import { useAction } from "../ui/useAction";
import { dotted, escapeKey, readValues, settingsOf, writeValues } from "./settings";
import { countJobs } from "./status";
import { useCheck, type Check } from "./useCheck";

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

interface VerdictProps {
  vary: StudyRequest["vary"];
  check: Check;
  isCurrent: boolean;
}

function Verdict({
  vary,
  check: { estimate, mistakes, failure },
  isCurrent,
}: VerdictProps): JSX.Element {
  const lengths = Object.values(vary).map((values) => values.length);
  const count = lengths.reduce((product, length) => product * length, 1);
  if (lengths.length === 0) return <p class="card muted">Add a setting to vary.</p>;
  function verdict(): string {
    if (!isCurrent) return "Checking…";
    if (failure !== undefined) return `Not checked. ${failure}`;
    return mistakes.length === 1 ? "1 mistake" : `${mistakes.length || "No"} mistakes`;
  }
  return (
    <div class="stack">
      <div class={mistakes.length > 0 ? "card mistakes some" : "card mistakes"}>
        <p role="status">{verdict()}</p>
        <ul class="study-mistakes" aria-label="Mistakes" hidden={mistakes.length === 0}>
          {mistakes.map((mistake, i) => (
            <li key={i}>
              {mistake.pointer && <code>{placeOf(mistake, vary)}: </code>}
              {mistake.message}
            </li>
          ))}
        </ul>
      </div>
      <section class="card stack" aria-label="Size">
        <div class="row">
          <h2>{countJobs(count)}</h2>
          {lengths.length > 1 && <span class="muted">{lengths.join(" × ")} values</span>}
        </div>
        {estimate && (
          <dl class="cost">
            <div>
              <dt>Steps in all</dt>
              <dd>{formatCount(estimate.steps)}</dd>
            </div>
            <div>
              <dt>Output in all</dt>
              <dd>{formatBytes(estimate.output_bytes)}</dd>
            </div>
            <div>
              <dt>Most points</dt>
              <dd>{formatCount(estimate.points)}</dd>
            </div>
            <div>
              <dt>Most memory</dt>
              <dd>{formatBytes(estimate.memory_bytes)}</dd>
            </div>
          </dl>
        )}
      </section>
    </div>
  );
}

function mapValues<A, B>(record: Record<string, A>, change: (value: A) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}

export function StudyForm({ first, origin }: { first: StudyRequest; origin: string }): JSX.Element {
  const [name, setName] = useState(first.name ?? "");
  const [axes, setAxes] = useState<Axes>(() => mapValues(first.vary, writeValues));
  const maySubmit = useMaySubmit();
  const { busy, error, run } = useAction();
  const settings = useMemo(
    () =>
      new Map([...settingsOf(first.job), ...Object.entries(mapValues(first.vary, writeValues))]),
    [first],
  );
  const vary = mapValues(axes, readValues);
  const isEmpty = Object.keys(vary).length === 0;
  const body = JSON.stringify({ ...first, name: name || undefined, vary });
  const check = useCheck(isEmpty ? undefined : body);
  const isCurrent = check.body === body;
  // Sending the same study again after a lost reply must not make a second one.
  const key = useMemo(newKey, [body]);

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
      {error && (
        <p class="notice error" role="alert">
          {error}
        </p>
      )}
      <div class="workbench study-bench">
        <section class="card stack" aria-label="Settings">
          <label class="field">
            <span>Name</span>
            <input
              value={name}
              autocomplete="off"
              onInput={(event) => setName(event.currentTarget.value)}
            />
          </label>
          <div>
            <h2>What varies</h2>
            <p class="muted">
              Separate values by commas or lines. Every combination becomes a job.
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
          <select
            class="study-add"
            aria-label="Add a setting"
            value=""
            onChange={({ currentTarget: { value } }) =>
              setAxes({ ...axes, [value]: settings.get(value) ?? "" })
            }
          >
            <option value="" disabled>
              Add a setting…
            </option>
            {[...settings.keys()]
              .filter((pointer) => !(pointer in axes))
              .map((pointer) => (
                <option key={pointer} value={pointer}>
                  {dotted(pointer)}
                </option>
              ))}
          </select>
        </section>
        <section class="card json" aria-label="Job">
          <h2>The job that is varied</h2>
          <pre tabIndex={0}>{layOut(first.job)}</pre>
        </section>
        <div class="review">
          <Verdict vary={vary} check={check} isCurrent={isCurrent} />
        </div>
      </div>
    </div>
  );
}
