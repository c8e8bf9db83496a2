/** The manual's pages, which are those of docs/, and the links between them. */
import { figures, pages } from "bundled:manual";
import { href } from "../app/router";

export interface Page {
  /** Its path inside docs/, without ".md". */
  name: string;
  title: string;
  text: string;
}

/** In the order of the manual's index, which is its README. */
export const PAGES: Page[] = Object.entries(pages)
  .sort(([a], [b]) => placeInIndex(a) - placeInIndex(b))
  .map(([path, text]) => ({
    name: path.replace(/\.md$/, ""),
    title: /^# (.*)/.exec(text)?.[1]?.replaceAll("`", "") ?? path,
    text,
  }));

function placeInIndex(path: string): number {
  return pages["README.md"]?.lastIndexOf(`(${path})`) ?? 0;
}

/** A page is also found without its folder, so that links outlast a regrouping. */
export function findPage(name: string): Page | undefined {
  return (
    PAGES.find((page) => page.name === name) ?? PAGES.find((page) => page.name.endsWith(`/${name}`))
  );
}

/** The anchor of a heading, as GitHub makes it. */
export function slugOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");
}

function resolve(page: Page, link: string): { path: string; anchor: string } {
  const { pathname, hash } = new URL(link, `file:///docs/${page.name}.md`);
  return { path: pathname.replace(/^\/docs\//, ""), anchor: decodeURIComponent(hash.slice(1)) };
}

/** Undefined for a file of the repository that the manual does not hold. */
export function linkFrom(page: Page, link: string): string | undefined {
  if (/^https?:/.test(link)) return link;
  const { path, anchor } = resolve(page, link);
  return path in pages ? href(`/manual/${path.replace(/\.md$/, "")}`, { at: anchor }) : undefined;
}

export function figureFrom(page: Page, link: string): string | undefined {
  const figure = figures[resolve(page, link).path];
  return figure && new URL(figure, import.meta.url).href;
}
