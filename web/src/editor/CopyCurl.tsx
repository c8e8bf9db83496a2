import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { session } from "../app/session";
import { useStore } from "../app/store";
import { curlCommand } from "./curl";

const COPIED_MS = 2000;

/** A page that came over plain HTTP has no clipboard, so there the command is shown instead. */
export function CopyCurl({ text }: { text: string }): JSX.Element {
  const [isCopied, setCopied] = useState(false);
  const dialog = useRef<HTMLDialogElement>(null);
  const needsToken = useStore(session)?.name != null;
  const command = curlCommand(text, new URL("v1/jobs", location.href).href, needsToken);
  useEffect(() => {
    const timer = setTimeout(() => setCopied(false), COPIED_MS);
    return () => clearTimeout(timer);
  }, [isCopied]);
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(command);
      setCopied(true);
    } catch {
      dialog.current?.showModal();
      dialog.current?.querySelector("textarea")?.select();
    }
  }
  return (
    <>
      <button
        type="button"
        class="copy-curl"
        aria-live="polite"
        title={needsToken ? "The command reads your token from $TOKEN" : undefined}
        onClick={copy}
      >
        {isCopied ? "Copied" : "Copy as curl"}
      </button>
      <dialog class="card curl" ref={dialog} aria-label="Copy as curl">
        <form method="dialog" class="stack">
          <label class="field">
            <span>Copy this command into a shell</span>
            <textarea readOnly rows={14} value={command} />
          </label>
          <button class="push">Close</button>
        </form>
      </dialog>
    </>
  );
}
