/**
 * The page's one event stream. A browser allows six connections to a host among all its tabs, so
 * nothing else may hold one open, and a hidden tab gives its own up.
 */
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Job } from "../api/types";
import { refreshSession, session } from "./session";
import { Store, useStore } from "./store";

export type JobEvent = { kind: "state" | "progress"; job: Job } | { kind: "deleted"; id: number };

/** What befalls a whole study is told only so, and not for each of its members. */
export interface StudyEvent {
  id: number;
  isDeleted: boolean;
}

type Listeners<T> = Set<(event: T) => void>;

const RETRY_MS = 1000;

export const offline = new Store(false);
const epoch = new Store(0);
const jobListeners: Listeners<JobEvent> = new Set();
const studyListeners: Listeners<StudyEvent> = new Set();
let stream: EventSource | undefined;
let retry: number | undefined;

function close(): void {
  clearTimeout(retry);
  stream?.close();
  stream = undefined;
}

function publish<T>(listeners: Listeners<T>, event: T): void {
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
    stream.addEventListener(kind, ({ data }) =>
      publish(jobListeners, { kind, job: JSON.parse(data) }),
    );
  }
  stream.addEventListener("deleted", ({ data }) =>
    publish(jobListeners, { kind: "deleted", id: JSON.parse(data).id }),
  );
  for (const kind of ["study", "study_deleted"]) {
    stream.addEventListener(kind, ({ data }) =>
      publish(studyListeners, { id: JSON.parse(data).id, isDeleted: kind !== "study" }),
    );
  }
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

function useEvents<T>(listeners: Listeners<T>, listener: (event: T) => void): void {
  const latest = useRef(listener);
  latest.current = listener;
  useLayoutEffect(() => {
    const forward = (event: T): void => latest.current(event);
    listeners.add(forward);
    return () => listeners.delete(forward);
  }, []);
}

export function useJobEvents(listener: (event: JobEvent) => void): void {
  useEvents(jobListeners, listener);
}

export function useStudyEvents(listener: (event: StudyEvent) => void): void {
  useEvents(studyListeners, listener);
}
