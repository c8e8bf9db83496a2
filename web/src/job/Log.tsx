/** The log is asked for whenever the job moves. Following it would hold a connection open. */
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { request } from "../api/client";
import { hasEnded, type Job } from "../api/types";
import type { Loaded } from "../app/useLoad";
import { useRefresh } from "../app/useRefresh";

const PAUSE_MS = 700;
const SHOWN_LINES = 1000;
const NEWLINE = 10;

interface LogTail {
  /** The bytes read so far, which end with a whole line. */
  offset: number;
  lines: string[];
  /** A run that has not ended has no summary, so only its log tells of these. */
  warnings: string[];
}

async function readOn(id: number, tail: LogTail, signal: AbortSignal): Promise<LogTail> {
  const response = await request(`v1/jobs/${id}/log`, { query: { offset: tail.offset }, signal });
  const bytes = new Uint8Array(await response.arrayBuffer());
  const size = bytes.lastIndexOf(NEWLINE) + 1;
  const lines = new TextDecoder().decode(bytes.subarray(0, size)).split("\n").slice(0, -1);
  const warnings = lines.flatMap((line) => /^\S+ +warning: (.*)/.exec(line)?.[1] ?? []);
  return {
    offset: tail.offset + size,
    lines: tail.lines.concat(lines).slice(-SHOWN_LINES),
    warnings: [...new Set([...tail.warnings, ...warnings])],
  };
}

export function useLog(job: Job): Loaded<LogTail> {
  const tail = useRef<LogTail>({ offset: 0, lines: [], warnings: [] });
  const log = useRefresh(
    async (signal) => (tail.current = await readOn(job.id, tail.current, signal)),
    [job.state],
    PAUSE_MS,
  );
  useEffect(log.refresh, [job.progress.steps, job.attempt]);
  return log;
}

export function Log({ job, log }: { job: Job; log: Loaded<LogTail> }): JSX.Element {
  const box = useRef<HTMLPreElement>(null);
  const following = useRef(true);
  const lines = log.value?.lines ?? [];
  useLayoutEffect(() => {
    if (following.current) box.current?.scrollTo({ top: box.current.scrollHeight });
  }, [log.value?.offset]);
  function noteScroll({ currentTarget: pre }: JSX.TargetedEvent<HTMLPreElement>): void {
    following.current = pre.scrollHeight - pre.scrollTop - pre.clientHeight < 8;
  }
  return (
    <section class="card job-panel" aria-label="Log">
      <div class="row">
        <h2>Log</h2>
        {lines.length === SHOWN_LINES && <span class="muted">the last {SHOWN_LINES} lines</span>}
        {lines.length > 0 && (
          <a class="push" href={`v1/jobs/${job.id}/log`} target="_blank">
            Open as text
          </a>
        )}
      </div>
      {lines.length > 0 ? (
        <pre ref={box} class="job-text" tabIndex={0} onScroll={noteScroll}>
          {lines.join("\n")}
        </pre>
      ) : (
        <p class="muted">
          {log.error ??
            (log.value && (hasEnded(job) ? "It is empty." : "It begins when the job starts."))}
        </p>
      )}
    </section>
  );
}
