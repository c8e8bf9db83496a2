/** The common settings. The text is their only state: each field reads it, and writes into it. */
import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { isJsonObject, literalOf, put } from "./edit";
import type { Mark } from "./marks";
import { find, outline, type Path, type Value } from "./outline";

/** What every field is given. */
interface Form {
  text: string;
  root: Value | undefined;
  set: (path: Path, literal: string) => void;
  isWrong: (path: Path) => boolean;
}

interface EntryProps {
  form: Form;
  label: string;
  path: Path;
  placeholder?: string;
  disabled?: boolean;
  write?: (typed: string) => string;
}

interface ChoiceProps {
  label: string;
  value: string;
  options: Record<string, string>;
  isWrong: boolean;
  onChange: (value: string) => void;
}

const DEGREES = { 1: "1", 2: "2", 3: "3", 4: "4" };
const LIMITERS = { blend: "Blend", tvb: "TVB", none: "None" };

function Entry({ form, label, path, write = literalOf, ...rest }: EntryProps): JSX.Element {
  return (
    <label class="field">
      <span>{label}</span>
      <input
        value={find(form.root, path)?.text ?? ""}
        placeholder={rest.placeholder}
        disabled={rest.disabled}
        aria-invalid={form.isWrong(path)}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        onInput={(event) => form.set(path, write(event.currentTarget.value))}
      />
    </label>
  );
}

/** A value that is none of the options is shown as it is, since the text does hold it. */
function Choice({ label, value, options, isWrong, onChange }: ChoiceProps): JSX.Element {
  return (
    <label class="field">
      <span>{label}</span>
      <select
        aria-label={label}
        value={value}
        aria-invalid={isWrong}
        onChange={(event) => onChange(event.currentTarget.value)}
      >
        {!Object.hasOwn(options, value) && <option>{value}</option>}
        {Object.entries(options).map(([key, words]) => (
          <option key={key} value={key}>
            {words}
          </option>
        ))}
      </select>
    </label>
  );
}

/** One number stands for every direction, so it turns into a list when one of them changes. */
function Cells({ form }: { form: Form }): JSX.Element {
  const path = ["domain", "cells"];
  const cells = find(form.root, path);
  const axes = find(form.root, ["domain", "y"]) ? ["x", "y"] : ["x"];
  const isList = cells?.kind === "list";
  const entries = axes.map((axis, index) => {
    const label = axes.length > 1 ? `Cells in ${axis}` : "Cells";
    if (isList && cells.children[index]) {
      return <Entry key={axis} form={form} label={label} path={[...path, String(index)]} />;
    }
    const shared = isList ? cells.children[0] : cells;
    const other = shared ? form.text.slice(shared.from, shared.to) : "null";
    const write = (typed: string): string =>
      axes.length > 1
        ? `[${axes.map((each) => (each === axis ? literalOf(typed) : other)).join(", ")}]`
        : literalOf(typed);
    return <Entry key={axis} form={form} label={label} path={path} write={write} />;
  });
  return <>{entries}</>;
}

/** One limiter's options mean nothing to another, so they are set aside until it is chosen again. */
function Limiter({ form }: { form: Form }): JSX.Element {
  const path = ["scheme", "limiter"];
  const aside = useRef(new Map<string, string>()).current;
  const whole = find(form.root, path);
  const named = whole?.kind === "object" ? find(whole, ["type"]) : whole;
  const type = named?.text.toLowerCase() ?? "blend";
  function choose(chosen: string): void {
    if (whole) aside.set(type, form.text.slice(whole.from, whole.to));
    form.set(path, aside.get(chosen) ?? JSON.stringify(chosen));
  }
  return (
    <Choice
      label="Limiter"
      value={type}
      options={LIMITERS}
      isWrong={form.isWrong(path)}
      onChange={choose}
    />
  );
}

function Parameters({ form }: { form: Form }): JSX.Element | null {
  const parameters = find(form.root, ["parameters"]);
  if (parameters?.kind !== "object" || parameters.children.length === 0) return null;
  return (
    <div class="parameters" role="group" aria-label="Parameters">
      <h3>Parameters</h3>
      {parameters.children.map(({ name }, index) => (
        <Entry key={index} form={form} label={name} path={["parameters", name]} />
      ))}
    </div>
  );
}

interface Props {
  text: string;
  marks: Mark[];
  onChange: (text: string) => void;
}

export function Settings({ text, marks, onChange }: Props): JSX.Element {
  const root = useMemo(() => outline(text), [text]);
  const isReadable = useMemo(() => isJsonObject(text), [text]);
  const form: Form = {
    text,
    root,
    set: (path, literal) => onChange(put(text, path, literal)),
    isWrong: (path) =>
      marks.some((mark) =>
        path.every((key, i) => key.toLowerCase() === mark.path[i]?.toLowerCase()),
      ),
  };
  const degree = ["scheme", "degree"];
  const frames = ["output", "frames"];
  const hasTimes = find(root, ["output", "times"]) !== undefined;
  return (
    <section class="card stack" aria-label="Settings">
      <div class="row">
        <h2>Settings</h2>
        {!isReadable && <span class="muted push">Paused until the JSON is well formed</span>}
      </div>
      <fieldset class="stack settings-form" disabled={!isReadable}>
        <Entry
          form={form}
          label="Name"
          path={["name"]}
          write={(typed) => (typed === "" ? "null" : JSON.stringify(typed))}
        />
        <div class="settings">
          <Cells form={form} />
          <Choice
            label="Degree"
            value={find(root, degree)?.text.replace(/\.0+$/, "") ?? "3"}
            options={DEGREES}
            isWrong={form.isWrong(degree)}
            onChange={(value) => form.set(degree, literalOf(value))}
          />
          <Limiter form={form} />
          <Entry form={form} label="End time" path={["time", "end"]} />
          <Entry
            form={form}
            label="Frames"
            path={frames}
            placeholder={hasTimes ? "at set times" : "10"}
            disabled={hasTimes && !find(root, frames)}
          />
        </div>
        <Parameters form={form} />
      </fieldset>
    </section>
  );
}
