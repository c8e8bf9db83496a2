/** Who is signed in, and what they may do. */
import { ApiError, onUnauthorized, request, requestJson } from "../api/client";
import type { Session } from "../api/types";
import { Store, useStore } from "./store";

/** Undefined until the service has answered, and null while it wants a token. */
export const session = new Store<Session | null | undefined>(undefined);

onUnauthorized(() => session.set(null));

export async function refreshSession(): Promise<void> {
  try {
    session.set(await requestJson<Session>("v1/session"));
  } catch (error) {
    if (!(error instanceof ApiError && error.status === 401)) throw error;
  }
}

export async function signIn(token: string): Promise<void> {
  await request("v1/session", { method: "POST", headers: { Authorization: `Bearer ${token}` } });
  // Asking again shows whether the browser kept the cookie.
  await refreshSession();
  if (!session.value) throw new Error("The token is good, but this browser refused the cookie.");
}

export async function signOut(): Promise<void> {
  await request("v1/session", { method: "DELETE" });
  session.set(null);
}

export function useMaySubmit(): boolean {
  const role = useStore(session)?.role;
  return role === "user" || role === "admin";
}

export function useMayChange({ owner }: { owner: string | null }): boolean {
  const user = useStore(session);
  return user?.role === "admin" || (user?.role === "user" && user.name === owner);
}
