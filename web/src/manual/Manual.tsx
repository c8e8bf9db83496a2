/** The manual: `#/manual/jobs?at=boundary` is that heading of docs/using/jobs.md. */
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { href, setQuery, useRoute, useTitle } from "../app/router";
import { Markdown } from "./Markdown";
import { findPage, PAGES } from "./pages";
import "./manual.css";

function Contents({ current }: { current: string | undefined }): JSX.Element {
  const search = useRoute().query.get("q") ?? "";
  const words = search.toLowerCase().split(/\s+/);
  const found = PAGES.filter(({ text }) =>
    words.every((word) => text.toLowerCase().includes(word)),
  );
  const folderOf = (name: string): string => name.replace(/\/?[^/]*$/, "");
  const folders = [...new Set(found.map(({ name }) => folderOf(name)))];
  return (
    <nav class="card manual-contents" aria-label="Pages of the manual">
      <input
        type="search"
        aria-label="Search the manual"
        placeholder="Search the manual"
        value={search}
        onInput={(event) => setQuery({ q: event.currentTarget.value, at: null })}
      />
      {found.length === 0 && <p class="muted">No page has these words.</p>}
      {folders.map((folder) => [
        folder && <p class="muted">{folder}</p>,
        found
          .filter(({ name }) => folderOf(name) === folder)
          .map(({ name, title }) => (
            <a
              key={name}
              href={href(`/manual/${name}`, { q: search })}
              aria-current={name === current ? "page" : undefined}
            >
              {title}
            </a>
          )),
      ])}
    </nav>
  );
}

export function Manual({ name }: { name: string }): JSX.Element {
  const page = findPage(name || "README");
  const anchor = useRoute().query.get("at");
  const article = useRef<HTMLElement>(null);
  useTitle(page?.title ?? "Manual");
  useEffect(() => {
    const headings = [...(article.current?.querySelectorAll<HTMLElement>("[data-anchor]") ?? [])];
    const anchorOf = ({ dataset }: HTMLElement): string => dataset.anchor ?? "";
    const heading =
      headings.find((each) => anchorOf(each) === anchor) ??
      headings.find((each) =>
        anchorOf(each)
          .split("-")
          .includes(anchor ?? " "),
      );
    heading?.scrollIntoView();
  }, [anchor]);
  return (
    <div class="manual">
      <article ref={article} class="card">
        {page ? <Markdown page={page} /> : <h1>The manual has no such page</h1>}
      </article>
      <Contents current={page?.name} />
    </div>
  );
}
