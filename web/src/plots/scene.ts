/** What a plot shows, apart from how it is drawn: on the screen, or as a figure for paper. */
import type { Interval, RangeChoice, Scale } from "./scale";

export interface Curve {
  readonly label: string;
  /** Rising. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** Half the length of each point's error bar, or NaN where it has none. */
  readonly errors?: Float64Array | undefined;
  /** Data from elsewhere: drawn as rings, which no line joins. */
  readonly isMeasured?: boolean;
  /** An exact solution, say: drawn thin and dashed, in the colour of the text. */
  readonly isReference?: boolean;
  /** A reference whose label stands at its end, and not in the legend. These come last. */
  readonly isGuide?: boolean;
}

export interface Plane {
  /** Rising, but not evenly. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** Row after row, with x varying fastest. */
  readonly values: Float64Array;
}

export interface Arrows {
  readonly u: Plane;
  readonly v: Plane;
  /** The speed at which an arrow reaches the next. */
  readonly fastest: number;
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Region {
  readonly x: Interval;
  readonly y: Interval;
}

/** The line on which the coordinate `axis` equals `at`. */
export interface Cut {
  readonly axis: "x" | "y";
  readonly at: number;
}

export const PALETTES = ["automatic", "sequential", "diverging"] as const;
export type Palette = (typeof PALETTES)[number];

export interface LineScene {
  readonly kind: "lines";
  readonly curves: readonly Curve[];
  readonly xScale: Scale;
  readonly yScale: Scale;
  readonly range: RangeChoice;
  /** Ticks to use in place of round numbers, where there is room. */
  readonly xMarks?: readonly number[] | undefined;
  readonly xName: string;
  readonly yName: string;
}

export interface MapScene {
  readonly kind: "map";
  readonly plane: Plane;
  readonly view: Region;
  readonly scale: Scale;
  readonly range: RangeChoice;
  readonly xName: string;
  readonly yName: string;
  readonly name: string;
  /** Width over height. */
  readonly aspect: number;
  readonly palette: Palette;
  readonly hasContours: boolean;
  readonly arrows?: Arrows | undefined;
  /** The faces of the cells. */
  readonly mesh?: Readonly<Record<"x" | "y", readonly number[]>> | undefined;
  /** Their places, by name. */
  readonly probes?: Readonly<Record<string, readonly number[]>> | undefined;
}

export type Scene = LineScene | MapScene;

/** The parts of a scene that change with time. */
export interface Still {
  readonly time: number;
  readonly curves?: readonly Curve[];
  readonly plane?: Plane;
  readonly arrows?: Arrows | undefined;
}

/** A plot's frames, for an animation. */
export interface Frames {
  readonly count: number;
  readonly load: (index: number, signal: AbortSignal) => Promise<Still>;
}
