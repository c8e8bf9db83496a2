/** Figures, animations and tables, as the files that a user gets. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { assertAccessible } from "./accessibility";
import { BLUE, download, Figure, near, recordLabels, toNumber } from "./figures";
import { browserTest } from "./harness";
import { brief } from "./jobs";

const button = (scope, name) => scope.getByRole("button", { name, exact: true });

/** What a Python expression makes of a file, whose bytes are `data`. */
function python(expression, input) {
  const program = `
import io, json, sys, numpy, pandas
from PIL import Image, ImageSequence
data = sys.stdin.buffer.read()
print(json.dumps(${expression}))`;
  return JSON.parse(String(execFileSync("/usr/bin/python3", ["-c", program], { input })));
}

/** The texts of an SVG file and the points of its first curve, as the browser's parser reads them. */
function readSvg(page, bytes) {
  return page.evaluate((text) => {
    const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    const all = (selector) => [...svg.querySelectorAll(selector)];
    const ticks = (axis, along) =>
      all(`${axis} text`).map((tick) => [tick.textContent, Number(tick.getAttribute(along))]);
    return {
      size: ["width", "height"].map((name) => svg.getAttribute(name)),
      texts: all("text").map((each) => each.textContent),
      below: ticks(".axis-below", "x"),
      beside: ticks(".axis-beside", "y"),
      origin: svg.querySelector("g:has(> clipPath)").getAttribute("transform"),
      curve: svg.querySelector(".curve path")?.getAttribute("d"),
      counts: ["image", ".contours", ".arrows", ".probe", "b"].map((kind) => all(kind).length),
    };
  }, String(bytes));
}

browserTest("a line becomes a figure for a paper", async ({ page, daemon, open }) => {
  await daemon.run(brief({ domain: { x: [0, 1], cells: 16 }, scheme: { limiter: "none" } }));
  await page.emulateMedia({ colorScheme: "dark" });
  await open("/jobs/1");
  await button(new Figure(page, "rho at t = 0.1").root, "Figure…").click();
  await button(page, "One column").click();
  await page.getByLabel("Title").fill("A <b>wave</b> & more");
  await page.getByLabel("Vertical axis").fill("ρ_{e} (m^{-3})");
  await page.getByLabel("Legend 1").fill("computed");
  await assertAccessible(page);

  const file = await download(page, button(page, "Save SVG"));
  assert.equal(file.name, "job-1-brief-rho-at-t-0.1.svg");
  const svg = await readSvg(page, file.bytes);
  assert.deepEqual(svg.size, ["85mm", "65mm"]);
  for (const text of ["A <b>wave</b> & more", "ρe (m-3)", "x", "computed", "exact"]) {
    assert.ok(svg.texts.includes(text), `${text} is not in ${svg.texts}`);
  }
  const valueAt = ([[a, from], [b, to]], place) =>
    toNumber(a) + ((toNumber(b) - toNumber(a)) * (place - from)) / (to - from);
  const [left, top] = svg.origin.match(/[\d.]+/g).map(Number);
  const points = svg.curve.slice(1).split("L");
  assert.equal(points.length, 64);
  for (const [across, down] of points.map((point) => point.split(" ").map(Number))) {
    const x = valueAt(svg.below, left + across);
    // A label's baseline lies 4 units under its tick.
    near(valueAt(svg.beside, top + down + 4), 2 + Math.sin(2 * Math.PI * (x - 0.1)), 1e-3);
  }

  const { bytes } = await download(page, button(page, "Save PNG"));
  const [size, dpi, colours] = python(
    `[(i := Image.open(io.BytesIO(data))).size, i.info["dpi"],
      [c for _, c in sorted(i.convert("RGB").getcolors(1 << 24), reverse=True)[:4]]]`,
    bytes,
  );
  assert.deepEqual(
    [size, dpi.map(Math.round), colours[0]],
    [
      [1004, 768],
      [300, 300],
      [255, 255, 255],
    ],
  );
  assert.ok(
    colours.some((colour) => colour.join() === BLUE.join()),
    String(colours),
  );

  await page.getByLabel("Width in mm").fill("wide");
  await page.getByText("Width in mm must be a number from 20 to 400.").waitFor();
  await page.getByLabel("Width in mm").fill("20");
  await page.getByText("The words leave no room").waitFor();
});

