/** Where a job's first text comes from. A source is the view's query, such as "from=12". */
import { requestJson, requestText } from "../api/client";
import type { JobWithSpec } from "../api/types";
import { loadFrameList } from "../plots/slice";
import { layOut } from "./edit";

export const SOURCE_KINDS = ["example", "from", "continue", "file"] as const;

export function sourceOf(kind: (typeof SOURCE_KINDS)[number], name: string): string {
  return new URLSearchParams({ [kind]: name }).toString();
}

export function describeSource(source: string): string {
  const query = new URLSearchParams(source);
  if (query.has("example")) return `the example ${query.get("example")}`;
  const [id, frame] = query.get("continue")?.split(",") ?? [];
  if (id) return `frame ${frame} of job ${id}`;
  return query.has("from") ? `job ${query.get("from")}` : `the file ${query.get("file")}`;
}

/** The job that starts from that frame. From the last one, it goes on for as long again. */
async function continuation(job: JobWithSpec, frame: number, signal: AbortSignal): Promise<object> {
  const now = (await loadFrameList(job.id, signal)).frames[frame]?.time;
  if (now === undefined || !job.evaluated) throw new Error(`Job ${job.id} has no frame ${frame}.`);
  const { start, end } = job.evaluated.time;
  const { spec } = job;
  const times = {
    ...spec.time,
    start: undefined,
    end: now < end ? spec.time.end : 2 * end - start,
  };
  const changes = {
    from: { job: job.id, frame },
    initial: undefined,
    time: times,
    output: { ...spec.output, times: undefined },
  };
  return JSON.parse(JSON.stringify({ ...spec, ...changes }));
}

export async function loadSource(source: string, signal: AbortSignal): Promise<string> {
  const query = new URLSearchParams(source);
  const example = query.get("example");
  const [id, frame] = (query.get("from") ?? query.get("continue"))?.split(",") ?? [];
  if (example) return requestText(`v1/examples/${encodeURIComponent(example)}`, { signal });
  if (!id) throw new Error(`This browser holds no draft of ${describeSource(source)}.`);
  const job = await requestJson<JobWithSpec>(`v1/jobs/${encodeURIComponent(id)}`, { signal });
  return `${layOut(frame ? await continuation(job, Number(frame), signal) : job.spec)}\n`;
}
