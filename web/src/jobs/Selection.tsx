/** What can be done with the ticked jobs. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ApiError, request } from "../api/client";
import { navigate, setQuery } from "../app/router";
import { useMaySubmit } from "../app/session";
import { countJobs } from "../studies/status";
import { Dialog } from "../ui/Dialog";

const DEEDS = {
  Cancel: {
    question:
      "They keep their results, and can be resumed. Those that have ended stay as they are.",
    send: (id: string) => request(`v1/jobs/${id}/cancel`, { method: "POST" }),
    /** Refusals that mean that there is nothing left to do. */
    needless: [404, 409],
  },
  Delete: {
    question: "Their results and their logs are deleted with them. This cannot be undone.",
    send: (id: string) => request(`v1/jobs/${id}`, { method: "DELETE" }),
    needless: [404],
  },
};

type Verb = keyof typeof DEEDS;

/** Goes through all, newest first so that none starts meanwhile. The refused ones stay ticked. */
async function doToAll(verb: Verb, ids: string[]): Promise<void> {
  const refusals = new Map<string, string>();
  for (const id of [...ids].sort((a, b) => Number(b) - Number(a))) {
    await DEEDS[verb].send(id).catch((error) => {
      if (!(error instanceof ApiError) || error.status === 0) throw error;
      if (!DEEDS[verb].needless.includes(error.status)) refusals.set(id, error.message);
    });
  }
  if (verb === "Delete" || refusals.size > 0) setQuery({ selected: [...refusals.keys()].join() });
  const [first] = refusals;
  if (first) {
    throw new Error(`${refusals.size} of ${ids.length} were refused. Job ${first[0]}: ${first[1]}`);
  }
}

export function Selection({ selected }: { selected: string[] }): JSX.Element {
  const [verb, setVerb] = useState<Verb>();
  const mayChange = useMaySubmit() && selected.length > 0;
  return (
    <div class="row push jobs-selection">
      {selected.length > 0 && (
        <button class="quiet" onClick={() => setQuery({ selected: null })}>
          Clear selection
        </button>
      )}
      {mayChange && (
        <>
          <button class="danger" onClick={() => setVerb("Delete")}>
            Delete selected
          </button>
          <button onClick={() => setVerb("Cancel")}>Cancel selected</button>
        </>
      )}
      <button
        disabled={selected.length < 2}
        title={selected.length < 2 ? "Select two or more jobs" : undefined}
        onClick={() => navigate("/compare", { jobs: selected.join(",") })}
      >
        {selected.length < 2 ? "Compare selected" : `Compare ${selected.length} jobs`}
      </button>
      {verb && (
        <Dialog
          title={`${verb} ${countJobs(selected.length)}?`}
          verb={`${verb} ${countJobs(selected.length)}`}
          danger={verb === "Delete"}
          action={() => doToAll(verb, selected)}
          onClose={() => setVerb(undefined)}
        >
          <p class="jobs-name">{selected.map((id) => `#${id}`).join(", ")}</p>
          <p>{DEEDS[verb].question}</p>
        </Dialog>
      )}
    </div>
  );
}
