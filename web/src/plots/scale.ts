/** Ranges, and the mapping of values onto the unit interval that every plot draws from. */

export type Interval = readonly [number, number];

export interface Scale {
  readonly lower: number;
  readonly upper: number;
  readonly log: boolean;
}

/** What the user asked of the value axis. An end that is left out is automatic. */
export interface RangeChoice {
  readonly min?: number | undefined;
  readonly max?: number | undefined;
  readonly log?: boolean | undefined;
}

/** A range narrower than this, relatively, counts as constant: too few doubles lie in it to draw. */
const ROUND_OFF = 1e-12;

export function linearScale([lower, upper]: Interval): Scale {
  return { lower, upper, log: false };
}

/** Logarithms are taken of ratios to this, which keeps their digits in a narrow range and cannot
 * overflow in a wide one. */
function geometricMean({ lower, upper }: Scale): number {
  return Math.sqrt(lower) * Math.sqrt(upper);
}

/** Gives NaN for a value that has no place on the scale. */
export function unitMapping(scale: Scale): (value: number) => number {
  const { lower, upper, log } = scale;
  if (!log) return (value) => (value - lower) / (upper - lower);
  const middle = geometricMean(scale);
  const start = Math.log(lower / middle);
  const span = Math.log(upper / middle) - start;
  return (value) => (value > 0 ? (Math.log(value / middle) - start) / span : NaN);
}

export function fromUnit(scale: Scale, unit: number): number {
  const { lower, upper, log } = scale;
  if (!log) return lower + unit * (upper - lower);
  const middle = geometricMean(scale);
  const value = middle * (lower / middle) ** (1 - unit) * (upper / middle) ** unit;
  return Math.max(value, Number.MIN_VALUE);
}

export function isResolved([lower, upper]: Interval): boolean {
  return upper - lower > Math.max(ROUND_OFF * Math.max(-lower, upper), 1e-300);
}

export function isDrawable({ lower, upper, log }: Scale): boolean {
  return Number.isFinite(upper - lower) && isResolved([lower, upper]) && (!log || lower > 0);
}

/** The least and greatest of the values that the scale can show, if there are any. */
export function extent(lists: readonly Float64Array[], log = false): Interval | undefined {
  const floor = log ? 0 : -Infinity;
  let least = Infinity;
  let greatest = -Infinity;
  for (const list of lists) {
    for (let i = list.length - 1; i >= 0; i--) {
      const value = list[i] ?? NaN;
      if (value > floor && value < least) least = value;
      if (value > floor && value > greatest && value < Infinity) greatest = value;
    }
  }
  return least <= greatest ? [least, greatest] : undefined;
}

function around(value: number, log: boolean): Interval {
  if (log) return [value / 10, value * 10];
  const reach = Math.abs(value) > 1e-290 ? Math.abs(value) / 10 : 1;
  return [value - reach, value + reach];
}

/** Why the chosen ends cannot be used, if they cannot. */
export function rangeMistake({ min, max, log }: RangeChoice): string | undefined {
  if (log && ((min ?? 1) <= 0 || (max ?? 1) <= 0)) return "A log scale needs a range above 0.";
  if (min !== undefined && max !== undefined && !isResolved([min, max])) {
    return "Min must be less than max.";
  }
  return undefined;
}

/** The scale for data of that extent. Automatic ends lie `margin` of the span beyond the data. */
export function valueScale(data: Interval | undefined, choice: RangeChoice, margin = 0): Scale {
  const log = choice.log ?? false;
  const { min, max }: RangeChoice = rangeMistake(choice) ? {} : choice;
  const found = data ?? (log ? [1, 1] : [0, 0]);
  let [lower, upper] = [min ?? found[0], max ?? found[1]];
  if (!isResolved([lower, upper])) {
    // A field of zeros, as alpha often is, should not suggest that it has values below them.
    const isZero = lower === 0 && max === undefined;
    [lower, upper] = isZero ? [0, 1] : around(min ?? max ?? lower, log);
  }
  const tight = { lower, upper, log };
  return {
    lower: min ?? (margin ? fromUnit(tight, -margin) : lower),
    upper: max ?? (margin ? fromUnit(tight, 1 + margin) : upper),
    log,
  };
}

export function clamp(value: number, lower: number, upper: number): number {
  return Math.min(Math.max(value, lower), upper);
}

/** The part of `whole` that a zoom shows: all of it, if the zoom is absent or misses it. */
export function within(zoom: Interval | undefined, whole: Interval): Interval {
  const part = zoom && ([Math.max(zoom[0], whole[0]), Math.min(zoom[1], whole[1])] as const);
  return part && isResolved(part) ? part : whole;
}

/** `part` made `factor` times as long about `centre`, and moved to lie inside `whole`. */
export function magnify(part: Interval, centre: number, factor: number, whole: Interval): Interval {
  const span = (part[1] - part[0]) * factor;
  if (span >= whole[1] - whole[0]) return whole;
  const lower = clamp(centre - span / 2, whole[0], whole[1] - span);
  return [lower, lower + span];
}

/** How many of the rising `places` lie below `place`. */
export function countBelow(places: ArrayLike<number>, place: number): number {
  let [low, high] = [0, places.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((places[middle] ?? NaN) < place) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function nearestIndex(places: ArrayLike<number>, place: number): number {
  const above = Math.min(countBelow(places, place), places.length - 1);
  const below = Math.max(above - 1, 0);
  return place - (places[below] ?? NaN) <= (places[above] ?? NaN) - place ? below : above;
}

/** At most that many of the items, evenly picked from the first to the last. */
export function spread<T>(items: readonly T[], most: number): T[] {
  const stride = Math.max((items.length - 1) / (most - 1), 1);
  return items.filter((_, i) => Math.round(Math.round(i / stride) * stride) === i);
}
