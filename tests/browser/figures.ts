/** Reads a plot as a person would: from the labels and the pixels of its canvas. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

export function near(actual, expected, tolerance) {
  assert.ok(
    Math.abs(actual - expected) <= tolerance,
    `${actual} is not ${expected} ± ${tolerance}`,
  );
}

export const toNumber = (text) => Number(text.replaceAll("−", "-"));

/** Makes each canvas remember the text on it. Call it before opening the page. */
export function recordLabels(page) {
  return page.addInitScript(() => {
    const context = CanvasRenderingContext2D.prototype;
    const { fillText, clearRect, putImageData } = context;
    context.fillText = function (text, x, y, ...rest) {
      (this.canvas.labels ??= []).push({ text, x, y, align: this.textAlign });
      fillText.call(this, text, x, y, ...rest);
    };
    for (const wipe of [clearRect, putImageData]) {
      context[wipe.name] = function (...values) {
        this.canvas.labels = [];
        wipe.apply(this, values);
      };
    }
  });
}

/** A linear axis through its first and last ticks. */
function axis(labels, align, along) {
  const ticks = labels.filter((l) => l.align === align && !Number.isNaN(toNumber(l.text)));
  const [first, last] = [ticks[0], ticks.at(-1)];
  const slope = (toNumber(last.text) - toNumber(first.text)) / (last[along] - first[along]);
  return {
    texts: ticks.map((tick) => tick.text),
    perPixel: Math.abs(slope),
    value: (pixel) => toNumber(first.text) + (pixel - first[along]) * slope,
    pixel: (value) => first[along] + (value - toNumber(first.text)) / slope,
  };
}

/** The file that a click on that control saves. */
export async function download(page, control) {
  const [file] = await Promise.all([page.waitForEvent("download"), control.click()]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

/** Gives a file to the button with that label. */
export async function upload(page, label, name, buffer) {
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: label, exact: true }).click();
  await (await chooser).setFiles({ name, mimeType: "text/plain", buffer });
}

export class Figure {
  readonly root;
  readonly area;
  readonly canvas;

  /** `title` is the plot's accessible name, or a part of it. */
  constructor(
    readonly page,
    title,
  ) {
    this.area = page.getByRole("application", { name: title });
    this.root = page.getByRole("figure").filter({ has: this.area });
    this.canvas = this.root.locator("canvas");
  }

  async axes() {
    const found = await this.page.waitForFunction(
      (root) => root.querySelector("canvas")?.labels,
      await this.root.elementHandle(),
    );
    const labels = await found.jsonValue();
    const hasBar = labels.some(
      (label) => label.align === "left" && !Number.isNaN(toNumber(label.text)),
    );
    return {
      x: axis(labels, "center", "x"),
      y: axis(labels, "right", "y"),
      bar: hasBar ? axis(labels, "left", "y") : undefined,
    };
  }

  /** The [red, green, blue, alpha] of each pixel in a column, from the top. */
  column(x) {
    return this.canvas.evaluate((canvas, x) => {
      const { data } = canvas.getContext("2d").getImageData(x, 0, 1, canvas.height);
      return Array.from({ length: canvas.height }, (_, y) => [...data.slice(4 * y, 4 * y + 4)]);
    }, Math.round(x));
  }

  /** Where the pixels of that colour, or of a blend with `other`, stand, and how much one is. */
  async curveAt(x, colour, other = colour) {
    const detour = (pixel) =>
      distance(pixel, colour) + distance(pixel, other) - distance(colour, other);
    const axes = await this.axes();
    const rows = (await this.column(axes.x.pixel(x))).flatMap((pixel, y) =>
      pixel[3] > 100 && detour(pixel) < (other === colour ? 140 : 25) ? [y] : [],
    );
    return [axes.y.value((rows[0] + rows.at(-1)) / 2), axes.y.perPixel];
  }

  /** The value at which the colour bar has the map's colour, and how much one of its pixels is. */
  async colourAt(x, y) {
    const axes = await this.axes();
    const colour = (await this.column(axes.x.pixel(x)))[Math.round(axes.y.pixel(y))];
    const bar = this.root.getByRole("img", { name: "Colour bar" });
    const pixels = await this.column(await bar.evaluate((element) => element.offsetLeft + 4));
    const distances = pixels.map((pixel) => (pixel[3] ? distance(pixel, colour) : Infinity));
    const least = Math.min(...distances);
    assert.ok(least < 6, `The colour ${colour} is not on the bar.`);
    return [axes.bar.value(distances.indexOf(least)), axes.bar.perPixel];
  }

  /** How many pixels have a colour, which axes and labels have not. */
  ink() {
    return this.canvas.evaluate((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      let count = 0;
      for (let i = 0; i < data.length; i += 4) {
        if (data[i + 3] > 100 && Math.abs(data[i] - data[i + 2]) > 40) count++;
      }
      return count;
    });
  }

  async moveTo(x, y) {
    await this.root.scrollIntoViewIfNeeded();
    const [axes, box] = [await this.axes(), await this.canvas.boundingBox()];
    await this.page.mouse.move(box.x + axes.x.pixel(x), box.y + axes.y.pixel(y));
  }

  async drag(from, to) {
    await this.moveTo(...from);
    await this.page.mouse.down();
    await this.moveTo(...to);
    await this.page.mouse.up();
  }

  /** The readout as {name: number}, once it has that name. */
  async readings(name) {
    const readings = this.root.locator(".plot-reading");
    await readings.filter({ hasText: new RegExp(`^${name} = `) }).waitFor();
    const pairs = (await readings.allTextContents()).map((text) => text.split(" = "));
    return Object.fromEntries(pairs.map(([key, value]) => [key, toNumber(value)]));
  }

  legend() {
    return this.root.locator(".plot-key").allTextContents();
  }

  async table() {
    const { bytes } = await download(this.page, this.root.getByRole("button", { name: "CSV" }));
    const [header, ...rows] = String(bytes).trimEnd().split("\n");
    return { header, rows: rows.map((row) => row.split(",").map(Number)) };
  }
}

function distance(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/** The first two series and the exact solution in the light theme. */
export const BLUE = [0x1c, 0x64, 0xc8];
export const INK = [0x1a, 0x20, 0x29];
export const ORANGE = [0xd5, 0x5e, 0x00];

export function choices(page) {
  return Object.fromEntries(new URLSearchParams(page.url().split("?")[1]));
}
