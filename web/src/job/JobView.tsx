import type { JSX } from "preact";
import { JobPlots } from "../plots/JobPlots";
import { useJob } from "./useJob";

export function JobView({ id }: { id: number }): JSX.Element {
  const { job, error } = useJob(id);
  return job ? <JobPlots job={job} /> : <p>{error}</p>;
}
