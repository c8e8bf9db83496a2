/** The replies of the service, as api/openapi.json describes them. */

export type Json = null | boolean | number | string | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

export const STATES = ["queued", "running", "succeeded", "failed", "cancelled"] as const;
export type State = (typeof STATES)[number];

export type ErrorCode =
  | "invalid_input"
  | "no_admissible_step"
  | "wall_time"
  | "out_of_memory"
  | "storage"
  | "worker_lost";

/** A job's description with its defaults filled in. Only the keys that views read are typed. */
export interface Spec {
  name?: string;
  description?: string;
  equation: string | { type: string };
  domain: { x: [number, number]; y?: [number, number]; cells: number[] };
  scheme: { degree: number; limiter: string | { type: string } };
  time: { end: number };
  resources: { threads: number; ranks?: number; wall_seconds?: number | null };
  [key: string]: unknown;
}

/** A figure that is not finite arrives as null. */
export type Figure = number | null;

export type Norms = Record<"l1" | "l2" | "linf", Figure>;

export interface Summary {
  time: Figure;
  steps: number;
  rejected_steps: number;
  errors: Record<string, Norms>;
  totals: { initial: Record<string, Figure>; final: Record<string, Figure> };
  range: Record<string, [Figure, Figure]>;
  minima: Record<string, Figure>;
  limited: Record<string, number>;
  step_limited_by: Record<string, number>;
  probes?: Record<string, Record<string, Figure>>;
  warnings: string[];
  wall_seconds: Figure;
  cpu_seconds: Figure;
  ns_per_point_step: Figure;
  simd: string;
  version: string;
}

export interface Job {
  id: number;
  name: string;
  tags: string[];
  owner: string | null;
  study: number | null;
  state: State;
  waiting: string | null;
  stalled: boolean;
  progress: { fraction: number; time: number; steps: number; eta_seconds: number | null };
  attempt: number;
  created_at: string;
  started_at: string | null;
  finished_at: string | null;
  error: { code: ErrorCode; message: string } | null;
  summary: Summary | null;
}

export interface JobWithSpec extends Job {
  spec: Spec;
}

export interface JobPage {
  jobs: Job[];
  next: string | null;
}

export const MEMBER_STATES = [...STATES, "deleted"] as const;
export type MemberState = (typeof MEMBER_STATES)[number];

export interface StudyRequest {
  name?: string;
  description?: string;
  job: JsonObject;
  /** Values by JSON Pointer into the job. */
  vary: Record<string, Json[]>;
}

export interface Study {
  id: number;
  name: string;
  description: string;
  owner: string | null;
  state: State;
  counts: Record<MemberState | "total", number>;
  varied: string[];
  /** The varied pointer that changes the cells. */
  mesh: string | null;
  created_at: string;
}

export interface StudyRow {
  job: number;
  values: JsonObject;
  cells: number[];
  state: MemberState;
  error: Job["error"];
  summary: Summary | null;
  orders: Record<string, Norms> | null;
}

export interface StudyWithRows extends Study, Pick<StudyRequest, "job" | "vary"> {
  rows: StudyRow[];
}

export interface StudyPage {
  studies: Study[];
  next: string | null;
}

export interface JobFile {
  name: string;
  size: number;
}

export interface Example {
  name: string;
  title: string | null;
  description: string | null;
}

export interface Estimate {
  points: Figure;
  steps: Figure;
  memory_bytes: Figure;
  output_bytes: Figure;
}

export interface Mistake {
  pointer: string;
  message: string;
}

export interface FrameList {
  frames: { index: number; time: number }[];
  fields: string[];
}

/** Values are a list along a line or a cut, and on a plane a list of rows, one for each y. */
export interface Frame {
  index: number;
  time: number;
  x: number[];
  y?: number[];
  fields: Record<string, number[] | number[][]>;
  exact: Record<string, Figure[] | Figure[][]>;
}

export interface Session {
  name: string | null;
  role: "viewer" | "user" | "admin";
}

export function hasEnded({ state }: { state: MemberState }): boolean {
  return state !== "queued" && state !== "running";
}
