/** The keys that all plots share. */

export type PlotKey =
  { kind: "move"; right: number; up: number } | { kind: "zoom"; factor: number } | { kind: "pick" };

/** What the key asks for, if anything, in which case the page does not act on it. */
export function takeKey(event: KeyboardEvent): PlotKey | undefined {
  const stride = event.shiftKey ? 10 : 1;
  const keys: Partial<Record<string, PlotKey>> = {
    ArrowLeft: { kind: "move", right: -stride, up: 0 },
    ArrowRight: { kind: "move", right: stride, up: 0 },
    ArrowDown: { kind: "move", right: 0, up: -stride },
    ArrowUp: { kind: "move", right: 0, up: stride },
    "+": { kind: "zoom", factor: 0.5 },
    "=": { kind: "zoom", factor: 0.5 },
    "-": { kind: "zoom", factor: 2 },
    "0": { kind: "zoom", factor: Infinity },
    Enter: { kind: "pick" },
  };
  const key = event.ctrlKey || event.metaKey || event.altKey ? undefined : keys[event.key];
  if (key) event.preventDefault();
  return key;
}
