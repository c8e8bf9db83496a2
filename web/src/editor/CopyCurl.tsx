import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { session } from "../app/session";
import { useStore } from "../app/store";
import { Dialog } from "../ui/Dialog";
import { curlCommand } from "./curl";

const COPIED_MS = 2000;

/** A page that came over plain HTTP has no clipboard, so there the command is shown instead. */
export function CopyCurl({ text }: { text: string }): JSX.Element {
  const [isCopied, setCopied] = useState(false);
  const [isShown, setShown] = useState(false);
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
      setShown(true);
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
      {isShown && (
        <Dialog title="Copy as curl" onClose={() => setShown(false)}>
          <label class="field curl">
            <span>Copy this command into a shell</span>
            <textarea
              readOnly
              rows={14}
              value={command}
              onFocus={(event) => event.currentTarget.select()}
            />
          </label>
        </Dialog>
      )}
    </>
  );
}
