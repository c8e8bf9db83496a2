/** Cancel, resume and delete, for a job or for a whole study. */
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { request } from "../api/client";
import { hasEnded, type Job } from "../api/types";
import { navigate } from "../app/router";
import { useMayChange, useMaySubmit } from "../app/session";
import { Dialog } from "../ui/Dialog";
import { ErrorNotice } from "../ui/ErrorNotice";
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
    await request(`${KINDS[kind].route}/${id}/resume`, { body });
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
  const { error, run } = useAction();
  const ended = hasEnded(subject);
  const isStopping = stopping && !ended;
  useEffect(() => setStopping(false), [ended]);
  // A job that succeeds takes its Cancel button away.
  const group = useRef<HTMLDivElement>(null);
  const hadFocus = group.current?.contains(document.activeElement);
  useLayoutEffect(() => {
    if (hadFocus && document.activeElement === document.body) group.current?.focus();
  });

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
      <div ref={group} class="row job-actions" role="group" aria-label="Actions" tabIndex={-1}>
        {/* Delete comes first, since the last place is where the editor had its Run button. */}
        {mayChange && ended && (
          <button class="danger" onClick={() => setDialog("delete")}>
            Delete
          </button>
        )}
        {/* One button serves both, and is never disabled, so that it keeps the focus. */}
        {mayChange && subject.state !== "succeeded" && (
          <button
            aria-disabled={isStopping}
            onClick={() => (ended ? setDialog("resume") : isStopping || run(cancel))}
          >
            {ended ? "Resume" : isStopping ? "Cancelling…" : "Cancel"}
          </button>
        )}
        {maySubmit && children}
      </div>
      <ErrorNotice text={!ended && error} />
      {dialog === "resume" && <ResumeDialog {...subject} onClose={close} />}
      {dialog === "delete" && <DeleteDialog {...subject} onClose={close} />}
    </>
  );
}
