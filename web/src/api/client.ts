/** Requests to the service. Paths are relative to the page, so that it works under a prefix. */
import type { Mistake } from "./types";

export type Query = Record<string, string | number | null | undefined>;

export interface RequestOptions {
  method?: string;
  query?: Query;
  /** A string or a Blob is sent as it is, and anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

/** A refusal by the service. Its status is 0 if no reply came. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly mistakes: Mistake[] = [],
  ) {
    super(message);
  }
}

let unauthorizedHandler: (() => void) | undefined;

export function onUnauthorized(handler: () => void): void {
  unauthorizedHandler = handler;
}

/** Keys whose value is empty, null or undefined are left out. */
export function withQuery(path: string, query: Query = {}): string {
  const pairs = Object.entries(query)
    .filter(([, value]) => value != null && value !== "")
    .map(([key, value]) => [key, String(value)]);
  const text = new URLSearchParams(pairs).toString().replaceAll("%2C", ",");
  return text === "" ? path : `${path}?${text}`;
}

async function refusal(response: Response): Promise<ApiError> {
  // A proxy's error page is no problem document.
  const problem: { detail?: string; errors?: Mistake[] } = await response.json().catch(() => ({}));
  const message = problem.detail ?? `The service answered with status ${response.status}.`;
  return new ApiError(response.status, message, problem.errors);
}

/** `path` is like "v1/jobs". Throws an ApiError unless the status is a success. */
export async function request(path: string, options: RequestOptions = {}): Promise<Response> {
  const { query, body, headers, signal } = options;
  const isRaw = body === undefined || typeof body === "string" || body instanceof Blob;
  let response: Response;
  try {
    response = await fetch(withQuery(path, query), {
      method: options.method ?? (body === undefined ? "GET" : "POST"),
      body: isRaw ? body : JSON.stringify(body),
      headers,
      signal,
    });
  } catch (error) {
    throw signal?.aborted ? error : new ApiError(0, "The service cannot be reached.");
  }
  if (response.ok) return response;
  if (response.status === 401) unauthorizedHandler?.();
  throw await refusal(response);
}

export async function requestJson<T>(path: string, options?: RequestOptions): Promise<T> {
  return (await request(path, options)).json();
}

export async function requestText(path: string, options?: RequestOptions): Promise<string> {
  return (await request(path, options)).text();
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
