import { Store, useStore } from "./store";

export type Theme = "light" | "dark";

const KEY = "lwfr-theme";
const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const systemTheme = (): Theme => (prefersDark.matches ? "dark" : "light");
const theme = new Store<Theme>("light");

function apply(value: Theme): void {
  document.documentElement.dataset.theme = value;
  theme.set(value);
}

function chosenTheme(): Theme {
  try {
    const stored = localStorage.getItem(KEY);
    return stored === "light" || stored === "dark" ? stored : systemTheme();
  } catch {
    return systemTheme();
  }
}

apply(chosenTheme());
prefersDark.addEventListener("change", () => apply(chosenTheme()));

/** Choosing the system's own theme goes back to following the system. */
export function setTheme(value: Theme): void {
  apply(value);
  try {
    if (value === systemTheme()) localStorage.removeItem(KEY);
    else localStorage.setItem(KEY, value);
  } catch {
    // Where the browser forbids storage, the choice lasts as long as the page.
  }
}

/** A canvas must be redrawn when this changes. */
export function useTheme(): Theme {
  return useStore(theme);
}

/** The present value of a token of ui/tokens.css, such as "--accent". */
export function token(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(name).trim();
}
