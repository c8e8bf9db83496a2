/** Changing a job's name, description, tags and priority. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { request } from "../api/client";
import type { JobWithSpec } from "../api/types";
import { parseNumber } from "../ui/format";
import { Dialog } from "../ui/Dialog";

const FIELDS = {
  name: { label: "Name", read: (text: string) => text },
  description: { label: "Description", read: (text: string) => text },
  tags: {
    label: "Tags, with commas between them",
    read: (text: string) => text.split(",").flatMap((tag) => tag.trim() || []),
  },
  priority: {
    label: "Priority: a higher one starts first",
    read: (text: string) => parseNumber(text || "0") ?? text,
  },
};

type Key = keyof typeof FIELDS;

interface Props {
  job: JobWithSpec;
  onChanged: () => void;
}

function LabelsDialog({ job, onChanged, onClose }: Props & { onClose: () => void }): JSX.Element {
  // Only what was typed in is sent, so that a colleague's change to the rest stands.
  const [typed, setTyped] = useState<Partial<Record<Key, string>>>({});
  const shown = {
    name: job.name,
    description: job.spec.description ?? "",
    tags: job.tags.join(", "),
    priority: String(job.priority),
    ...typed,
  };
  async function save(): Promise<void> {
    const changes = Object.entries(typed).map(([key, text]) => [
      key,
      FIELDS[key as Key].read(text),
    ]);
    if (changes.length === 0) return;
    await request(`v1/jobs/${job.id}`, { method: "PATCH", body: Object.fromEntries(changes) });
    onChanged();
  }
  return (
    <Dialog title={`Edit job ${job.id}`} verb="Save" action={save} onClose={onClose}>
      {(Object.keys(FIELDS) as Key[]).map((key) => {
        const Control = key === "description" ? "textarea" : "input";
        return (
          <label key={key} class="field">
            <span>{FIELDS[key].label}</span>
            <Control
              value={shown[key]}
              onInput={({ target }: Event) =>
                setTyped({ ...typed, [key]: (target as HTMLInputElement).value })
              }
            />
          </label>
        );
      })}
    </Dialog>
  );
}

export function Labels(props: Props): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button title="Rename, tag or change the priority" onClick={() => setOpen(true)}>
        Edit…
      </button>
      {isOpen && <LabelsDialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}
