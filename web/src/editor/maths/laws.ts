/** A job's equations in the language of formulas, one for each conserved variable. */
import { isObject, mapValues, type JsonObject } from "../../api/json";
import type { Equation } from "../../api/types";
import { AXES } from "../../plots/section";
import { equationOf } from "../library";

export interface Law {
  variable: string;
  /** One for each axis. */
  fluxes: string[];
  /** Terms to be added up. */
  sources: string[];
}

export interface System {
  laws: Law[];
  /** Names and the formulas that they stand for. */
  definitions: [string, string][];
  /** Its terms are not written out. */
  isRadial: boolean;
}

interface Setting {
  /** These count from 1, as the variables' names do. */
  axes: number[];
  components: number[];
  /** The potential's slope along that axis, if it acts there. */
  slope: (axis: number) => string | undefined;
}

function objectIn(parent: JsonObject, key: string): JsonObject {
  const value = parent[key];
  return isObject(value) ? value : {};
}

const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i + 1);
const times = (i: number, j: number): string => (i === j ? `v${i}^2` : `v${i}*v${j}`);
const term = (factor: string, slope?: string): string[] => (slope ? [`-${factor}*${slope}`] : []);

function euler({ axes, components, slope }: Setting, gamma: unknown): Omit<System, "isRadial"> {
  const laws = [
    { variable: "rho", fluxes: axes.map((k) => `m${k}`), sources: [] },
    ...components.map((i) => ({
      variable: `m${i}`,
      fluxes: axes.map((k) => `rho*${times(i, k)}${i === k ? " + p" : ""}`),
      sources: term("rho", slope(i)),
    })),
    {
      variable: "E",
      fluxes: axes.map((k) => `(E + p)*v${k}`),
      sources: axes.flatMap((k) => term(`m${k}`, slope(k))),
    },
  ];
  const squares = components.map((i) => times(i, i)).join(" + ");
  const definitions: System["definitions"] = [
    ["m_i", "rho*v_i"],
    ["E", `p/(gamma - 1) + rho/2*(${squares})`],
    ["gamma", String(gamma)],
  ];
  return { laws, definitions };
}

function tenMoment({ axes, components, slope }: Setting): Omit<System, "isRadial"> {
  const p = (i: number, j: number): string => `p${Math.min(i, j)}${Math.max(i, j)}`;
  const energy = (i: number, j: number): Law => ({
    variable: `E${i}${j}`,
    fluxes: axes.map((k) => {
      const work = i === j ? `${p(i, k)}*v${i}` : `(${p(i, k)}*v${j} + ${p(j, k)}*v${i})/2`;
      return `E${i}${j}*v${k} + ${work}`;
    }),
    sources:
      i === j
        ? term(`m${i}/2`, slope(i))
        : [...term(`m${j}/4`, slope(i)), ...term(`m${i}/4`, slope(j))],
  });
  const laws = [
    { variable: "rho", fluxes: axes.map((k) => `m${k}`), sources: [] },
    ...components.map((i) => ({
      variable: `m${i}`,
      fluxes: axes.map((k) => `rho*${times(i, k)} + ${p(i, k)}`),
      sources: term("rho/2", slope(i)),
    })),
    ...components.flatMap((i) => components.slice(i - 1).map((j) => energy(i, j))),
  ];
  const definitions: System["definitions"] = [
    ["m_i", "rho*v_i"],
    ["E_ij", "(p_ij + rho*v_i*v_j)/2"],
  ];
  return { laws, definitions };
}

/** An equation from the library has its formulas there, and only its settings in the job. */
function typed(own: JsonObject, { axes }: Setting, entry?: Equation): Omit<System, "isRadial"> {
  const equation = entry?.equation ?? own;
  const list = (key: string): string[] => [equation[key] ?? []].flat().map(String);
  const laws = list("variables").map((variable, i) => ({
    variable,
    fluxes: axes.map((k) => list(`flux_${AXES[k - 1]}`)[i] ?? "0"),
    sources: [entry?.terms?.[variable] ?? []].flat().map(String),
  }));
  const settings = mapValues(entry?.settings ?? {}, (setting) => setting.default);
  for (const name of Object.keys(settings)) settings[name] = own[name] ?? settings[name];
  const named = { ...objectIn(equation, "primitive"), ...entry?.parameters, ...settings };
  const definitions = Object.entries(mapValues(named, String));
  return { laws, definitions: definitions.filter(([name, formula]) => name !== formula) };
}

