/** A plot's choices as they stand in the URL. What cannot be read there counts as not chosen. */
import { setQuery } from "../app/router";
import type { Cut } from "./MapPlot";
import type { Interval, RangeChoice } from "./scale";

export function parseNumber(text: string | null | undefined): number | undefined {
  const value = text?.trim() ? Number(text.replaceAll("−", "-")) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** `min=0&max=1&log=1` */
export function readRange(query: URLSearchParams): RangeChoice {
  const [min, max] = [parseNumber(query.get("min")), parseNumber(query.get("max"))];
  return { min, max, log: query.get("log") === "1" };
}

/** `x=0,1` is a zoom, as in the frames route. */
export function readInterval(query: URLSearchParams, key: string): Interval | undefined {
  const [lower, upper] = (query.get(key) ?? "").split(",").map(parseNumber);
  return lower !== undefined && upper !== undefined && lower < upper ? [lower, upper] : undefined;
}

/** `cut=y,50` */
export function readCut(query: URLSearchParams): Cut | undefined {
  const [axis, place] = (query.get("cut") ?? "").split(",");
  const at = parseNumber(place);
  return (axis === "x" || axis === "y") && at !== undefined ? { axis, at } : undefined;
}

export function writeCut(cut: Cut | undefined): void {
  setQuery({ cut: cut && `${cut.axis},${cut.at}` });
}

/** The chosen one of `names`, or else the first. */
export function readName(query: URLSearchParams, key: string, names: string[]): string | undefined {
  return names.find((name) => name === query.get(key)) ?? names[0];
}
