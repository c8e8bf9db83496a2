/** Where a job's first text comes from. A source is the view's query, such as "from=12". */
import { requestJson, requestText } from "../api/client";
import type { JobWithSpec } from "../api/types";
import { layOut } from "./edit";

export const SOURCE_KINDS = ["example", "from", "file"] as const;

export function sourceOf(kind: (typeof SOURCE_KINDS)[number], name: string): string {
  return new URLSearchParams({ [kind]: name }).toString();
}

export function describeSource(source: string): string {
  const query = new URLSearchParams(source);
  if (query.has("example")) return `the example ${query.get("example")}`;
  return query.has("from") ? `job ${query.get("from")}` : `the file ${query.get("file")}`;
}

export async function loadSource(source: string, signal?: AbortSignal): Promise<string> {
  const query = new URLSearchParams(source);
  const example = query.get("example");
  const id = query.get("from");
  if (example) return requestText(`v1/examples/${encodeURIComponent(example)}`, { signal });
  if (!id) throw new Error(`This browser holds no draft of ${describeSource(source)}.`);
  const job = await requestJson<JobWithSpec>(`v1/jobs/${encodeURIComponent(id)}`, { signal });
  return `${layOut(job.spec)}\n`;
}
