/** What a study may vary, and its values as people type and read them. */
import type { Json, JsonObject } from "../api/types";

/** Offered for every job, with values to begin from. */
const COMMON: Record<string, string> = {
  "/domain/cells": "16, 32, 64",
  "/scheme/degree": "1, 2, 3, 4",
  "/scheme/limiter": "blend, tvb",
};
const LABELS = /^(name|description|tags|priority)$/;
/** Within these sections a key speaks for itself. */
const UNSAID = /^\/(scheme|parameters|domain)(?=\/)/;

function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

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
export function showValue(value: Json | undefined): string {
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
export function readValues(text: string): Json[] {
  return split(text).map((piece) => {
    try {
      const value: Json = JSON.parse(piece);
      return value === Infinity || value === -Infinity ? piece : value;
    } catch {
      return piece;
    }
  });
}

/** The inverse of readValues. */
export function writeValues(values: Json[]): string {
  const texts = values.map((value) => {
    const isBare = typeof value === "string" && readValues(`${value},0`)[0] === value;
    return isBare ? value : JSON.stringify(value);
  });
  return texts.join(values.some(isObject) ? "\n" : ", ");
}

/** The pointers to offer, each with the text that its field starts from. */
export function settingsOf(job: JsonObject): Map<string, string> {
  const settings = new Map(Object.entries(COMMON));
  function visit(value: Json, pointer: string): void {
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
