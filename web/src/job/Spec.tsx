import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Spec as JobSpec } from "../api/types";

/** A list of numbers stays on one line. A string holds no raw newline, so none can match. */
function layOut(spec: JobSpec): string {
  return JSON.stringify(spec, null, 2).replace(
    /\[\n([-+\de.,\s]*)\]/g,
    (_, items: string) => `[${items.trim().replace(/\s+/g, " ")}]`,
  );
}

export function Spec({ spec }: { spec: JobSpec }): JSX.Element {
  const [open, setOpen] = useState(false);
  const text = useMemo(() => open && layOut(spec), [spec, open]);
  return (
    <details class="card job-spec" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <h2>Specification</h2> <span class="muted">with all defaults filled in</span>
      </summary>
      <pre class="job-text">{text}</pre>
    </details>
  );
}
