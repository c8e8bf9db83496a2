import { useState } from "preact/hooks";
import { messageOf } from "../api/client";

export interface Action {
  busy: boolean;
  /** Why the last run failed. */
  error?: string;
  run: (work: () => Promise<unknown>) => void;
}

/** The state of a request that a control sets off. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, "run">>({ busy: false });
  function run(work: () => Promise<unknown>): void {
    setState({ busy: true });
    work().then(
      () => setState({ busy: false }),
      (error) => setState({ busy: false, error: messageOf(error) }),
    );
  }
  return { ...state, run };
}
