/** Ticks and numbers that stay short and distinct, however narrow, large or small the range. */
import { clamp, isDrawable, isResolved, unitMapping, type Interval, type Scale } from "./scale";

export interface Ticks {
  /** Places on the unit interval. */
  readonly at: number[];
  readonly labels: string[];
  /** The axis's title, which names any offset that was taken out of the labels. */
  readonly title: string;
}

/** Labels that would need more digits than this are given as differences from an offset. */
const MOST_DIGITS = 7;
const MOST_TICKS = 50;

function decade(value: number): number {
  return Math.floor(Math.log10(Math.abs(value)) + 1e-12);
}

function isPlain(exponent: number): boolean {
  return exponent >= -3 && exponent < 6;
}

function typeset(text: string): string {
  return text.replace("e+", "e").replaceAll("-", "−");
}

/** The value to that many significant digits, without trailing zeros. */
export function formatNumber(value: number, digits = 6): string {
  if (!Number.isFinite(value)) return "none";
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || isPlain(decade(rounded));
  return typeset(plain ? String(rounded) : rounded.toExponential());
}

/** Enough digits to tell apart values that differ by a thousandth of the interval. */
export function digitsFor(interval: Interval | undefined): number {
  if (!interval || !isResolved(interval)) return 6;
  const [lower, upper] = interval;
  return clamp(decade(Math.max(-lower, upper)) - decade(upper - lower) + 4, 6, 16);
}

/** A place rounded to a ten-thousandth of the interval or so, to keep addresses short. */
export function roundWithin(value: number, [lower, upper]: Interval, digits = 4): number {
  const step = 10 ** (decade(upper - lower) - digits);
  return Number((Math.round(value / step) * step).toPrecision(15));
}

export function roundEnds(part: Interval): Interval {
  return [roundWithin(part[0], part), roundWithin(part[1], part)];
}

function niceStep(span: number, count: number): number {
  const rough = span / count;
  const power = 10 ** decade(rough);
  return power * ([1, 2, 5].find((factor) => factor * power * 1.3 >= rough) ?? 10);
}

function multiples(step: number, lower: number, upper: number): number[] {
  const first = Math.ceil(lower / step - 1e-6);
  const count = Math.floor(upper / step + 1e-6) - first + 1;
  return Array.from({ length: count }, (_, i) => (first + i) * step);
}

/** Every label has the same number of decimals and the same exponent. */
function evenLabels(values: number[], step: number): string[] {
  const exponent = decade(Math.max(step, ...values.map(Math.abs)));
  const shift = isPlain(exponent) ? 0 : exponent;
  const decimals = Math.max(shift - decade(step), 0);
  return values.map((value) => {
    const digits = (value / 10 ** shift).toFixed(decimals);
    if (shift === 0) return typeset(digits);
    return value === 0 ? "0" : typeset(`${digits}e${shift}`);
  });
}

function evenTicks(scale: Scale, count: number, name: string): Ticks {
  const { lower, upper } = scale;
  const rough = niceStep(upper - lower, count);
  const step = multiples(rough, lower, upper).length < 2 ? niceStep(upper - lower, 4) : rough;
  const needsOffset = decade(Math.max(-lower, upper)) - decade(step) >= MOST_DIGITS;
  const coarse = 10 ** (decade(upper - lower) + 1);
  const offset = needsOffset ? Number((Math.round(lower / coarse) * coarse).toPrecision(15)) : 0;
  const values = multiples(step, lower - offset, upper - offset);
  const toUnit = unitMapping(scale);
  const sign = offset > 0 ? "−" : "+";
  return {
    at: values.map((value) => clamp(toUnit(value + offset), 0, 1)),
    labels: evenLabels(values, step),
    title: offset === 0 ? name : `${name} ${sign} ${formatNumber(Math.abs(offset), 15)}`,
  };
}

function logTicks(scale: Scale, count: number, name: string): Ticks {
  const [lower, upper] = [Math.log10(scale.lower), Math.log10(scale.upper)];
  const factors = (upper - lower) * 3 <= Math.max(count + 2, 6) ? [1, 2, 5] : [1];
  const longest = Math.floor((upper - lower) / 2);
  const stride = Math.max(Math.min(Math.round((upper - lower) / count), longest), 1);
  const toUnit = unitMapping(scale);
  const values = multiples(stride, lower - 1, upper)
    .flatMap((exponent) => factors.map((factor) => factor * 10 ** exponent))
    .filter((value) => Math.abs(toUnit(value) - 0.5) <= 0.5 + 1e-9);
  return {
    at: values.map((value) => clamp(toUnit(value), 0, 1)),
    labels: values.map((value) => formatNumber(value)),
    title: name,
  };
}

/** About `count` ticks, and at least two. A scale on which no place can be found has none. */
export function makeTicks(scale: Scale, count: number, name: string): Ticks {
  if (!isDrawable(scale)) return { at: [], labels: [], title: name };
  const spansDecade = scale.log && scale.upper >= 10 * scale.lower;
  return (spansDecade ? logTicks : evenTicks)(scale, clamp(count || 2, 2, MOST_TICKS), name);
}

/** Ticks for a horizontal axis, as many as leave room between their labels. */
export function ticksAcross(scale: Scale, width: number, name: string): Ticks {
  const longest = Math.max(...makeTicks(scale, width / 80, name).labels.map((l) => l.length));
  return makeTicks(scale, width / Math.max(80, longest * 10 + 20), name);
}

/** Ticks at those of the rising `values` that have room, unless that leaves fewer than two. */
export function ticksAt(
  values: readonly number[],
  scale: Scale,
  width: number,
  title: string,
): Ticks | undefined {
  const toUnit = unitMapping(scale);
  const ticks: Ticks = { at: [], labels: [], title };
  for (const value of values) {
    const [at, label] = [toUnit(value), formatNumber(value)];
    const room = (at - (ticks.at.at(-1) ?? -Infinity)) * width;
    if (at < 0 || at > 1 || room < label.length * 10 + 10) continue;
    ticks.at.push(at);
    ticks.labels.push(label);
  }
  return ticks.at.length < 2 ? undefined : ticks;
}

/** The room that the labels take beside a vertical axis, in CSS pixels. */
export function labelWidth(ticks: Ticks): number {
  return Math.ceil(Math.max(0, ...ticks.labels.map((label) => label.length)) * 7.7);
}
