/** Jobs for tests to submit. */

/** It ends within milliseconds. */
export function brief(changes = {}) {
  return {
    name: "Brief",
    equation: "euler",
    domain: { x: [0, 1], cells: 8 },
    initial: { rho: "2 + sin(2*pi*x)", v1: 1, p: 1 },
    exact: { rho: "2 + sin(2*pi*(x - t))" },
    boundary: "periodic",
    time: { end: 0.1 },
    output: { frames: 1 },
    ...changes,
  };
}

/** It runs until it is stopped. */
export function endless(changes = {}) {
  return brief({ name: "Endless", time: { end: 1e7 }, ...changes });
}
