/** The names that a job's formulas may use, and that its maps may have as keys. */
import type { Equation } from "../api/types";
import { AXES } from "../plots/section";
import type { Language } from "./language";
import { equationOf } from "./library";
import { find, type Path, type Value } from "./outline";
import { typeOf } from "./schema";

/** Maps whose keys are primitive variables. */
const STATES = ["initial", "exact", "state", "steady"];

/** The commonest; the manual has them all. */
const FUNCTIONS =
  "abs clip cos erf exp grad_x grad_y heaviside hypot log max min mod sin sqrt tanh where".split(
    " ",
  );

function keysAt(root: Value | undefined, path: Path): string[] {
  return find(root, path)?.children.map(({ name }) => name) ?? [];
}

function variablesOf(
  { equations }: Language,
  root: Value | undefined,
): Pick<Equation, "primitive" | "conserved"> {
  const setting = (name: string): unknown => find(root, ["equation", name])?.text;
  const named = equationOf(equations, typeOf(find(root, ["equation"])), setting);
  const conserved = find(root, ["equation", "variables"])?.children.map(({ text }) => text) ?? [];
  const primitive = keysAt(root, ["equation", "primitive"]);
  return named ?? { conserved, primitive: primitive.length > 0 ? primitive : conserved };
}

/** The keys that the map at that path is meant to have, where they are not the user's to invent. */
export function keysFor(language: Language, root: Value | undefined, path: Path): string[] {
  const key = path.at(-1) ?? "";
  const { primitive, conserved } = variablesOf(language, root);
  return STATES.includes(key) ? primitive : key === "terms" ? conserved : [];
}

export function namesIn(language: Language, root: Value | undefined): Record<string, string[]> {
  const axes = AXES.filter((axis) => find(root, ["domain", axis]));
  const { primitive, conserved } = variablesOf(language, root);
  return {
    parameter: keysAt(root, ["parameters"]),
    table: keysAt(root, ["tables"]),
    variable: [...new Set([...primitive, ...conserved])],
    "built in": [...axes, ...axes.map((axis) => `d${axis}`), "t", "pi"],
    function: FUNCTIONS,
  };
}
