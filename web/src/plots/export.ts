/** Plots as files: a picture with its title and legend, and the numbers behind it. */
import { contextOf, type Surface } from "./surface";

export type Row = readonly (string | number)[];

export interface LegendEntry {
  readonly label: string;
  readonly colour: string;
  readonly dash: number[];
}

const MARGIN = 16;
const LINE = 20;

function csvCell(cell: string | number): string {
  if (typeof cell === "number") return Number.isFinite(cell) ? String(cell) : "";
  // A spreadsheet would run text that begins like a formula.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function save(blob: Blob, title: string, suffix: string): void {
  const link = document.createElement("a");
  const words = title.toLowerCase().match(/[\p{L}\p{N}_]+(?:[.-]\p{N}+)*/gu) ?? ["plot"];
  link.download = `${words.join("-").slice(0, 120)}.${suffix}`;
  link.href = URL.createObjectURL(blob);
  link.click();
  setTimeout(() => {
    URL.revokeObjectURL(link.href);
  }, 60_000);
}

export function csvText(rows: Iterable<Row>): string {
  return Array.from(rows, (row) => `${row.map(csvCell).join(",")}\n`).join("");
}

export function saveCsv(title: string, rows: Iterable<Row>): void {
  save(new Blob([csvText(rows)], { type: "text/csv" }), title, "csv");
}

export function savePng(
  title: string,
  plot: HTMLCanvasElement,
  legend: readonly LegendEntry[],
  { ratio, theme }: Surface,
): void {
  const [width, height] = [plot.width / ratio, plot.height / ratio];
  const top = MARGIN + LINE + 4;
  const canvas = document.createElement("canvas");
  canvas.width = (width + 2 * MARGIN) * ratio;
  canvas.height = (top + height + legend.length * LINE + MARGIN) * ratio;
  const context = contextOf(canvas);
  context.fillStyle = theme.paper;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(plot, Math.round(MARGIN * ratio), Math.round(top * ratio));
  context.scale(ratio, ratio);
  context.textBaseline = "middle";
  context.fillStyle = theme.text;
  context.font = `600 ${theme.font.replace("12px", "14px")}`;
  context.fillText(title, MARGIN, MARGIN + LINE / 2, width);
  context.font = theme.font;
  context.lineWidth = 2;
  legend.forEach(({ label, colour, dash }, i) => {
    const y = top + height + (i + 0.5) * LINE;
    context.strokeStyle = colour;
    context.setLineDash(dash);
    context.beginPath();
    context.moveTo(MARGIN, y);
    context.lineTo(MARGIN + 24, y);
    context.stroke();
    context.fillText(label, MARGIN + 32, y, width - 32);
  });
  canvas.toBlob((blob) => {
    if (blob) save(blob, title, "png");
  });
}
