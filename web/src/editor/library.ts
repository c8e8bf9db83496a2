/** The equations that the service lists. */
import type { Equation } from "../api/types";

/** The one of that type, as the job's settings make it. */
export function equationOf(
  library: Equation[],
  type: unknown,
  setting: (name: string) => unknown,
): Equation | undefined {
  const entry = library.find((each) => each.type === type);
  if (entry?.variant === undefined) return entry;
  return { ...entry, ...entry.variants?.[Number(setting(entry.variant))] };
}
