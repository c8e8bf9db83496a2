/** A plot's choices as they stand in the URL. What cannot be read there counts as not chosen. */
import { setQuery } from "../app/router";
import { parseNumber } from "../ui/format";
import type { Interval, RangeChoice } from "./scale";
import type { Cut, Region } from "./scene";
import type { Subject } from "./slice";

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

/** A map's zoom. It may lack either axis. */
export function readRegion(query: URLSearchParams, domain: Region): Region | undefined {
  const [x, y] = [readInterval(query, "x"), readInterval(query, "y")];
  return (x ?? y) && { x: x ?? domain.x, y: y ?? domain.y };
}

export function writeRegion(zoom: Region | undefined): void {
  setQuery({ x: zoom?.x.join(), y: zoom?.y.join() });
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
export function readName<Name extends string>(
  query: URLSearchParams,
  key: string,
  names: readonly Name[],
): Name | undefined {
  return names.find((name) => name === query.get(key)) ?? names[0];
}

/** `field=rho`, unless there is a `formula=p/rho`. */
export function readSubject(query: URLSearchParams, fields: string[]): Subject {
  const formula = query.get("formula");
  if (formula) return { field: formula, isFormula: true };
  return { field: readName(query, "field", fields) ?? "" };
}
