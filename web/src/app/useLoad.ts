import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../api/client";
import { useEpoch } from "./connection";

export interface Loaded<T> {
  /** The last value that arrived. It stays while the next one loads, or fails to. */
  value?: T;
  error?: string;
}

/** Loads again when `inputs` change, and after a lost connection. */
export function useLoad<T>(
  load: (signal: AbortSignal) => Promise<T>,
  inputs: unknown[],
): Loaded<T> {
  const [loaded, setLoaded] = useState<Loaded<T>>({});
  const epoch = useEpoch();
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    load(signal).then(
      (value) => signal.aborted || setLoaded({ value }),
      (error) => signal.aborted || setLoaded(({ value }) => ({ value, error: messageOf(error) })),
    );
    return () => controller.abort();
  }, [epoch, ...inputs]);
  return loaded;
}
