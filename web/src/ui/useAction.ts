import { useState } from "preact/hooks";
import { ApiError, messageOf } from "../api/client";

export interface Action {
  busy: boolean;
  /** Why the last run failed. */
  error?: string;
  run: (work: () => Promise<unknown>) => void;
}

/** A refusal's own text only counts its mistakes. */
function reasonFor(error: unknown): string {
  const mistake = error instanceof ApiError ? error.mistakes[0] : undefined;
  return mistake
    ? `${mistake.pointer.split("/").at(-1)}: ${mistake.message}`.replace(/^: /, "")
    : messageOf(error);
}

/** The state of a request that a control sets off. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, "run">>({ busy: false });
  function run(work: () => Promise<unknown>): void {
    setState({ busy: true });
    work().then(
      () => setState({ busy: false }),
      (error) => setState({ busy: false, error: reasonFor(error) }),
    );
  }
  return { ...state, run };
}
