import { useEffect, useRef, useState } from "preact/hooks";
import { messageOf } from "../api/client";
import { useEpoch } from "../app/connection";
import type { Loaded } from "../app/useLoad";

export interface Latest<T> extends Loaded<T> {
  /** Whether the value or the error belongs to the present inputs. */
  isCurrent: boolean;
}

/**
 * Like useLoad, but lets a load finish before it starts on the newest inputs. Were it aborted,
 * frames that come faster than they load would never be shown. An error is retried on reconnecting.
 */
export function useLatest<T>(
  load: (signal: AbortSignal) => Promise<T>,
  inputs: unknown[],
): Latest<T> {
  const [loaded, setLoaded] = useState<Loaded<T> & { key?: string; epoch?: number }>({});
  const running = useRef<AbortController>();
  const epoch = useEpoch();
  const key = JSON.stringify(inputs);
  const isCurrent = loaded.key === key && (loaded.error === undefined || loaded.epoch === epoch);
  useEffect(() => {
    if (isCurrent || running.current) return;
    running.current = new AbortController();
    const finish = (outcome: Loaded<T>): void => {
      running.current = undefined;
      setLoaded(({ value }) => ({ value, ...outcome, key, epoch }));
    };
    load(running.current.signal).then(
      (value) => finish({ value }),
      (error) => finish({ error: messageOf(error) }),
    );
  }, [key, isCurrent, loaded]);
  useEffect(() => () => running.current?.abort(), []);
  return { value: loaded.value, error: loaded.error, isCurrent };
}

/** A count that grows at that interval while `isOn` and the page is visible. */
export function useBeat(isOn: boolean, milliseconds: number): number {
  const [beat, setBeat] = useState(0);
  useEffect(() => {
    if (!isOn) return undefined;
    const timer = setInterval(() => document.hidden || setBeat((old) => old + 1), milliseconds);
    return () => clearInterval(timer);
  }, [isOn, milliseconds]);
  return beat;
}
