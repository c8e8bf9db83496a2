import type { JSX } from "preact";
import { useAction } from "../ui/useAction";
import { href, useRoute } from "./router";
import { session, signOut, useMaySubmit } from "./session";
import { useStore } from "./store";
import { setTheme, useTheme } from "./theme";

function Navigation(): JSX.Element {
  const { path } = useRoute();
  const maySubmit = useMaySubmit();
  const section = path.startsWith("/jobs") ? "/" : path.replace(/^(\/studies|\/manual)\/.*/, "$1");
  const link = (target: string, label: string): JSX.Element => (
    <a href={href(target)} aria-current={section === target ? "page" : undefined}>
      {label}
    </a>
  );
  return (
    <nav aria-label="Views">
      {link("/", "Jobs")}
      {link("/new", maySubmit ? "New job" : "Examples")}
      {link("/studies", "Studies")}
      {link("/compare", "Compare")}
      {link("/manual", "Manual")}
    </nav>
  );
}

function ThemeButton(): JSX.Element {
  const other = useTheme() === "dark" ? "light" : "dark";
  const label = `Use the ${other} theme`;
  return (
    <button class="quiet theme" aria-label={label} title={label} onClick={() => setTheme(other)}>
      <svg viewBox="0 0 16 16" width="16" height="16" aria-hidden="true">
        <circle cx="8" cy="8" r="6.5" fill="none" stroke="currentColor" stroke-width="1.5" />
        <path d="M8 1.5a6.5 6.5 0 0 1 0 13z" fill="currentColor" />
      </svg>
    </button>
  );
}

export function Header(): JSX.Element {
  const user = useStore(session);
  const { busy, error, run } = useAction();
  return (
    <header class="masthead">
      <div>
        <a class="brand" href={href("/")} aria-label="lwfr">
          <img src="assets/icon.svg" alt="" width="22" height="22" />
          <span>lwfr</span>
        </a>
        {user && <Navigation />}
        <div class="account push">
          {user?.name != null && (
            <>
              <span class="muted" title={`${user.name} (${user.role})`}>
                {user.name} · {user.role}
              </span>
              <button class="quiet" disabled={busy} onClick={() => run(signOut)}>
                Sign out
              </button>
            </>
          )}
          <ThemeButton />
        </div>
      </div>
      {error && (
        <p class="notice error" role="alert">
          You are still signed in. {error}
        </p>
      )}
    </header>
  );
}
