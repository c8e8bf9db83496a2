/** What the service makes of the text, asked again whenever typing pauses. */
import { useEffect, useState } from "preact/hooks";
import { ApiError, messageOf, requestJson } from "../api/client";
import type { Frame, Validation } from "../api/types";
import { useEpoch } from "../app/connection";
import { markMistakes, type Mark } from "./marks";

export interface Review {
  /** What was reviewed, which lags behind the typing. */
  text?: string;
  marks: Mark[];
  warnings: Mark[];
  /** Why the text could not be checked. */
  failure?: string;
  /** Of the last text that had no mistake. */
  valid?: Validation & { frame: Frame };
}

const PAUSE_MS = 250;

export function useReview(text: string): Review {
  const [review, setReview] = useState<Review>({ marks: [], warnings: [] });
  const epoch = useEpoch();
  useEffect(() => {
    const controller = new AbortController();
    const options = { body: text, signal: controller.signal };
    function note(news: Partial<Review>): void {
      if (!controller.signal.aborted) setReview((old) => ({ ...old, ...news }));
    }
    async function ask(): Promise<void> {
      try {
        const valid = await requestJson<Validation>("v1/validate", options);
        const warnings = markMistakes(text, valid.warnings);
        const frame = await requestJson<Frame>("v1/preview", options);
        note({ text, marks: [], warnings, failure: undefined, valid: { ...valid, frame } });
      } catch (error) {
        const marks = markMistakes(text, error instanceof ApiError ? error.mistakes : []);
        const failure = marks.length > 0 ? undefined : messageOf(error);
        note({ text, marks, warnings: [], failure });
      }
    }
    const timer = setTimeout(ask, review.text === undefined ? 0 : PAUSE_MS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [text, epoch]);
  return review;
}
