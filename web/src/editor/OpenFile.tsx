import type { JSX } from "preact";
import { messageOf, requestJson } from "../api/client";
import { navigate } from "../app/router";
import { FileButton } from "../ui/FileButton";
import { readUnicode } from "../ui/files";
import { loadDraft, saveDraft } from "./drafts";
import { layOut } from "./edit";
import { sourceOf } from "./sources";

/**
 * The service knows more encodings, and names a bad byte's place. It comes second because it gives
 * back only a valid job, and not in its author's layout.
 */
async function readJob(file: File): Promise<string> {
  const text = await readUnicode(file);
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

export async function openFile(file: File, onError: (message: string) => void): Promise<void> {
  try {
    startDraft(file.name, await readJob(file));
  } catch (error) {
    onError(`${file.name} cannot be opened. ${messageOf(error)}`);
  }
}

export function OpenFile({ onError }: { onError: (message: string) => void }): JSX.Element {
  return <FileButton label="Open a file…" onPick={(file) => openFile(file, onError)} />;
}
