/** Viridis, by Stéfan van der Walt and Nathaniel Smith, as d3-scale-chromatic gives it. */
import { interpolateViridis } from "d3-scale-chromatic";

export const LEVELS = 256;

/** Packs "#rrggbb" as an opaque pixel of an ImageData, whose bytes are red first. */
function pixel(colour: string): number {
  const bytes = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  return new DataView(Uint8Array.of(...bytes, 255).buffer).getUint32(0, true);
}

export const COLOURS: readonly string[] = Array.from({ length: LEVELS }, (_, level) =>
  interpolateViridis((level + 0.5) / LEVELS),
);

export const PIXELS = Uint32Array.from(COLOURS, pixel);

/** For values that a log scale cannot show. */
export const MISSING_PIXEL = pixel("#9a9a9a");
