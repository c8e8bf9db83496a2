import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { ErrorNotice } from "./ErrorNotice";
import { useAction } from "./useAction";
import "./dialog.css";

interface Props {
  title: string;
  /** The label of the button that goes ahead. Without one, the dialog only shows something. */
  verb?: string;
  danger?: boolean;
  /** The dialog closes if this succeeds, and otherwise shows why it did not. */
  action?: (form: FormData) => unknown;
  onClose: () => void;
  children: ComponentChildren;
}

/** A question that must be answered before an action. It is open as long as it is rendered. */
export function Dialog({ title, verb, danger, action, onClose, children }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  const { busy, error, run } = useAction();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  function submit(event: JSX.TargetedSubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    run(async () => {
      await action?.(form);
      dialog.current?.close();
    });
  }
  return (
    <dialog ref={dialog} class="card question" aria-labelledby={heading} onClose={onClose}>
      <form class="stack" onSubmit={submit}>
        <h2 id={heading}>{title}</h2>
        {children}
        <ErrorNotice text={error} />
        <div class="row">
          <button type="button" class="push" onClick={() => dialog.current?.close()}>
            {verb ? "Go back" : "Close"}
          </button>
          {verb && (
            <button class={danger ? "primary destructive" : "primary"} disabled={busy}>
              {verb}
            </button>
          )}
        </div>
      </form>
    </dialog>
  );
}
