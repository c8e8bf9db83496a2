/** What the gallery says of each example, beside its title and description. */
import examples from "bundled:examples";

const SUBJECTS = {
  laser: "Plasmas driven by a laser",
  ten_moment: "Shocks and waves in a plasma",
  mhd: "Magnetised plasmas",
  two_fluid: "Electrons and ions",
  tube: "Gases in one dimension",
  euler: "Gases in more dimensions",
  shallow_water: "Shallow water",
  custom: "Equations typed as formulas",
  other: "Other examples",
};

export const SUBJECT_TITLES = Object.values(SUBJECTS);

export function subjectOf(name: string): string {
  const { equation = "", dimension, isDriven } = examples[name] ?? {};
  if (equation === "ten_moment" && isDriven) return SUBJECTS.laser;
  if (equation === "euler" && dimension === 1) return SUBJECTS.tube;
  return (SUBJECTS as Record<string, string>)[equation] ?? SUBJECTS.other;
}

/** Such as "2-D · about 20 s". */
export function factsOf(name: string): string {
  const { dimension, seconds } = examples[name] ?? {};
  const time =
    seconds === undefined
      ? ""
      : seconds < 1
        ? "under 1 s"
        : `about ${Number(seconds.toPrecision(1))} s`;
  return [dimension && `${dimension}-D`, time].filter(Boolean).join(" · ");
}

export function pictureOf(name: string): string | undefined {
  const picture = examples[name]?.picture;
  return picture && new URL(picture, import.meta.url).href;
}
