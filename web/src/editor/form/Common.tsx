/** The settings that are changed most, and the parameters. */
import type { JSX } from "preact";
import { literalOf } from "../edit";
import { find, type Path } from "../outline";
import { schemaAt } from "../schema";
import { Choice, Entry, set, TypeChoice, type FieldProps, type Form } from "./fields";

const DEGREES = ["1", "2", "3", "4"];

function at(form: Form, label: string, ...path: Path): FieldProps {
  return { form, label, path, schema: schemaAt(form.language.schema, undefined, path) };
}

/** One number stands for every direction, so it turns into a list when one of them changes. */
function Cells({ form }: { form: Form }): JSX.Element {
  const path = ["domain", "cells"];
  const cells = find(form.root, path);
  const axes = ["x", ...["y", "z"].filter((axis) => find(form.root, ["domain", axis]))];
  const isList = cells?.kind === "list";
  const entries = axes.map((axis, index) => {
    const field = at(form, axes.length > 1 ? `Cells in ${axis}` : "Cells", ...path);
    if (isList && cells.children[index]) {
      return <Entry key={axis} {...field} path={[...path, String(index)]} write={literalOf} />;
    }
    const shared = isList ? cells.children[0] : cells;
    const other = shared ? form.text.slice(shared.from, shared.to) : "null";
    const write = (typed: string): string =>
      axes.length > 1
        ? `[${axes.map((each) => (each === axis ? literalOf(typed) : other)).join(", ")}]`
        : literalOf(typed);
    return <Entry key={axis} {...field} write={write} />;
  });
  return <>{entries}</>;
}

function Parameters({ form }: { form: Form }): JSX.Element | null {
  const parameters = find(form.root, ["parameters"]);
  if (parameters?.kind !== "object" || parameters.children.length === 0) return null;
  return (
    <div class="parameters" role="group" aria-label="Parameters">
      <h3>Parameters</h3>
      {parameters.children.map(({ name }, index) => (
        <Entry
          key={index}
          {...at(form, name, "parameters", name)}
          schema={undefined}
          write={literalOf}
        />
      ))}
    </div>
  );
}

export function Common({ form }: { form: Form }): JSX.Element {
  const degree = at(form, "Degree", "scheme", "degree");
  const frames = at(form, "Frames", "output", "frames");
  const hasTimes = find(form.root, ["output", "times"]) !== undefined;
  const chosenDegree = find(form.root, degree.path)?.text.replace(/\.0+$/, "");
  return (
    <>
      <Entry {...at(form, "Name", "name")} placeholder="" />
      <div class="settings">
        <Cells form={form} />
        <Choice
          {...degree}
          value={chosenDegree ?? String(degree.schema?.default)}
          options={DEGREES}
          onChoose={(value) => set(form, degree.path, literalOf(value))}
        />
        <TypeChoice {...at(form, "Limiter", "scheme", "limiter")} />
        <Entry {...at(form, "End time", "time", "end")} write={literalOf} />
        <Entry
          {...frames}
          placeholder={hasTimes ? "at set times" : undefined}
          disabled={hasTimes && !find(form.root, frames.path)}
        />
      </div>
      <Parameters form={form} />
    </>
  );
}
