import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { ApiError } from "../api/client";
import { ErrorNotice } from "../ui/ErrorNotice";
import { useAction } from "../ui/useAction";
import { useTitle } from "./router";
import { signIn } from "./session";

const REFUSAL = "The service does not know this token. It may be mistyped, or have been revoked.";

async function tryToken(token: string): Promise<void> {
  // Other characters cannot stand in a header, so the request would never leave.
  if (!/^[!-~]+$/.test(token)) throw new Error(REFUSAL);
  try {
    await signIn(token);
  } catch (error) {
    throw error instanceof ApiError && error.status === 401 ? new Error(REFUSAL) : error;
  }
}

export function SignIn(): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const { busy, error, run } = useAction();
  useTitle("Sign in");
  useEffect(() => input.current?.focus(), []);
  function submit(event: Event): void {
    event.preventDefault();
    run(() => tryToken(input.current?.value.trim() ?? ""));
  }
  return (
    <form class="card stack sign-in" onSubmit={submit}>
      <h1>Sign in</h1>
      <label class="field">
        <span>Token</span>
        <input
          ref={input}
          type="password"
          autocomplete="current-password"
          required
          aria-invalid={error !== undefined}
        />
      </label>
      <ErrorNotice text={error} />
      <button class="primary" disabled={busy}>
        Sign in
      </button>
      <p class="muted">
        Whoever runs this service makes tokens: <code>lwfrd token add NAME --role user</code>
      </p>
    </form>
  );
}
