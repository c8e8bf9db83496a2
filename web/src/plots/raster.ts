/** A plane's values on an even grid, and as pixels. */
import { coloursOf, LEVELS, MISSING, rgbOf, type Rgb } from "./palette";
import { clamp, countBelow, fromUnit, linearScale, unitMapping, type Interval } from "./scale";
import type { MapScene } from "./scene";

interface Neighbours {
  readonly first: number;
  readonly second: number;
  readonly weight: number;
}

/** For each pixel along an axis, the points on either side, and the weight of the second. */
function neighbours(places: Float64Array, part: Interval, pixels: number): Neighbours[] {
  const scale = linearScale(part);
  return Array.from({ length: pixels }, (_, pixel) => {
    const place = fromUnit(scale, (pixel + 0.5) / pixels);
    const below = countBelow(places, place);
    const [first, second] = [Math.max(below - 1, 0), Math.min(below, places.length - 1)];
    const [from, to] = [places[first] ?? 0, places[second] ?? 0];
    return { first, second, weight: to > from ? (place - from) / (to - from) : 0 };
  });
}

/**
 * The values at the centres of that many pixels, from the top left, as places on the scale.
 * Bilinear interpolation never shows a value beyond those of the points.
 */
export function resample(
  { plane, view, scale }: MapScene,
  width: number,
  height: number,
): Float32Array {
  const places = new Float32Array(width * height);
  const toUnit = unitMapping(scale);
  const columns = neighbours(plane.x, view.x, width);
  const { values } = plane;
  let pixel = 0;
  for (const row of neighbours(plane.y, view.y, height).reverse()) {
    const [below, above] = [row.first * plane.x.length, row.second * plane.x.length];
    for (const { first, second, weight } of columns) {
      const a = values[below + first] ?? NaN;
      const b = values[above + first] ?? NaN;
      const low = a + weight * ((values[below + second] ?? NaN) - a);
      const high = b + weight * ((values[above + second] ?? NaN) - b);
      places[pixel++] = toUnit(low + row.weight * (high - low));
    }
  }
  return places;
}

/** An opaque pixel of an ImageData, whose bytes are red first. */
function pack(colour: Rgb): number {
  return new Uint32Array(Uint8Array.of(...colour, 255).buffer)[0] ?? 0;
}

export function paint(scene: MapScene, width: number, height: number): ImageData {
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const colours = Uint32Array.from(coloursOf(scene).map(rgbOf), pack);
  const missing = pack(MISSING);
  const places = resample(scene, width, height);
  for (let pixel = 0; pixel < places.length; pixel++) {
    const level = clamp((places[pixel] ?? NaN) * LEVELS, 0, LEVELS - 1);
    pixels[pixel] = level >= 0 ? (colours[level | 0] ?? 0) : missing;
  }
  return image;
}
