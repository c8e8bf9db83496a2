import type { JSX } from "preact";
import type { JobWithSpec } from "../api/types";

/** Draws its own cards. */
export function JobPlots({ job }: { job: JobWithSpec }): JSX.Element {
  return <section class="card">{job.name}</section>;
}
