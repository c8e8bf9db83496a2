import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { requestJson } from "../api/client";
import type { Frame, Spec } from "../api/types";
import { useLoad } from "../app/useLoad";
import { Check } from "../plots/controls";
import { FramePlot } from "../plots/FramePlot";
import { ErrorNotice } from "../ui/ErrorNotice";
import { formatBytes, formatCount } from "../ui/format";
import { Headline } from "../ui/Headline";
import type { Review } from "./useReview";

/** A constant tells least about a set-up, so a variable that varies comes first, or a parameter. */
function mostTelling({ frame, spec }: NonNullable<Review["valid"]>): string | undefined {
  const fields = Object.entries(frame.fields);
  const varying = fields.find(([, values]) => new Set(values.flat()).size > 1);
  const shaped = Object.entries(spec.parameters ?? {}).find(([, text]) =>
    /\b[xy]\b/.test(`${text}`),
  );
  return (varying ?? shaped ?? fields[0])?.[0];
}

/** A preview holds the job's `output.fields`, so the parameter is asked for as one. */
async function loadParameter(spec: Spec, name: string, signal: AbortSignal): Promise<Frame> {
  const body = {
    ...spec,
    output: { ...spec.output, fields: { ...spec.output?.fields, [name]: name } },
  };
  return requestJson("v1/preview", { body, signal });
}

/** The initial data and the cost. While the text has mistakes, the last good ones stay, dimmed. */
export function Preview({ review }: { review: Review }): JSX.Element {
  const { valid } = review;
  const { frame, estimate } = valid ?? {};
  const [chosen, choose] = useState("");
  const variables = Object.keys(frame?.fields ?? {});
  const parameters = Object.keys(valid?.spec.parameters ?? {}).filter(
    (name) => !variables.includes(name),
  );
  const first = useMemo(() => valid && mostTelling(valid), [valid]);
  const field = [...variables, ...parameters].includes(chosen) ? chosen : (first ?? "");
  const isParameter = parameters.includes(field);
  const parameter = useLoad(
    async (signal) => (valid && isParameter ? loadParameter(valid.spec, field, signal) : undefined),
    [valid, field],
  );
  const drawn = isParameter ? parameter.value : frame;
  const [meshChoice, chooseMesh] = useState<boolean>();
  // A plain mesh would only hide the data.
  const showsMesh = meshChoice ?? Boolean(valid?.spec.domain.spacing ?? valid?.spec.domain.solid);
  const every = Math.max(frame?.mesh?.x?.every ?? 1, frame?.mesh?.y?.every ?? 1);
  const isStale = review.marks.length > 0 || review.failure !== undefined;
  return (
    <section class="card stack preview" aria-label="Preview">
      <div class="row">
        <h2>Initial data</h2>
        {frame && (
          <span class="muted">
            {isStale
              ? "of the last valid job"
              : `${frame.x.length}${frame.y ? ` × ${frame.y.length}` : ""} samples`}
          </span>
        )}
        {frame && (
          <select
            class="push"
            aria-label="Variable"
            value={field}
            onChange={(event) => choose(event.currentTarget.value)}
          >
            {variables.map((name) => (
              <option key={name}>{name}</option>
            ))}
            {parameters.length > 0 && (
              <optgroup label="Parameters">
                {parameters.map((name) => (
                  <option key={name}>{name}</option>
                ))}
              </optgroup>
            )}
          </select>
        )}
      </div>
      {frame && field && estimate ? (
        <div class={isStale ? "stack stale" : "stack"}>
          <ErrorNotice text={parameter.error} />
          {drawn?.fields[field] ? (
            <FramePlot frame={drawn} field={field} showsMesh={showsMesh} />
          ) : (
            <div class="plot-empty" />
          )}
          {frame.y && (
            <div class="row">
              <Check label="Mesh" checked={showsMesh} onChange={chooseMesh} />
              {showsMesh && every > 1 && (
                <span class="muted">as few as 1 face in {every} is drawn</span>
              )}
              {valid?.spec.domain.solid !== undefined && (
                <span class="muted push">The solid is grey.</span>
              )}
            </div>
          )}
          <Headline
            class="cost"
            figures={{
              "Solution points": formatCount(estimate.points),
              "Time steps": `≈ ${formatCount(estimate.steps)}`,
              Memory: `≈ ${formatBytes(estimate.memory_bytes)}`,
              Output: `≈ ${formatBytes(estimate.output_bytes)}`,
            }}
          />
        </div>
      ) : (
        <p class="muted absent">
          {isStale ? "The picture and the cost need a valid job." : "Loading…"}
        </p>
      )}
    </section>
  );
}
