/** The package has no types of its own. */
declare module "d3-scale-chromatic" {
  /** The colour at that place on the unit interval, as "#rrggbb". */
  export function interpolateViridis(place: number): string;
}
