/** The controls above a plot. They keep their choices in the URL. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { setQuery } from "../app/router";
import { parseNumber, writeCut } from "./choices";
import type { Cut } from "./MapPlot";
import { extent, rangeMistake, valueScale, type Interval, type RangeChoice } from "./scale";
import { roundWithin } from "./ticks";

interface NumberProps {
  label: string;
  value: number | undefined;
  placeholder?: string;
  onChange: (value: number | undefined) => void;
}

/** Text that is no number stays in the field, marked, and changes nothing. */
function NumberField({ label, value, placeholder, onChange }: NumberProps): JSX.Element {
  const [draft, setDraft] = useState<{ text: string; over?: number; isWrong?: boolean }>();
  const typed = draft?.over === value ? draft : undefined;
  return (
    <input
      class="plot-number"
      aria-label={label}
      aria-invalid={typed?.isWrong}
      title={typed?.isWrong ? "Type a number, such as 0.5 or 1e-3." : undefined}
      placeholder={placeholder}
      value={typed?.text ?? value ?? ""}
      onInput={({ currentTarget }) => setDraft({ text: currentTarget.value, over: value })}
      onChange={({ currentTarget: { value: text } }) => {
        const isWrong = text.trim() !== "" && parseNumber(text) === undefined;
        setDraft(isWrong ? { text, over: value, isWrong } : undefined);
        if (!isWrong) onChange(parseNumber(text));
      }}
    />
  );
}

interface CheckProps {
  label: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}

export function Check({ label, checked, onChange }: CheckProps): JSX.Element {
  return (
    <label class="plot-control">
      <input
        type="checkbox"
        checked={checked}
        onChange={(e) => onChange(e.currentTarget.checked)}
      />
      {label}
    </label>
  );
}

export function FieldControl({ field, fields }: { field: string; fields: string[] }): JSX.Element {
  return (
    <label class="plot-control">
      Variable
      <select
        aria-label="Variable"
        value={field}
        onChange={(event) => setQuery({ field: event.currentTarget.value, min: null, max: null })}
      >
        {fields.map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
    </label>
  );
}

interface RangeProps {
  range: RangeChoice;
  /** The values on show, whose range is the one that gets fixed. */
  shown: Float64Array[];
  margin: number;
}

export function RangeControls({ range, shown, margin }: RangeProps): JSX.Element {
  const { min, max, log = false } = range;
  const mistake = rangeMistake(range);
  const fix = (): void => {
    const { lower, upper } = valueScale(extent(shown, log), { log }, margin);
    const round = (end: number): number =>
      roundWithin(end, [0, Math.min(upper - lower, log ? end : Infinity)], 3);
    setQuery({ min: round(lower), max: round(upper) });
  };
  return (
    <>
      <Check label="Log scale" checked={log} onChange={(on) => setQuery({ log: on ? 1 : null })} />
      <div class="plot-control">
        <Check
          label="Fixed range"
          checked={min !== undefined || max !== undefined}
          onChange={(on) => (on ? fix() : setQuery({ min: null, max: null }))}
        />
        <NumberField
          label="Min"
          placeholder="min"
          value={min}
          onChange={(min) => setQuery({ min })}
        />
        <NumberField
          label="Max"
          placeholder="max"
          value={max}
          onChange={(max) => setQuery({ max })}
        />
      </div>
      {mistake && (
        <span class="plot-note" role="alert">
          {mistake}
        </span>
      )}
    </>
  );
}

export function middleCut(axis: "x" | "y", domain: { x: Interval; y?: Interval }): Cut {
  const range = domain[axis] ?? domain.x;
  return { axis, at: roundWithin((range[0] + range[1]) / 2, range) };
}

interface CutProps {
  cut: Cut | undefined;
  domain: { x: Interval; y?: Interval };
  isOptional: boolean;
}

export function CutControls({ cut, domain, isOptional }: CutProps): JSX.Element {
  return (
    <div class="plot-control">
      <label class="plot-control">
        Cut
        <select
          aria-label="Cut"
          value={cut?.axis ?? ""}
          onChange={({ currentTarget: { value } }) => {
            setQuery({ along: null });
            writeCut(value === "x" || value === "y" ? middleCut(value, domain) : undefined);
          }}
        >
          {isOptional && <option value="">none</option>}
          <option value="y">at y =</option>
          <option value="x">at x =</option>
        </select>
      </label>
      {cut && (
        <NumberField
          label="Place of the cut"
          value={cut.at}
          onChange={(at) =>
            writeCut(at === undefined ? middleCut(cut.axis, domain) : { ...cut, at })
          }
        />
      )}
    </div>
  );
}
