/** The fields for any part of a job, as its schema describes it. */
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { put } from "../edit";
import { keysFor } from "../names";
import { find } from "../outline";
import { entriesOf, formsOf, itemsOf, objectForm, typesOf, type Schema } from "../schema";
import { Choice, chosenType, Entry, ListEntry, set, TypeChoice, type FieldProps } from "./fields";

const AXES_OF_SIDES = { left: "x", right: "x", bottom: "y", top: "y", back: "z", front: "z" };

/** Whether a key such as `top` or `flux_y` is for an axis or a solid that the job lacks. */
function isIdle({ form, path }: FieldProps, key: string): boolean {
  const axis = (AXES_OF_SIDES as Record<string, string>)[key] ?? /_([yz])$/.exec(key)?.[1];
  const needed = key === "solid" && path[0] === "boundary" ? key : axis;
  return !!needed && !find(form.root, ["domain", needed]) && !find(form.root, [...path, key]);
}

/** The outermost group is the form's page itself, and needs no frame. */
function Group(props: FieldProps & { children: ComponentChildren }): JSX.Element {
  const help = props.schema?.description && <small>{props.schema.description}</small>;
  return (
    <fieldset class={props.path.length > 1 ? "nested" : undefined}>
      <legend class={props.path.length > 1 ? undefined : "visually-hidden"}>{props.label}</legend>
      {help}
      {props.children}
    </fieldset>
  );
}

function Members(props: FieldProps & { of: Schema | undefined }): JSX.Element {
  const { form, path } = props;
  const isPiece = /^\d+$/.test(path.at(-1) ?? "");
  const members = Object.entries(props.of?.properties ?? {}).filter(
    ([key]) => key !== "type" && (key !== "where" || isPiece) && !isIdle(props, key),
  );
  return (
    <>
      {members.map(([key, schema]) => (
        <SchemaField key={key} form={form} label={key} path={[...path, key]} schema={schema} />
      ))}
    </>
  );
}

/** A keyword, which becomes an object with that `type` once one of its options is set. */
function Typed(props: FieldProps): JSX.Element {
  const { form, path, schema } = props;
  const value = find(form.root, path);
  const type = chosenType(props);
  const sides = objectForm(schema);
  const each = value && type ? form.text.slice(value.from, value.to) : '"outflow"';
  const keys = Object.keys(sides?.properties ?? {}).filter((key) => !isIdle(props, key));
  const literal = `{${keys.map((key) => `"${key}": ${each}`).join(", ")}}`;
  const text = value?.kind === "object" ? form.text : put(form.text, path, `{"type": "${type}"}`);
  return (
    <>
      <TypeChoice {...props} other={sides?.properties && { name: "by side", literal }} />
      {(type ?? value) && (
        <Members {...props} form={{ ...form, text }} of={objectForm(schema, type)} />
      )}
    </>
  );
}

/** Values by name. The names are the equation's variables, or else the user's own. */
function Named(props: FieldProps & { of: Schema }): JSX.Element {
  const { form, path, label, of } = props;
  const [name, setName] = useState("");
  // An entry leaves the text when it is emptied, and must not leave the form while it is retyped.
  const [seen] = useState(() => new Set<string>());
  const offered = keysFor(form.language, form.root, path);
  for (const child of find(form.root, path)?.children ?? []) seen.add(child.name);
  const schema = { ...of, description: undefined };
  function add(event: Event): void {
    event.preventDefault();
    if (name.trim() !== "") seen.add(name.trim());
    setName("");
  }
  return (
    <Group {...props}>
      {[...new Set([...offered, ...seen])].map((key) => (
        <SchemaField key={key} form={form} label={key} path={[...path, key]} schema={schema} />
      ))}

      <form class="row" onSubmit={add}>
        <input
          aria-label={`New name in ${label}`}
          placeholder="A new name"
          autocapitalize="off"
          value={name}
          onInput={(event) => setName(event.currentTarget.value)}
        />
        <button>Add</button>
      </form>
    </Group>
  );
}

export function SchemaField(props: FieldProps): JSX.Element {
  const { form, path, label, schema } = props;
  const value = find(form.root, path);
  const [object, items] = [objectForm(schema), itemsOf(schema)];
  const entries = entriesOf(object);
  if (typesOf(schema).length > 0 && value?.kind === "list" && items) {
    const pieces = value.children.map(({ name }, i) => (
      <SchemaField
        key={i}
        form={form}
        label={`piece ${i + 1}`}
        path={[...path, name]}
        schema={items}
      />
    ));
    return <Group {...props}>{pieces}</Group>;
  }
  if (entries && value?.kind !== "string") return <Named {...props} of={entries} />;
  const mayBeNumber = formsOf(schema).some(({ type }) => type === "integer");
  if (typesOf(schema).length > 0 && !mayBeNumber) return <Typed {...props} />;
  if (object) {
    return (
      <Group {...props}>
        <Members {...props} of={object} />
      </Group>
    );
  }
  if (items) return <ListEntry {...props} takesOne={formsOf(schema).length > 1} />;
  if (schema?.type !== "boolean") return <Entry {...props} />;
  return (
    <Choice
      {...{ form, path, label, schema }}
      value={value?.text ?? String(schema.default ?? "")}
      options={["true", "false"]}
      onChoose={(chosen) => set(form, path, chosen || undefined)}
    />
  );
}
