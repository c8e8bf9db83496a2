/** A job's form: the common settings, and a page for each section that the schema has. */
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { isObject, parseJson } from "../../api/json";
import { href } from "../../app/router";
import { FileButton } from "../../ui/FileButton";
import type { Language } from "../language";
import type { Mark } from "../marks";
import { outline } from "../outline";
import { objectForm, typesOf, type Schema } from "../schema";
import { Common } from "./Common";
import type { Form } from "./fields";
import { SchemaField } from "./SchemaField";
import "./form.css";

const COMMON = "common";
/** The page for the keys that are no sections, such as the tags. */
const LABELS = "labels";

function pagesOf(schema: Schema): Record<string, [string, Schema][]> {
  const keys = Object.entries(schema.properties ?? {}).filter(([key]) => !key.startsWith("$"));
  const sections = keys.filter(([, part]) => objectForm(part) ?? typesOf(part)[0]);
  return {
    [COMMON]: [],
    ...Object.fromEntries(sections.map((section) => [section[0], [section]])),
    [LABELS]: keys.filter((key) => !sections.includes(key)),
  };
}

interface Props {
  text: string;
  language: Language;
  marks: Mark[];
  onChange: (text: string) => void;
  onTable: (file: File) => void;
}

export function Settings({ text, language, marks, onChange, onTable }: Props): JSX.Element {
  const [page, setPage] = useState(COMMON);
  const root = useMemo(() => outline(text), [text]);
  const isReadable = useMemo(() => isObject(parseJson(text)), [text]);
  const form: Form = { text, root, language, marks, onChange };
  const pages = pagesOf(language.schema);
  return (
    <section class="card stack" aria-label="Settings">
      <div class="row">
        <h2>Settings</h2>
        {!isReadable && <span class="muted">Paused until the JSON is well formed</span>}
        <a class="push" href={href("/manual/jobs", { at: page })} target="_blank">
          {page === COMMON ? "Jobs in the manual" : `${page} in the manual`}
        </a>
      </div>
      <div class="row form-pages" role="group" aria-label="Sections">
        {Object.keys(pages).map((name) => (
          <button
            key={name}
            type="button"
            class={marks.some(({ path }) => path[0] === name) ? "danger" : undefined}
            aria-pressed={name === page}
            onClick={() => setPage(name)}
          >
            {name}
          </button>
        ))}
      </div>
      <fieldset class={page === COMMON ? "form" : "form form-section"} disabled={!isReadable}>
        {page === COMMON && <Common form={form} />}
        {isReadable &&
          pages[page]?.map(([key, part]) => (
            <SchemaField key={key} form={form} label={key} path={[key]} schema={part} />
          ))}
        {page === "tables" && (
          <div class="row">
            <FileButton label="Table from a CSV file…" onPick={onTable} />
            <span class="muted">or drop one anywhere on this page</span>
          </div>
        )}
      </fieldset>
    </section>
  );
}