browserTest("a map is animated with one range of colours", async ({ page, daemon, open }) => {
  // The density is uniform, and rises from 1 to 3.
  await daemon.run(
    brief({
      domain: { x: [0, 1], y: [0, 1], cells: 2 },
      initial: { rho: 1, p: 1 },
      source: { terms: { rho: 20 } },
      output: { frames: 2 },
    }),
  );
  await open("/jobs/1");
  await button(new Figure(page, "rho at t = 0.1").root, "Figure…").click();
  const { name, bytes } = await download(page, button(page, "Save animation"));
  assert.match(name, /^job-1-.*\.gif$/);
  const middles = python(
    `[f.convert("RGB").getpixel((f.width // 2, f.height // 2))
      for f in ImageSequence.Iterator(Image.open(io.BytesIO(data)))]`,
    bytes,
  );
  const viridis = [
    [68, 1, 84],
    [33, 145, 140],
    [253, 231, 37],
  ];
  assert.equal(middles.length, 3);
  middles.flat().forEach((part, i) => near(part, viridis.flat()[i], 10));

  const plane = { x: [0, 1], y: [0, 1], cells: 4 };
  await daemon.run(brief({ domain: plane, output: { frames: 1, probes: { a: [0.5, 0.5] } } }));
  await open("/jobs/2?contours=1&arrows=1");
  await page.locator(".arrows").waitFor({ state: "attached" });
  await button(new Figure(page, "rho at t = 0.1").root, "Figure…").click();
  const svg = await readSvg(page, (await download(page, button(page, "Save SVG"))).bytes);
  assert.deepEqual(svg.counts, [1, 1, 1, 1, 0]);
});

browserTest("every table loads in NumPy and pandas", async ({ page, daemon, open }) => {
  const job = brief({ name: '#1, "a"', output: { frames: 1, probes: { a: [0.3] } } });
  const vary = { "/scheme/limiter": ["none", { type: "tvb", m: 7 }], "/domain/cells": [4, 8] };
  await daemon.call("POST", "/v1/studies?wait=120", { job, vary });
  await daemon.run(brief({ domain: { x: [0, 1], y: [0, 1], cells: 2 } }));
  await recordLabels(page);
  const views = {
    "/jobs/5?cut=y,0.5": ["job-5-", 5],
    "/compare?jobs=1,4&difference=1": ["jobs-1-4-", 6],
    "/studies/1": ["study-1-", 3],
  };
  const texts = [];
  for (const [route, [prefix, count]] of Object.entries(views)) {
    // Or else the last view's buttons would count.
    await page.goto("about:blank");
    // Chromium drops the eleventh download within a second.
    await page.waitForTimeout(1000);
    await open(route);
    const buttons = button(page, "Export as CSV");
    await buttons.nth(count - 1).waitFor();
    for (const each of await buttons.all()) {
      // A click can miss, as plots that arrive move the button.
      const { name, bytes } = await download(page, { click: () => each.press("Enter") });
      assert.ok(name.startsWith(prefix), name);
      texts.push(String(bytes));
    }
  }
  const shapes = python(
    `[[numpy.loadtxt(io.StringIO(t), delimiter=",", skiprows=1, ndmin=2).shape,
       [len(a := numpy.genfromtxt(io.StringIO(t), delimiter=",", names=True)), len(a.dtype)],
       pandas.read_csv(io.StringIO(t)).select_dtypes("number").shape] for t in json.loads(data)]`,
    JSON.stringify(texts),
  );
  texts.forEach((text, i) => {
    const [heading, ...rows] = text.trimEnd().split("\n");
    assert.ok(rows.length > 1, text);
    assert.deepEqual(shapes[i], Array(3).fill([rows.length, heading.split(",").length]), heading);
  });
});
