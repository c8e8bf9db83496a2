/** Unsent jobs, kept in the browser. Each starting point has its own, so none replaces another. */

export interface Draft {
  text: string;
  /** The Idempotency-Key under which this very text was sent, if it was. */
  key?: string;
}

/** Services under different path prefixes share one origin's storage. */
const PREFIX = `lwfr.draft:${location.pathname}?`;

/** These serve until a reload if the browser's storage is full or switched off. */
const unstored = new Map<string, Draft>();

/** `source` is the view's query, such as "example=euler-sod". */
export function loadDraft(source: string): Draft | undefined {
  try {
    const draft =
      unstored.get(source) ??
      (JSON.parse(localStorage.getItem(PREFIX + source) ?? "{}") as Partial<Draft>);
    return typeof draft.text === "string" ? { ...draft, text: draft.text } : undefined;
  } catch {
    return undefined;
  }
}

/** Returns whether the draft will outlast a reload. */
export function saveDraft(source: string, draft: Draft): boolean {
  try {
    localStorage.setItem(PREFIX + source, JSON.stringify(draft));
    unstored.delete(source);
    return true;
  } catch {
    unstored.set(source, draft);
    return false;
  }
}

export function dropDraft(source: string): void {
  unstored.delete(source);
  try {
    localStorage.removeItem(PREFIX + source);
  } catch {
    // Without storage there is nothing more to remove.
  }
}

export function draftSources(): string[] {
  const sources = new Set(unstored.keys());
  try {
    for (const key of Object.keys(localStorage).filter((each) => each.startsWith(PREFIX))) {
      sources.add(key.slice(PREFIX.length));
    }
  } catch {
    // Without storage there are no others.
  }
  return [...sources].sort();
}

/** crypto.randomUUID is missing from pages that come over plain HTTP. */
export function newKey(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
