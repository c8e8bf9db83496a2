/** A figure's size and words. It is laid out in units of which its type is 12 high. */
import type { Scene } from "../plots/scene";
import { contextOf, type Theme } from "../plots/surface";

export interface Size {
  /** In millimetres. */
  readonly width: number;
  readonly height: number;
  /** In points. */
  readonly type: number;
}

export interface Words {
  readonly title: string;
  readonly xName: string;
  readonly yName: string;
  /** The colour bar's title, or the label of each curve. */
  readonly keys: readonly string[];
}

export const MM_PER_INCH = 25.4;
export const TYPE = 12;
export const FAMILY = "Helvetica, Arial, 'Liberation Sans', sans-serif";

/** Light, whatever the page's theme. */
export const PAPER: Theme = {
  font: `${TYPE}px ${FAMILY}`,
  text: "#000000",
  muted: "#000000",
  grid: "#e9ecf0",
  series: ["#1c64c8", "#d55e00", "#009e73", "#bf5f9b", "#c48a00", "#3aa3dc"],
};

export function wordsOf(scene: Scene, title: string): Words {
  const { xName, yName } = scene;
  if (scene.kind === "map") return { title, xName, yName, keys: [scene.name] };
  const labels = scene.curves.filter((curve) => !curve.isGuide).map((curve) => curve.label);
  return { title, xName, yName, keys: labels.join() === yName ? [""] : labels };
}

export function unitsPerMm({ type }: Size): number {
  return ((72 / MM_PER_INCH) * TYPE) / type;
}

let ruler: CanvasRenderingContext2D | undefined;

export function textWidth(text: string): number {
  ruler ??= contextOf(document.createElement("canvas"));
  ruler.font = PAPER.font;
  return ruler.measureText(text.replace(/[_^]\{([^{}]*)\}/g, "$1")).width;
}

/** Breaks a list into lines, as words are. An item that is too wide gets a line to itself. */
export function flow<T>(items: readonly T[], widthOf: (item: T) => number, room: number): T[][] {
  const lines: T[][] = [];
  let taken = Infinity;
  for (const item of items) {
    taken += widthOf(item);
    if (taken > room) {
      lines.push([]);
      taken = widthOf(item);
    }
    lines.at(-1)?.push(item);
  }
  return lines;
}