/** What collisions add to a component of Ten Moment's energy. */
function relaxation(variable: string, rate: unknown, { components }: Setting): string[] {
  const [, i, j] = /^E(\d)(\d)$/.exec(variable) ?? [];
  if (rate === undefined || i === undefined) return [];
  const mean = `(${components.map((k) => `p${k}${k}`).join(" + ")})/${components.length}`;
  return [`-(${String(rate)})/2*${i === j ? `(p${i}${j} - ${mean})` : `p${i}${j}`}`];
}

/** The terms of a variable's diffusive flux along an axis. */
function diffusive(variable: string, k: number, diffusion: JsonObject, on: Setting): string[] {
  const axis = AXES[k - 1];
  const [, letter, i = "", j = ""] = /^([mE])(\d?)(\d?)$/.exec(variable) ?? [];
  const own = objectIn(diffusion, `flux_${axis}`);
  const terms = Object.hasOwn(own, variable) ? [String(own[variable])] : [];
  if (diffusion.viscosity !== undefined && letter === "m") terms.push(`tau${i}${k}`);
  if (diffusion.viscosity !== undefined && letter === "E") {
    terms.push(...on.components.map((n) => `v${n}*tau${n}${k}`));
  }
  if (diffusion.conductivity !== undefined && letter === "E") {
    const share = i ? `/${on.components.length}` : "";
    terms.push(`(${String(diffusion.conductivity)})${share}*grad_${axis}(p${i}${j}/rho)`);
  }
  return terms.length > 0 ? [`grad_${axis}(${terms.join(" + ")})`] : [];
}

/** `spec` is a valid job with its defaults filled in. An unknown equation has no laws. */
export function systemOf(spec: JsonObject, library: Equation[]): System {
  const [domain, source] = [objectIn(spec, "domain"), objectIn(spec, "source")];
  const equation = isObject(spec.equation) ? spec.equation : { type: spec.equation };
  const axes = upTo(AXES.filter((axis) => domain[axis]).length);
  const pushed = [source.axes ?? AXES].flat().map(String);
  const setting: Setting = {
    axes,
    components: upTo(Number(equation.components ?? Math.max(axes.length, 2))),
    slope: (k) =>
      source.potential !== undefined && axes.includes(k) && pushed.includes(AXES[k - 1] ?? "")
        ? `grad_${AXES[k - 1]}(${String(source.potential)})`
        : undefined,
  };
  const { laws, definitions } =
    equation.type === "euler"
      ? euler(setting, equation.gamma)
      : equation.type === "ten_moment"
        ? tenMoment(setting)
        : typed(
            equation,
            setting,
            equationOf(library, equation.type, (name) => equation[name]),
          );
  const [terms, diffusion] = [objectIn(source, "terms"), objectIn(spec, "diffusion")];
  for (const { variable, sources } of laws) {
    if (Object.hasOwn(terms, variable)) sources.push(String(terms[variable]));
    sources.push(...relaxation(variable, source.collisions, setting));
    sources.push(...axes.flatMap((k) => diffusive(variable, k, diffusion, setting)));
  }
  if (diffusion.viscosity !== undefined) {
    const strain = "partial_i*v_j + partial_j*v_i - 2/3*delta_ij*partial_k*v_k";
    definitions.push(["tau_ij", `(${String(diffusion.viscosity)})*(${strain})`]);
  }
  for (const [name, formula] of Object.entries(objectIn(spec, "parameters"))) {
    definitions.push([name, String(formula)]);
  }
  return { laws, definitions, isRadial: (domain.geometry ?? "cartesian") !== "cartesian" };
}
