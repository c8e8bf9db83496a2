import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import { messageOf } from "../api/client";
import { useEpoch } from "./connection";
import type { Loaded } from "./useLoad";

/**
 * Like useLoad, for what goes stale often. However often `refresh` is called, one load runs at a
 * time, `pauseMs` lie between two, and one begins after the last call.
 */
export function useRefresh<T>(
  load: (signal: AbortSignal) => Promise<T>,
  inputs: unknown[],
  pauseMs: number,
): Loaded<T> & { refresh: () => void } {
  const [loaded, setLoaded] = useState<Loaded<T>>({});
  const wake = useRef<() => void>();
  const epoch = useEpoch();
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    let busy = false;
    let stale = false;
    async function run(): Promise<void> {
      stale = true;
      if (busy) return;
      busy = true;
      while (stale && !signal.aborted) {
        stale = false;
        await load(signal).then(
          (value) => signal.aborted || setLoaded({ value }),
          (error) =>
            signal.aborted || setLoaded(({ value }) => ({ value, error: messageOf(error) })),
        );
        await new Promise((resolve) => setTimeout(resolve, pauseMs));
      }
      busy = false;
    }
    wake.current = run;
    void run();
    return () => controller.abort();
  }, [epoch, ...inputs]);
  return { ...loaded, refresh: useCallback(() => wake.current?.(), []) };
}
