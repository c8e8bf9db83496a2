import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { ApiError, request } from "../api/client";
import { hasEnded, type JobWithSpec } from "../api/types";
import { href, navigate } from "../app/router";
import { useMayChange, useMaySubmit } from "../app/session";
import { Dialog } from "../ui/Dialog";
import { useAction } from "../ui/useAction";

interface DialogProps {
  job: JobWithSpec;
  onClose: () => void;
}

function ResumeDialog({ job, onClose }: DialogProps): JSX.Element {
  async function resume(form: FormData): Promise<void> {
    const seconds = String(form.get("seconds")).trim();
    const body = { resources: { wall_seconds: seconds === "" ? null : seconds } };
    try {
      await request(`v1/jobs/${job.id}/resume`, { body });
    } catch (error) {
      const mistake = error instanceof ApiError && error.mistakes[0];
      throw mistake ? new Error(mistake.message) : error;
    }
  }
  return (
    <Dialog title={`Resume job ${job.id}`} verb="Resume" action={resume} onClose={onClose}>
      <p>It goes on from its last checkpoint, or from the beginning if it has none.</p>
      <label class="field">
        <span>Wall time in seconds</span>
        <input
          name="seconds"
          placeholder="No limit"
          autocomplete="off"
          defaultValue={String(job.spec.resources.wall_seconds ?? "")}
        />
      </label>
    </Dialog>
  );
}

function DeleteDialog({ job, onClose }: DialogProps): JSX.Element {
  async function remove(): Promise<void> {
    await request(`v1/jobs/${job.id}`, { method: "DELETE" });
    navigate("/");
  }
  return (
    <Dialog title={`Delete job ${job.id}?`} verb="Delete" danger action={remove} onClose={onClose}>
      <p>Its results and its log are deleted with it. This cannot be undone.</p>
    </Dialog>
  );
}

/** Offers only what the job's state and the user's role allow. */
export function Actions({ job }: { job: JobWithSpec }): JSX.Element {
  const maySubmit = useMaySubmit();
  const mayChange = useMayChange(job);
  const [dialog, setDialog] = useState<"resume" | "delete">();
  const [stopping, setStopping] = useState(false);
  const { busy, error, run } = useAction();
  const ended = hasEnded(job);
  useEffect(() => setStopping(false), [ended]);

  async function cancel(): Promise<void> {
    setStopping(true);
    await request(`v1/jobs/${job.id}/cancel`, { method: "POST" }).catch((failure) => {
      setStopping(false);
      throw failure;
    });
  }
  const close = (): void => setDialog(undefined);
  return (
    <>
      <div class="row">
        {mayChange && !ended && (
          <button disabled={busy || stopping} onClick={() => run(cancel)}>
            {stopping ? "Cancelling…" : "Cancel"}
          </button>
        )}
        {mayChange && ended && job.state !== "succeeded" && (
          <button onClick={() => setDialog("resume")}>Resume</button>
        )}
        {maySubmit && (
          <a class="button" href={href("/new", { from: job.id })}>
            Clone and edit
          </a>
        )}
        {mayChange && ended && (
          <button class="danger" onClick={() => setDialog("delete")}>
            Delete
          </button>
        )}
      </div>
      {error && !ended && (
        <p class="notice error" role="alert">
          {error}
        </p>
      )}
      {dialog === "resume" && <ResumeDialog job={job} onClose={close} />}
      {dialog === "delete" && <DeleteDialog job={job} onClose={close} />}
    </>
  );
}
