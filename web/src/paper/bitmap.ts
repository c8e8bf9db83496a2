/** An SVG figure as pixels. */
import { contextOf } from "../plots/surface";
import { MM_PER_INCH, type Size } from "./style";

export const PRINT_DPI = 300;

/** The PNG chunk that declares 11,811 pixels a metre, which is 300 an inch, with its checksum. */
const RESOLUTION = Uint8Array.from(
  ["00000009", "70485973", "00002e23", "00002e23", "01", "78a53f76"].join("").match(/../g) ?? [],
  (byte) => parseInt(byte, 16),
);
/** The signature and the header, which must come first. */
const PNG_HEAD = 33;

/** The page's policy admits images from data URLs, and not from blobs. */
export function svgUrl(svg: string): string {
  return `data:image/svg+xml,${encodeURIComponent(svg)}`;
}

export async function rasterise(svg: string, size: Size, dpi: number): Promise<HTMLCanvasElement> {
  const image = new Image();
  image.src = svgUrl(svg);
  await image.decode();
  const canvas = document.createElement("canvas");
  canvas.width = Math.round((size.width / MM_PER_INCH) * dpi);
  canvas.height = Math.round((size.height / MM_PER_INCH) * dpi);
  const context = contextOf(canvas);
  context.fillStyle = "#ffffff";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas;
}

/** It declares its resolution, so that a document places it at its size. */
export async function toPng(svg: string, size: Size): Promise<Blob> {
  const canvas = await rasterise(svg, size, PRINT_DPI);
  const png = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!png) throw new Error("This browser cannot make so large a picture.");
  return new Blob([png.slice(0, PNG_HEAD), RESOLUTION, png.slice(PNG_HEAD)], { type: png.type });
}
