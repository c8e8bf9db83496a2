/**
 * The colours of maps, as d3-scale-chromatic gives them: viridis, by Stéfan van der Walt and
 * Nathaniel Smith, and for signed fields Cynthia Brewer's red and blue.
 */
import { interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import { fromUnit } from "./scale";
import type { MapScene } from "./scene";

export const LEVELS = 256;

export type Rgb = readonly [number, number, number];

/** For values that a log scale cannot show, and places that have none. */
export const MISSING: Rgb = [154, 154, 154];

/** A field counts as signed once its lesser sign reaches this share of the other. */
const LEAST_SHARE = 0.02;

/** Reads "#rrggbb" or "rgb(r, g, b)". */
export function rgbOf(colour: string): Rgb {
  const [red = 0, green = 0, blue = 0] = colour.startsWith("#")
    ? [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16))
    : (colour.match(/\d+/g) ?? []).map(Number);
  return [red, green, blue];
}

/** From the lower end of the scale to the upper. A diverging palette is white at 0. */
export function coloursOf({ scale, palette }: MapScene): string[] {
  const { lower, upper, log } = scale;
  const reach = Math.max(-lower, upper);
  const isSigned = Math.min(-lower, upper) > LEAST_SHARE * reach;
  const isDiverging = !log && (palette === "automatic" ? isSigned : palette === "diverging");
  return Array.from({ length: LEVELS }, (_, level) => {
    const unit = (level + 0.5) / LEVELS;
    return isDiverging
      ? interpolateRdBu(0.5 - fromUnit(scale, unit) / reach / 2)
      : interpolateViridis(unit);
  });
}
