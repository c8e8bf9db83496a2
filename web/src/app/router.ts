/** A view's URL is the page's fragment: `#/jobs/12?field=rho`. */
import { useEffect } from "preact/hooks";
import { withQuery, type Query } from "../api/client";
import { Store, useStore } from "./store";

export interface Route {
  path: string;
  query: URLSearchParams;
}

function read(): Route {
  const [path, ...query] = location.hash.slice(1).split("?");
  return { path: path || "/", query: new URLSearchParams(query.join("?")) };
}

const route = new Store(read());
addEventListener("hashchange", () => route.set(read()));

export function useRoute(): Route {
  return useStore(route);
}

/** For a link: `href("/new", { example: "euler-sod" })`. */
export function href(path: string, query?: Query): string {
  return `#${withQuery(path, query)}`;
}

export function navigate(path: string, query?: Query): void {
  location.hash = href(path, query);
}

/** Changes some keys of the query without adding to the history. Null removes a key. */
export function setQuery(changes: Query): void {
  const { path, query } = read();
  history.replaceState(null, "", href(path, { ...Object.fromEntries(query), ...changes }));
  route.set(read());
}

/** The whole numbers under a key: `pages=50,25`. */
export function listIn(query: URLSearchParams, key: string): string[] {
  return (query.get(key) ?? "").split(",").filter((item) => /^\d+$/.test(item));
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · lwfr`;
  }, [title]);
}
