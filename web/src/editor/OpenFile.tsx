import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { messageOf, requestJson } from "../api/client";
import { navigate } from "../app/router";
import { loadDraft, saveDraft } from "./drafts";
import { layOut } from "./edit";
import { sourceOf } from "./sources";

/** More than this is a result or a mesh picked by mistake, and would stall the editor. */
const MAX_BYTES = 16 << 20;

/** Undefined unless it is plain UTF-8, or UTF-16 with a byte-order mark. */
function asWritten(bytes: Uint8Array): string | undefined {
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return text.includes("\0") ? undefined : text.replace(/\r\n?/g, "\n");
  } catch {
    return undefined;
  }
}

/**
 * The service knows more encodings, and names a bad byte's place. It comes second because it gives
 * back only a valid job, and not in its author's layout.
 */
async function readJob(file: File): Promise<string> {
  if (file.size > MAX_BYTES) throw new Error("It is too large to be a job.");
  const text = asWritten(new Uint8Array(await file.arrayBuffer()));
  if (text !== undefined) return text;
  const { spec } = await requestJson<{ spec: unknown }>("v1/validate", { body: file });
  return `${layOut(spec)}\n`;
}

/** A draft of an earlier file with this name is kept. */
function startDraft(fileName: string, text: string): void {
  let name = fileName;
  for (let copy = 2; (loadDraft(sourceOf("file", name))?.text ?? text) !== text; copy++) {
    name = `${fileName} (${copy})`;
  }
  saveDraft(sourceOf("file", name), { text });
  navigate("/new", { file: name });
}

export function OpenFile({ onError }: { onError: (message: string) => void }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  async function open(picker: HTMLInputElement): Promise<void> {
    const file = picker.files?.[0];
    if (!file) return;
    try {
      startDraft(file.name, await readJob(file));
    } catch (error) {
      onError(`${file.name} cannot be opened. ${messageOf(error)}`);
    }
    // Otherwise picking the same file again would not count as a change.
    picker.value = "";
  }
  return (
    <>
      <button type="button" onClick={() => input.current?.click()}>
        Open a file…
      </button>
      <input type="file" hidden ref={input} onChange={(event) => open(event.currentTarget)} />
    </>
  );
}
