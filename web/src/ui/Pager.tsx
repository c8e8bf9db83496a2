import type { JSX } from "preact";
import { navigate, useRoute } from "../app/router";

/** The service pages only forwards, so `pages` holds the cursor of every page up to this one. */
export function Pager({ pages, next }: { pages: string[]; next: string | null }): JSX.Element {
  const { path, query } = useRoute();
  const turn = (to: string[]): void =>
    navigate(path, { ...Object.fromEntries(query), pages: to.join(",") });
  return (
    <nav class="row" aria-label="Pages">
      <span class="muted push">Page {pages.length + 1}</span>
      <button disabled={pages.length === 0} onClick={() => turn(pages.slice(0, -1))}>
        Newer
      </button>
      <button disabled={next === null} onClick={() => next && turn([...pages, next])}>
        Older
      </button>
    </nav>
  );
}
