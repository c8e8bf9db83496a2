/** Fields of a job's form. The text is their only state: each reads it, and writes into it. */
import type { ComponentChildren, JSX } from "preact";
import { useId, useRef, useState } from "preact/hooks";
import { readValues, writeValues } from "../../studies/settings";
import { literalOf, put, remove } from "../edit";
import type { Language } from "../language";
import type { Mark } from "../marks";
import { find, type Path, type Value } from "../outline";
import { keywordsOf, typeOf, typesOf, type Schema } from "../schema";

export interface Form {
  text: string;
  root: Value | undefined;
  language: Language;
  marks: Mark[];
  onChange: (text: string) => void;
}

export interface FieldProps {
  form: Form;
  label: string;
  path: Path;
  /** Its description is the field's help, and its default the placeholder. */
  schema: Schema | undefined;
}

/** Without a literal, the key is taken out. */
export function set({ text, onChange }: Form, path: Path, literal: string | undefined): void {
  onChange(literal === undefined ? remove(text, path) : put(text, path, literal));
}

function written({ text }: Form, value: Value | undefined): string | undefined {
  return value && text.slice(value.from, value.to);
}

function defaultOf(schema: Schema | undefined): string | undefined {
  const value = schema?.default;
  return value === undefined ? undefined : writeValues([value].flat());
}

/** Puts the label before a control and the help after it. */
function Labelled(
  props: FieldProps & { children: (shared: Record<string, unknown>) => ComponentChildren },
): JSX.Element {
  const { form, label, path, schema } = props;
  const id = useId();
  const help = schema?.description;
  const isWrong = form.marks.some((mark) =>
    path.every((key, i) => key.toLowerCase() === mark.path[i]?.toLowerCase()),
  );
  return (
    <div class="field" title={help}>
      <label for={id}>{label}</label>
      {props.children({ id, "aria-invalid": isWrong, "aria-describedby": help && `${id}-help` })}
      {help && <small id={`${id}-help`}>{help}</small>}
    </div>
  );
}

interface EntryProps extends FieldProps {
  placeholder?: string | undefined;
  disabled?: boolean;
  /** What is shown in place of the value at the path. */
  shown?: string;
  write?: (typed: string) => string | undefined;
}

export function Entry(props: EntryProps): JSX.Element {
  const { form, path, schema, disabled, placeholder = defaultOf(schema) } = props;
  const value = props.shown ?? find(form.root, path)?.text ?? "";
  const literal = schema?.type === "string" ? JSON.stringify : literalOf;
  const write = props.write ?? ((typed: string) => (typed === "" ? undefined : literal(typed)));
  // An input would drop the line breaks of a table's text.
  const Control = value.includes("\n") ? "textarea" : "input";
  return (
    <Labelled {...props}>
      {(shared) => (
        <Control
          {...shared}
          {...{ value, placeholder, disabled }}
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          onInput={(event: Event) =>
            set(form, path, write((event.target as HTMLInputElement).value))
          }
        />
      )}
    </Labelled>
  );
}

/** A list, with commas between its items. What is typed stays as typed while it means the same. */
export function ListEntry(props: FieldProps & { takesOne: boolean }): JSX.Element {
  const value = find(props.form.root, props.path);
  const literal = written(props.form, value);
  const [draft, setDraft] = useState<{ typed: string; literal: string | undefined }>();
  function write(typed: string): string | undefined {
    const items = readValues(typed).map((item) => JSON.stringify(item));
    const isBare = items.length === 0 || (items.length === 1 && props.takesOne);
    const made = isBare ? items[0] : `[${items.join(", ")}]`;
    setDraft({ typed, literal: made });
    return made;
  }
  const shown =
    draft && draft.literal === literal
      ? draft.typed
      : writeValues([JSON.parse(literal ?? "[]")].flat());
  return <Entry {...props} shown={shown} write={write} />;
}

interface ChoiceProps extends FieldProps {
  value: string;
  options: string[];
  onChoose: (value: string) => void;
}

/** A value that is none of the options is shown as it is, since the text does hold it. */
export function Choice(props: ChoiceProps): JSX.Element {
  const { value, options, onChoose } = props;
  return (
    <Labelled {...props}>
      {(shared) => (
        <select {...shared} value={value} onChange={(event) => onChoose(event.currentTarget.value)}>
          {[...(options.includes(value) ? [] : [value]), ...options].map((option) => (
            <option key={option}>{option}</option>
          ))}
        </select>
      )}
    </Labelled>
  );
}

interface TypeProps extends FieldProps {
  /** A further option, for a value that has no type: its name, and the JSON that it starts from. */
  other?: { name: string; literal: string } | undefined;
}

export function chosenType({ form, path, schema }: FieldProps): string | undefined {
  const value = find(form.root, path);
  return value ? typeOf(value) : defaultOf(schema);
}

/** One type's options mean nothing to another, so they are set aside until it is chosen again. */
export function TypeChoice(props: TypeProps): JSX.Element {
  const { form, path, schema, other } = props;
  const aside = useRef(new Map<string, string | undefined>()).current;
  const value = find(form.root, path);
  const type = chosenType(props) ?? (value && other?.name) ?? "";
  function fresh(chosen: string): string {
    if (chosen === other?.name) return other.literal;
    const where = written(form, find(value, ["where"]));
    if (keywordsOf(schema).includes(chosen) && !where) return JSON.stringify(chosen);
    return `{"type": ${JSON.stringify(chosen)}${where ? `, "where": ${where}` : ""}}`;
  }
  function choose(chosen: string): void {
    aside.set(type, written(form, value));
    set(form, path, aside.get(chosen) ?? fresh(chosen));
  }
  const options = [...typesOf(schema), ...(other ? [other.name] : [])];
  return <Choice {...props} value={type} options={options} onChoose={choose} />;
}
