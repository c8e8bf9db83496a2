/** What the service makes of a study, asked again whenever typing pauses. */
import { useEffect, useState } from "preact/hooks";
import { ApiError, messageOf, requestJson } from "../api/client";
import type { Estimate, Mistake, StudyValidation } from "../api/types";
import { useEpoch } from "../app/connection";

export interface Check {
  /** What was checked, which lags behind the typing. */
  body?: string;
  estimate?: Estimate;
  mistakes: Mistake[];
  warnings?: Mistake[];
  /** Why it could not be checked. */
  failure?: string;
}

const PAUSE_MS = 300;

export function useCheck(body: string | undefined): Check {
  const [check, setCheck] = useState<Check>({ mistakes: [] });
  const epoch = useEpoch();
  useEffect(() => {
    if (body === undefined) return setCheck({ mistakes: [] });
    const controller = new AbortController();
    const { signal } = controller;
    async function ask(): Promise<void> {
      try {
        const { estimate, warnings } = await requestJson<StudyValidation>("v1/studies/validate", {
          body,
          signal,
        });
        setCheck({ body, estimate, warnings, mistakes: [] });
      } catch (error) {
        if (signal.aborted) return;
        const mistakes = error instanceof ApiError ? error.mistakes : [];
        setCheck({ body, mistakes, failure: mistakes.length > 0 ? undefined : messageOf(error) });
      }
    }
    const timer = setTimeout(ask, PAUSE_MS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [body, epoch]);
  return check;
}
