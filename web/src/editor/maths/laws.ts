/** A job's equations in the language of formulas, one for each conserved variable. */
import { isObject, mapValues, type JsonObject } from "../../api/json";
import type { Equation } from "../../api/types";
import { AXES } from "../../plots/section";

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
  /** What adds terms that are not written out. */
  omitted: string[];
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

function euler({ axes, components, slope }: Setting, gamma: unknown): Omit<System, "omitted"> {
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

function tenMoment({ axes, components, slope }: Setting): Omit<System, "omitted"> {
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
function typed(own: JsonObject, { axes }: Setting, entry?: Equation): Omit<System, "omitted"> {
  const equation = entry?.equation ?? own;
  const list = (key: string): string[] => [equation[key] ?? []].flat().map(String);
  const laws = list("variables").map((variable, i) => ({
    variable,
    fluxes: axes.map((k) => list(`flux_${AXES[k - 1]}`)[i] ?? "0"),
    sources: [],
  }));
  const settings = mapValues(entry?.settings ?? {}, (setting) => setting.default);
  for (const name of Object.keys(settings)) settings[name] = own[name] ?? settings[name];
  const named = { ...objectIn(equation, "primitive"), ...entry?.parameters, ...settings };
  const definitions = Object.entries(mapValues(named, String));
  return { laws, definitions: definitions.filter(([name, formula]) => name !== formula) };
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
            library.find(({ type }) => type === equation.type),
          );
  const terms = objectIn(source, "terms");
  for (const { variable, sources } of laws) {
    if (Object.hasOwn(terms, variable)) sources.push(String(terms[variable]));
  }
  for (const [name, formula] of Object.entries(objectIn(spec, "parameters"))) {
    definitions.push([name, String(formula)]);
  }
  const omitted = [
    library.some(({ type, built_in }) => type === equation.type && !built_in) &&
      "the library equation's own source",
    (domain.geometry ?? "cartesian") !== "cartesian" && "domain.geometry",
    source.potential !== undefined &&
      equation.type !== "euler" &&
      equation.type !== "ten_moment" &&
      "source.potential",
    source.collisions !== undefined && "source.collisions",
    spec.diffusion !== undefined && "diffusion",
  ];
  return { laws, definitions, omitted: omitted.filter((key) => key !== false) };
}
