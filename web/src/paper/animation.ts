/** A plot's frames as a GIF, with one range of values for them all. */
import { applyPalette, GIFEncoder } from "gifenc";
import { extentIn, LINE_MARGIN } from "../plots/curves";
import { coloursOf, rgbOf, type Rgb } from "../plots/palette";
import { clamp, extent, spread, valueScale } from "../plots/scale";
import type { Frames, Scene, Still } from "../plots/scene";
import { contextOf } from "../plots/surface";
import { formatNumber } from "../plots/ticks";
import { rasterise } from "./bitmap";
import { PAPER, type Size, type Words } from "./style";
import { drawSvg } from "./svg";

const DPI = 120;
/** Of more frames than this, as many are picked evenly. */
const MOST_FRAMES = 120;
const LENGTH_MS = 4000;
const LAST_FRAME_MS = 1000;
const SHADES = 32;

/** The scene at each time. An end of the range that the user has not fixed covers them all. */
function scenesOf(scene: Scene, stills: Still[]): Scene[] {
  const { range } = scene;
  if (scene.kind === "lines") {
    const all = stills.flatMap(({ curves }) => curves ?? []);
    const values = extentIn(all, [scene.xScale.lower, scene.xScale.upper], range.log);
    const yScale = valueScale(values, range, LINE_MARGIN);
    return stills.map(({ curves = [] }) => ({ ...scene, curves, yScale }));
  }
  const all = stills.flatMap(({ plane }) => plane?.values ?? []);
  const scale = valueScale(extent(all, range.log), range);
  const fastest = Math.max(...stills.map(({ arrows }) => arrows?.fastest ?? 0));
  return stills.map(({ plane = scene.plane, arrows }) => ({
    ...scene,
    plane,
    scale,
    arrows: arrows && { ...arrows, fastest },
  }));
}

/** One palette serves all frames, so that no colour flickers. Shades smooth the edges of lines. */
function paletteOf(scene: Scene): Rgb[] {
  const shades = (colour: string): Rgb[] =>
    Array.from({ length: SHADES }, (_, i) => {
      const mix = (part: number): number => Math.round(255 + ((part - 255) * i) / (SHADES - 1));
      const [red, green, blue] = rgbOf(colour);
      return [mix(red), mix(green), mix(blue)];
    });
  if (scene.kind === "lines") return [PAPER.text, ...PAPER.series].flatMap(shades);
  return [...shades(PAPER.text), ...spread(coloursOf(scene), 256 - SHADES).map(rgbOf)];
}

/** The time that ends the title is replaced, and a title without one gains it. */
function titleAt(title: string, time: number): string {
  const now = `t = ${formatNumber(time, 4)}`;
  const [, before] = /^(.*)\bt = \S+$/.exec(title) ?? [];
  return before === undefined ? [title, now].filter(Boolean).join(", ") : before + now;
}

export interface AnimationOptions {
  scene: Scene;
  words: Words;
  size: Size;
  signal: AbortSignal;
  /** Is told the share of the work that is done. */
  onProgress: (share: number) => void;
}

export async function animate(frames: Frames, options: AnimationOptions): Promise<Blob> {
  const { words, size, signal, onProgress } = options;
  const indices = spread([...Array(frames.count).keys()], MOST_FRAMES);
  const stills: Still[] = [];
  for (const index of indices) {
    stills.push(await frames.load(index, signal));
    onProgress(stills.length / indices.length / 2);
  }
  const scenes = scenesOf(options.scene, stills);
  const palette = paletteOf(scenes[0] ?? options.scene);
  const gif = GIFEncoder();
  for (const [i, scene] of scenes.entries()) {
    const title = titleAt(words.title, stills[i]?.time ?? NaN);
    const canvas = await rasterise(drawSvg(scene, { ...words, title }, size, DPI), size, DPI);
    signal.throwIfAborted();
    const { data, width, height } = contextOf(canvas).getImageData(
      0,
      0,
      canvas.width,
      canvas.height,
    );
    gif.writeFrame(applyPalette(data, palette), width, height, {
      palette: i === 0 ? palette : undefined,
      delay: i + 1 < scenes.length ? clamp(LENGTH_MS / scenes.length, 50, 300) : LAST_FRAME_MS,
    });
    onProgress((1 + (i + 1) / scenes.length) / 2);
  }
  gif.finish();
  return new Blob([gif.bytes()], { type: "image/gif" });
}
