/**
 * The page's one event stream. A browser allows six connections to a host among all its tabs, so
 * nothing else may hold one open, and a hidden tab gives its own up.
 */
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Job } from "../api/types";
import { refreshSession, session } from "./session";
import { Store, useStore } from "./store";

export type JobEvent = { kind: "state" | "progress"; job: Job } | { kind: "deleted"; id: number };

const RETRY_MS = 1000;

export const offline = new Store(false);
const epoch = new Store(0);
const listeners = new Set<(event: JobEvent) => void>();
let stream: EventSource | undefined;
let retry: number | undefined;

function close(): void {
  clearTimeout(retry);
  stream?.close();
  stream = undefined;
}

function publish(event: JobEvent): void {
  for (const listener of [...listeners]) listener(event);
}

function open(): void {
  stream = new EventSource("v1/events");
  stream.onopen = () => {
    offline.set(false);
    epoch.set(epoch.value + 1);
  };
  // A stream does not say why it broke. Asking for the session tells a revoked token from an outage.
  stream.onerror = () => {
    close();
    retry = setTimeout(reconnect, RETRY_MS);
  };
  for (const kind of ["state", "progress"] as const) {
    stream.addEventListener(kind, ({ data }) => publish({ kind, job: JSON.parse(data) }));
  }
  stream.addEventListener("deleted", ({ data }) =>
    publish({ kind: "deleted", id: JSON.parse(data).id }),
  );
}

function adjust(): void {
  if (!session.value || document.hidden) close();
  else if (!stream) open();
}

async function reconnect(): Promise<void> {
  try {
    await refreshSession();
    offline.set(false);
    adjust();
  } catch {
    offline.set(true);
    clearTimeout(retry);
    retry = setTimeout(reconnect, RETRY_MS);
  }
}

export function connect(): void {
  session.subscribe(adjust);
  document.addEventListener("visibilitychange", () => (document.hidden ? close() : reconnect()));
  void reconnect();
}

/** Grows whenever the stream opens. Events are not replayed, so that is when to load again. */
export function useEpoch(): number {
  return useStore(epoch);
}

export function useJobEvents(listener: (event: JobEvent) => void): void {
  const latest = useRef(listener);
  latest.current = listener;
  useLayoutEffect(() => {
    const forward = (event: JobEvent): void => latest.current(event);
    listeners.add(forward);
    return () => listeners.delete(forward);
  }, []);
}
