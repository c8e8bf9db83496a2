import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Equation, Spec } from "../../api/types";
import { AXES } from "../../plots/section";
import { systemOf, type Law } from "./laws";
import { derivative, typeset } from "./typeset";

/** A longer formula is no easier to read as mathematics, and may be nested too deeply to set. */
const LONGEST = 500;

const shortened = (formula: string): string => (formula.length > LONGEST ? "…" : formula);

/** A term with a comparison or a choice in it keeps to itself. */
function sum(terms: string[]): string {
  const enclosed = (text: string): string =>
    terms.length > 1 && /[?<>=&|]|\bif\b/.test(text) ? `(${text})` : text;
  const parts = terms.map((text) => enclosed(shortened(text.trim())));
  return parts.map((text, i) => (i === 0 || /^[-+]/.test(text) ? text : `+ ${text}`)).join(" ");
}

/** Each term stands by itself, since a browser breaks no line inside mathematics. */
function Terms({ law: { variable, fluxes, sources } }: { law: Law }): JSX.Element {
  const term = (sign: string, body: JSX.Element): JSX.Element => (
    <math display="block">
      {[
        <mo lspace="0.25em" rspace="0.25em">
          {sign}
        </mo>,
        body,
      ]}
    </math>
  );
  return (
    <div class="maths-law">
      <math display="block">{derivative(variable, "t")}</math>
      {fluxes.map(
        (flux, k) => flux !== "0" && term("+", derivative(shortened(flux), AXES[k] ?? "")),
      )}
      {term("=", typeset(sum(sources) || "0"))}
    </div>
  );
}

/** What the job solves, with its sources and parameters. */
export function Equations({
  spec,
  library,
}: {
  spec: Spec;
  library: Equation[];
}): JSX.Element | null {
  const { laws, definitions, isRadial } = useMemo(() => systemOf({ ...spec }, library), [spec]);
  if (laws.length === 0) return null;
  return (
    <section class="card stack" aria-label="Equations">
      <h2>Equations</h2>
      <div class="maths" role="group" aria-label="As mathematics" tabIndex={0}>
        {laws.map((law) => (
          <Terms key={law.variable} law={law} />
        ))}
        <div class="row">
          {definitions.map(([name, formula], i) => (
            <math key={i} display="block">
              {typeset(`${name} == ${shortened(formula)}`)}
            </math>
          ))}
        </div>
      </div>
      {isRadial && <p class="muted">The terms of radial geometry are not shown.</p>}
    </section>
  );
}
