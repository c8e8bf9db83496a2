/** The controls above a plot. They keep their choices in the URL. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Domain } from "../api/types";
import { setQuery, useRoute } from "../app/router";
import { parseNumber } from "../ui/format";
import { readName, writeCut } from "./choices";
import {
  extent,
  fromUnit,
  linearScale,
  rangeMistake,
  unitMapping,
  valueScale,
  type Interval,
  type RangeChoice,
} from "./scale";
import { PALETTES, type Cut, type MapScene } from "./scene";
import { AXES, namesOf, readSection, type Section } from "./section";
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

/** A box whose state is `name=1` or `name=0` in the URL, where that is not its default. */
export function Switch(props: {
  label: string;
  name: string;
  isOnByDefault?: boolean;
}): JSX.Element {
  const { label, name, isOnByDefault = false } = props;
  const isChanged = useRoute().query.get(name) === (isOnByDefault ? "0" : "1");
  return (
    <Check
      label={label}
      checked={isChanged !== isOnByDefault}
      onChange={(on) => setQuery({ [name]: on === isOnByDefault ? null : Number(on) })}
    />
  );
}

interface ChoiceProps<Option> {
  label: string;
  /** Its key in the URL. */
  name: string;
  value: Option;
  options: readonly Option[];
  show?: (option: Option) => string;
  /** Keys of the URL whose choices do not outlast this one. */
  resets?: string[];
}

export function Choice<Option extends string>(props: ChoiceProps<Option>): JSX.Element {
  const { label, name, value, options, show = String, resets = [] } = props;
  const cleared = Object.fromEntries(resets.map((key) => [key, null]));
  return (
    <label class="plot-control">
      {label}
      <select
        aria-label={label}
        value={value}
        onChange={(event) => setQuery({ ...cleared, [name]: event.currentTarget.value })}
      >
        {options.map((option) => (
          <option key={option} value={option}>
            {show(option)}
          </option>
        ))}
      </select>
    </label>
  );
}

export function FieldControl({ field, fields }: { field: string; fields: string[] }): JSX.Element {
  const resets = ["formula", "min", "max"];
  return <Choice label="Variable" name="field" value={field} options={fields} resets={resets} />;
}

export function readMapStyle(query: URLSearchParams): Pick<MapScene, "palette" | "hasContours"> {
  const palette = readName(query, "colours", PALETTES) ?? "automatic";
  return { palette, hasContours: query.get("contours") === "1" };
}

export function MapControls(): JSX.Element {
  const { palette } = readMapStyle(useRoute().query);
  return (
    <>
      <Choice label="Colours" name="colours" value={palette} options={PALETTES} />
      <Switch label="Contours" name="contours" />
    </>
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
      <Switch label="Log scale" name="log" />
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
  section: Section | undefined;
  isOptional: boolean;
}

export function CutControls({ cut, domain, section, isOptional }: CutProps): JSX.Element {
  const names = namesOf(section);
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
          <option value="y">at {names.y} =</option>
          <option value="x">at {names.x} =</option>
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

/** The plane through a 3-D domain. Along another axis, the zoom and the cut would mean nothing. */
export function SectionControls({ domain }: { domain: Domain }): JSX.Element {
  const { axis, at } = readSection(useRoute().query, domain);
  const range = domain[axis] ?? domain.x;
  const move = (place: number | undefined): void => setQuery({ slice: `${axis},${place ?? ""}` });
  return (
    <div class="plot-control">
      <label class="plot-control">
        Slice
        <select
          aria-label="Slice"
          value={axis}
          onChange={({ currentTarget: { value } }) =>
            setQuery({ slice: value, x: null, y: null, cut: null, along: null })
          }
        >
          {AXES.map((each) => (
            <option key={each} value={each}>
              at {each} =
            </option>
          ))}
        </select>
      </label>
      <NumberField label="Place of the slice" value={at} onChange={move} />
      <input
        type="range"
        class="plot-number"
        aria-label="Move the slice"
        aria-valuetext={`${axis} = ${at}`}
        value={100 * unitMapping(linearScale(range))(at)}
        onInput={({ currentTarget: { valueAsNumber } }) =>
          move(roundWithin(fromUnit(linearScale(range), valueAsNumber / 100), range))
        }
      />
    </div>
  );
}
