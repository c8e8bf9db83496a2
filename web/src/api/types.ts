/** The replies of the service. The build derives their types from api/openapi.json. */
import type { components } from "openapi";

type Schemas = components["schemas"];

export type Equation = Schemas["Equation"];
export type Estimate = Schemas["Estimate"];
export type Evaluated = Schemas["Evaluated"];
export type Example = Schemas["Example"];
export type Extrapolation = Schemas["Extrapolation"];
export type Figure = Schemas["Figure"];
export type Frame = Schemas["Frame"];
export type FrameList = Schemas["FrameList"];
export type Job = Schemas["Job"];
export type JobFile = Schemas["JobFile"];
export type JobPage = Schemas["JobPage"];
export type JobWithSpec = Schemas["JobWithSpec"];
export type Mistake = Schemas["Mistake"];
export type Norms = Schemas["Norms"];
export type Session = Schemas["Session"];
export type Spec = Schemas["Spec"];
export type State = Schemas["State"];
export type Study = Schemas["Study"];
export type StudyPage = Schemas["StudyPage"];
export type StudyRequest = Schemas["StudyRequest"];
export type StudyRow = Schemas["StudyRow"];
export type StudyValidation = Schemas["StudyValidation"];
export type Summary = Schemas["Summary"];
export type Validation = Schemas["Validation"];

/** A study as it comes unless `rows=0` is asked for. */
export type StudyWithRows = Required<Schemas["StudyWithRows"]>;
export type Domain = Evaluated["domain"];
export type ErrorCode = Schemas["Error"]["code"];
export type MemberState = StudyRow["state"];

/** A job whose formulas the service could evaluate. Only such a one can be plotted. */
export type EvaluatedJob = JobWithSpec & { evaluated: Evaluated };

export const STATES: readonly State[] = ["queued", "running", "succeeded", "failed", "cancelled"];
export const MEMBER_STATES: readonly MemberState[] = [...STATES, "deleted"];

export function hasEnded({ state }: { state: MemberState }): boolean {
  return state !== "queued" && state !== "running";
}

export function isEvaluated(job: JobWithSpec): job is EvaluatedJob {
  return job.evaluated !== null;
}
