/** The text and the axes of a figure. */
import type { ComponentChildren, JSX } from "preact";
import type { Box } from "../plots/map";
import type { Ticks } from "../plots/ticks";
import { textWidth, TYPE } from "./style";

const TICK = 4;
/** The height of the labels and the title under an axis. */
export const AXIS_BELOW = 38;

/** `p_{11}` has a subscript, and `m^{-3}` a superscript. */
export function Text({
  text,
  ...rest
}: { text: string } & JSX.SVGAttributes<SVGTextElement>): JSX.Element {
  // XML has no place for control characters.
  const pieces = text.replace(/\p{Cc}/gu, " ").split(/([_^]\{[^{}]+\})/);
  let level = 0;
  const spans = pieces.map((piece, i) => {
    if (piece === "") return null;
    const isScript = i % 2 === 1;
    const before = level;
    level = isScript ? (piece.startsWith("_") ? 3 : -5) : 0;
    return (
      <tspan key={i} dy={level - before} font-size={isScript ? 0.75 * TYPE : TYPE}>
        {isScript ? piece.slice(2, -1) : piece}
      </tspan>
    );
  });
  return <text {...rest}>{pieces.length === 1 ? pieces : spans}</text>;
}

/** The width of the labels and the title beside an axis. */
export function roomBeside(ticks: Ticks): number {
  return Math.max(0, ...ticks.labels.map(textWidth)) + TICK + 24;
}

interface AxisProps {
  box: Box;
  ticks: Ticks;
}

export function AxisBelow({ box, ticks }: AxisProps): JSX.Element {
  const places = ticks.at.map((at) => box.left + at * box.width);
  const bottom = box.top + box.height;
  return (
    <g class="axis-below" text-anchor="middle">
      <path d={places.map((x) => `M${x} ${bottom}v${TICK}`).join("")} stroke="#000000" />
      {places.map((x, i) => (
        <Text key={i} x={x} y={bottom + 17} text={ticks.labels[i] ?? ""} />
      ))}
      <Text x={box.left + box.width / 2} y={bottom + 33} text={ticks.title} />
    </g>
  );
}

/** `side` is -1 for the left of the box and 1 for its right. */
export function AxisBeside({ box, ticks, side }: AxisProps & { side: -1 | 1 }): JSX.Element {
  const places = ticks.at.map((at) => box.top + (1 - at) * box.height);
  const edge = side < 0 ? box.left : box.left + box.width;
  const titleAt = `${edge + side * (roomBeside(ticks) - 9) + 4} ${box.top + box.height / 2}`;
  return (
    <g class="axis-beside" text-anchor={side < 0 ? "end" : "start"}>
      <path d={places.map((y) => `M${edge} ${y}h${side * TICK}`).join("")} stroke="#000000" />
      {places.map((y, i) => (
        <Text key={i} x={edge + side * (TICK + 3)} y={y + 4} text={ticks.labels[i] ?? ""} />
      ))}
      <Text
        transform={`translate(${titleAt}) rotate(-90)`}
        text-anchor="middle"
        text={ticks.title}
      />
    </g>
  );
}

/** Its children are drawn from the box's top left corner, and cut off at its frame. */
export function Framed(props: { id: string; box: Box; children: ComponentChildren }): JSX.Element {
  const { left, top, width, height } = props.box;
  return (
    <g transform={`translate(${left} ${top})`}>
      <clipPath id={props.id}>
        <rect width={width} height={height} />
      </clipPath>
      <g clip-path={`url(#${props.id})`}>{props.children}</g>
      <rect width={width} height={height} fill="none" stroke="#000000" />
    </g>
  );
}

/** Throws unless a plot of that size can be read. */
export function demandRoom(width: number, height: number): void {
  if (!(width >= 40 && height >= 30)) {
    throw new Error("The words leave no room for the plot. Choose a larger size or smaller type.");
  }
}
