/** Cancel, resume and delete, for a job or for a whole study. */
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { ApiError, request } from "../api/client";
import { hasEnded, type Job } from "../api/types";
import { navigate } from "../app/router";
import { useMayChange, useMaySubmit } from "../app/session";
import { Dialog } from "../ui/Dialog";
import { useAction } from "../ui/useAction";

const KINDS = {
  job: {
    route: "v1/jobs",
    list: "/",
    resuming: "It goes on from its last checkpoint, or from the beginning if it has none.",
    deleting: "Its results and its log are deleted with it.",
  },
  study: {
    route: "v1/studies",
    list: "/studies",
    resuming: "Its cancelled and failed jobs go on from their last checkpoints.",
    deleting: "All its jobs and their results are deleted with it.",
  },
};

interface Subject extends Pick<Job, "id" | "owner" | "state"> {
  kind: keyof typeof KINDS;
  /** Undefined where members may differ, so that an empty field leaves each its own. */
  wallSeconds?: number | null;
}

interface DialogProps extends Subject {
  onClose: () => void;
}

function ResumeDialog({ kind, id, wallSeconds, onClose }: DialogProps): JSX.Element {
  async function resume(form: FormData): Promise<void> {
    const seconds = String(form.get("seconds")).trim();
    const isKept = seconds === "" && wallSeconds === undefined;
    const body = isKept ? {} : { resources: { wall_seconds: seconds === "" ? null : seconds } };
    try {
      await request(`${KINDS[kind].route}/${id}/resume`, { body });
    } catch (error) {
      const mistake = error instanceof ApiError && error.mistakes[0];
      throw mistake ? new Error(mistake.message) : error;
    }
  }
  return (
    <Dialog title={`Resume ${kind} ${id}`} verb="Resume" action={resume} onClose={onClose}>
      <p>{KINDS[kind].resuming}</p>
      <label class="field">
        <span>Wall time in seconds</span>
        <input
          name="seconds"
          placeholder={wallSeconds === undefined ? "As before" : "No limit"}
          autocomplete="off"
          defaultValue={String(wallSeconds ?? "")}
        />
      </label>
    </Dialog>
  );
}

function DeleteDialog({ kind, id, onClose }: DialogProps): JSX.Element {
  async function remove(): Promise<void> {
    await request(`${KINDS[kind].route}/${id}`, { method: "DELETE" });
    navigate(KINDS[kind].list);
  }
  return (
    <Dialog title={`Delete ${kind} ${id}?`} verb="Delete" danger action={remove} onClose={onClose}>
      <p>{KINDS[kind].deleting} This cannot be undone.</p>
    </Dialog>
  );
}

/** Offers only what the state and the user's role allow. The children lead to new submissions. */
export function Actions({
  children,
  ...subject
}: Subject & { children: ComponentChildren }): JSX.Element {
  const maySubmit = useMaySubmit();
  const mayChange = useMayChange(subject);
  const [dialog, setDialog] = useState<"resume" | "delete">();
  const [stopping, setStopping] = useState(false);
  const { busy, error, run } = useAction();
  const ended = hasEnded(subject);
  useEffect(() => setStopping(false), [ended]);

  async function cancel(): Promise<void> {
    setStopping(true);
    await request(`${KINDS[subject.kind].route}/${subject.id}/cancel`, { method: "POST" }).catch(
      (failure) => {
        setStopping(false);
        throw failure;
      },
    );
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
        {mayChange && ended && subject.state !== "succeeded" && (
          <button onClick={() => setDialog("resume")}>Resume</button>
        )}
        {maySubmit && children}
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
      {dialog === "resume" && <ResumeDialog {...subject} onClose={close} />}
      {dialog === "delete" && <DeleteDialog {...subject} onClose={close} />}
    </>
  );
}
