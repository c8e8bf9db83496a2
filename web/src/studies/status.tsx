/** How a study's name and progress are shown, in the list and on its own page. */
import type { JSX } from "preact";
import type { Study } from "../api/types";
import { formatCount } from "../ui/format";
import "./studies.css";

/** In the order of the bar, whose empty rest stands for the queued. */
const SHOWN = ["succeeded", "failed", "cancelled", "deleted", "running", "queued"] as const;

export function nameOf(study: Study): string {
  return study.name.trim() === "" ? `Study ${study.id}` : study.name;
}

export function countJobs(count: number): string {
  return count === 1 ? "1 job" : `${formatCount(count)} jobs`;
}

export function describeCounts({ counts }: Study): string {
  const present = SHOWN.filter((state) => counts[state] > 0);
  return present.map((state) => `${formatCount(counts[state])} ${state}`).join(" · ");
}

export function CountsBar({ study }: { study: Study }): JSX.Element {
  return (
    <div class="study-bar" aria-hidden="true">
      {SHOWN.map((state) => (
        <span key={state} data-state={state} style={{ flexGrow: study.counts[state] }} />
      ))}
    </div>
  );
}
