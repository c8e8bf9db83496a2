/** What a study may vary, and its values as people type and read them. */
import { isObject, type JsonObject } from "../api/json";
import type { StudyRequest } from "../api/types";
import { parseNumber } from "../ui/format";

type Varied = StudyRequest["vary"][string];

/** Offered for every job, with values to begin from. */
const COMMON: Record<string, string> = {
  "/domain/cells": "16, 32, 64",
  "/scheme/degree": "1, 2, 3, 4",
};
const LABELS = /^(name|description|tags|priority)$/;
/** Within these sections a key speaks for itself. */
const UNSAID = /^\/(scheme|parameters|domain)(?=\/)/;

export function escapeKey(key: string): string {
  return key.replaceAll("~", "~0").replaceAll("/", "~1");
}

/** "/scheme/limiter/m" is "scheme.limiter.m". */
export function dotted(pointer: string): string {
  return pointer.slice(1).replaceAll("/", ".").replaceAll("~1", "/").replaceAll("~0", "~");
}

/** "/scheme/degree" is "degree". */
export function shortName(pointer: string): string {
  return dotted(pointer.replace(UNSAID, ""));
}

/** A value in a table or a legend. An object's type leads, as in "tvb, m 7". */
export function showValue(value: unknown): string {
  if (typeof value === "string") return value;
  if (!isObject(value) || typeof value.type !== "string") return JSON.stringify(value ?? null);
  const options = Object.entries(value).filter(([key]) => key !== "type");
  return [value.type, ...options.map(([key, part]) => `${key} ${showValue(part)}`)].join(", ");
}

/** Splits at the commas and line breaks that no bracket or quote encloses. */
function split(text: string): string[] {
  const pieces = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|[^]/g)) {
    if (/^[([{]$/.test(token)) depth++;
    if (/^[)\]}]$/.test(token)) depth--;
    if (depth <= 0 && (token === "," || token === "\n")) pieces.push("");
    else pieces[pieces.length - 1] += token;
  }
  return pieces.map((piece) => piece.trim()).filter(Boolean);
}

/** What is not JSON is a keyword or a formula, and is left for the service to judge. */
export function readValues(text: string): unknown[] {
  return split(text).map((piece) => {
    try {
      const value: unknown = JSON.parse(piece);
      return value === Infinity || value === -Infinity ? piece : value;
    } catch {
      return piece;
    }
  });
}

/** The inverse of readValues. */
export function writeValues(values: unknown[]): string {
  const texts = values.map((value) => {
    const isBare = typeof value === "string" && readValues(`${value},0`)[0] === value;
    return isBare ? value : JSON.stringify(value);
  });
  return texts.join(values.some(isObject) ? "\n" : ", ");
}

/** The pointers to offer, each with the text that its field starts from. */
export function settingsOf(job: JsonObject, limiters: string[]): Map<string, string> {
  const settings = new Map(Object.entries(COMMON)).set("/scheme/limiter", limiters.join(", "));
  function visit(value: unknown, pointer: string): void {
    if (isObject(value)) {
      for (const [key, part] of Object.entries(value)) visit(part, `${pointer}/${escapeKey(key)}`);
    } else if (!settings.has(pointer)) {
      settings.set(pointer, value === null ? "" : writeValues([value]));
    }
  }
  for (const [key, value] of Object.entries(job)) {
    if (!LABELS.test(key)) visit(value, `/${escapeKey(key)}`);
  }
  return settings;
}

/** "0 to 4 in 9", or "0.001 to 1 in 4 log". */
const RANGE = /^\s*(?:from\s+)?(\S+)\s+to\s+(\S+)\s+in\s+(\d+)(\s+log)?\s*$/i;

/** A setting's values: a list, or a range. */
export function readVaried(text: string): Varied {
  const [, first, last, count, log] = RANGE.exec(text) ?? [];
  const [from, to] = [parseNumber(first), parseNumber(last)];
  if (from === undefined || to === undefined) return readValues(text);
  return { from, to, count: Number(count), ...(log && { log: true }) };
}

/** The inverse of readVaried. */
export function writeVaried(values: Varied): string {
  if (Array.isArray(values)) return writeValues(values);
  return `${values.from} to ${values.to} in ${values.count}${values.log ? " log" : ""}`;
}

export function countValues(values: Varied): number {
  return Array.isArray(values) ? values.length : values.count;
}
