/** Choosing what is drawn of a frame: a variable, a constraint, or any formula. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { setQuery } from "../app/router";
import type { Subject } from "./slice";

const FORMULA = "formula…";

interface Props {
  subject: Subject;
  fields: string[];
  /** Names that are offered beside the fields, and asked for as formulas. */
  constraints: string[];
}

export function FieldChoice({ subject, fields, constraints }: Props): JSX.Element {
  const { field, isFormula } = subject;
  const [isTyping, setTyping] = useState(false);
  const [draft, setDraft] = useState<string>();
  const others = constraints.filter((name) => !fields.includes(name));
  const isTyped = isTyping || (isFormula && !others.includes(field));
  function choose(name: string): void {
    setTyping(name === FORMULA);
    setDraft(undefined);
    if (name === FORMULA) return;
    const choice = fields.includes(name) ? { field: name, formula: null } : { formula: name };
    setQuery({ ...choice, min: null, max: null });
  }
  return (
    <div class="plot-control">
      <label class="plot-control">
        Variable
        <select
          aria-label="Variable"
          value={isTyped ? FORMULA : field}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          {[...fields, ...others, FORMULA].map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      </label>
      {isTyped && (
        <input
          class="plot-formula"
          aria-label="Formula"
          title="A formula of the variables, the parameters, the place and the time"
          autocapitalize="off"
          spellcheck={false}
          value={draft ?? field}
          onInput={(event) => setDraft(event.currentTarget.value)}
          onChange={(event) => {
            setDraft(undefined);
            setQuery({ formula: event.currentTarget.value.trim(), min: null, max: null });
          }}
        />
      )}
    </div>
  );
}
