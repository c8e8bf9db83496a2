/** What can be drawn of a job, of several, and of a study, beyond a variable's plain plot. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { readColumns } from "../../web/src/plots/columns";
import { assertAccessible } from "./accessibility";
import { choices, Figure, near, recordLabels, upload } from "./figures";
import { browserTest, eventually } from "./harness";
import { brief } from "./jobs";

const { PI, sin } = Math;
const control = (page, label) => page.getByLabel(label, { exact: true });
const scheme = { limiter: "none" };
const wave = (x, t) => 2 + sin(2 * PI * (x - t));

/** The points of a path over a map of the unit square. */
async function pointsOf(map, kind) {
  const { width, height } = await map.area.boundingBox();
  const path = await map.root.locator(`${kind} path`).first().getAttribute("d");
  return [...path.matchAll(/[ML]([-\d.]+) ([-\d.]+)/g)].map(([, x, y]) => [
    x / width,
    1 - y / height,
  ]);
}

browserTest("a map has contours, arrows, probes and signs", async ({ page, daemon, open }) => {
  await daemon.run(
    brief({
      domain: { x: [0, 1], y: [0, 1], cells: 4 },
      initial: { rho: "1 + x + 2*y", v1: "0.5 - y", v2: "x - 0.25", p: 1 },
      boundary: "outflow",
      time: { end: 0.001 },
      output: { frames: 1, probes: { here: [0.25, 0.75] } },
    }),
  );
  await recordLabels(page);
  await open("/jobs/1?frame=0");
  const map = new Figure(page, /at t = 0$/);
  const [[x, y]] = await pointsOf(map, ".probe");
  near(Math.hypot(x - 0.25, y - 0.75), 0, 0.005);

  await control(page, "Contours").check();
  const isInner = (point) => point.every((place) => place > 0.05 && place < 0.95);
  const levels = (await pointsOf(map, ".contours")).filter(isInner).map(([x, y]) => 1 + x + 2 * y);
  assert.ok(new Set(levels.map((level) => level.toFixed(1))).size > 8);
  for (const level of levels) near(level, Math.round(level * 5) / 5, 0.005);

  await control(page, "Arrows").check();
  const arrows = await pointsOf(map, ".arrows");
  const { "longest arrow": fastest } = await map.readings("longest arrow");
  assert.ok(arrows.length > 5 * 400);
  for (let i = 0; i < arrows.length; i += 5) {
    const [[x0, y0], [x1, y1]] = arrows.slice(i);
    near(((x1 - x0) * 24 * fastest) / 0.9, 0.5 - (y0 + y1) / 2, 0.02);
    near(((y1 - y0) * 24 * fastest) / 0.9, (x0 + x1) / 2 - 0.25, 0.02);
  }

  await control(page, "Variable").selectOption("v2");
  const signed = new Figure(page, "v2 at t = 0");
  const colourAt = async (x) => {
    const axes = await signed.axes();
    return (await signed.column(axes.x.pixel(x)))[Math.round(axes.y.pixel(0.5))];
  };
  await eventually(async () => Math.min(...(await colourAt(0.25))) > 235);
  const [low, high] = [await colourAt(0.03), await colourAt(0.9)];
  assert.ok(low[2] > low[0] + 30 && high[0] > high[2] + 30, `${low} ${high}`);
  near((await signed.colourAt(0.6, 0.5))[0], 0.35, 0.02);
  await control(page, "Colours").selectOption("sequential");
  await eventually(async () => Math.min(...(await colourAt(0.25))) < 100);
});

browserTest("a 1-D run has an x-t diagram, and takes measured data", async (fixture) => {
  const { page, daemon, open } = fixture;
  const domain = { x: [0, 1], cells: 16 };
  await daemon.run(brief({ domain, scheme, time: { end: 0.5 }, output: { frames: 10 } }));
  await recordLabels(page);
  await open("/jobs/1");
  const line = new Figure(page, "rho at t = 0.5");
  const file = "x;ρ;σ\r\n0,8;2,5;0,2\r\n0,25;2,5;0,1\r\n";
  await upload(page, "Measured data…", "shot 7.csv", Buffer.from(`\ufeff${file}`, "utf16le"));
  await eventually(() => line.legend(), ["rho", "exact", "shot 7.csv"]);
  await control(page, "Errors").selectOption("σ");
  await eventually(async () => {
    const { x, y } = await line.axes();
    const columns = await Promise.all([-1, 0, 1].map((i) => line.column(x.pixel(0.25) + i)));
    const isInk = (at) =>
      columns.some((column) => {
        const [red, , blue, alpha] = column[Math.round(y.pixel(at))];
        return alpha > 100 && red < 120 && blue < 120;
      });
    return [2.3, 2.42, 2.58, 2.7].map(isInk);
  }, [false, true, true, false]);
  await upload(page, "Measured data…", "bad.csv", Buffer.from("x,y\n1,2\n2,many\n"));
  await page.getByText('bad.csv cannot be read. Line 3 has "many"').waitFor();

  await control(page, "x-t diagram").check();
  const diagram = new Figure(page, "rho over x and t");
  for (const [x, t] of [
    [0.3, 0.05],
    [0.3, 0.3],
    [0.85, 0.1],
  ]) {
    near((await diagram.colourAt(x, t))[0], wave(x, t), 0.06);
  }
  const { header, rows } = await diagram.table();
  assert.deepEqual([header, rows.length], ["x,t,rho", 64 * 11]);
  await diagram.drag([0.5, 0.2], [0.5, 0.2]);
  assert.equal(choices(page).frame, "4");
  await assertAccessible(page);
});

test("measured data is read as spreadsheets and programs write it", () => {
  const read = (text) => readColumns(text).map(({ name, values }) => [name, ...values]);
  const expected = [
    ["x", 1, 2.5],
    ["y", -3e-4, NaN],
  ];
  for (const text of [
    "x,y\n1,-3e-4\n2.5,\n",
    '"x","note","y"\r1,"a, b",-0.0003\r2.5,c,#N/A\r,,\r',
    "Shot 7, day 2\n\nx;y\nm;kg\n1;−0,0003\n2,5;nan",
    "x\ty\n1\t-3D-4\n# later\n2.5\t\n",
    "# x y\n 1.0   -3.0E-04\n 2.5   NaN\n",
  ]) {
    assert.deepEqual(read(text), expected, text);
  }
  assert.deepEqual(read("1 2"), [
    ["column 1", 1],
    ["column 2", 2],
  ]);
  assert.deepEqual(read("x y\n0,5 1,5"), [
    ["x", 0.5],
    ["y", 1.5],
  ]);
  assert.throws(() => read('0.5,"1,234",7'), /Line 1 has "1,234"/);
  assert.throws(() => read("1,2\n3\n4,5"), /Line 2 has 1 columns, and line 1 has 2/);
  for (const text of ["", "x,y", "1\n2"]) assert.throws(() => read(text), /two columns/);
});

browserTest(
  "2-D jobs are compared as maps, with all that differs",
  async ({ page, daemon, open }) => {
    const job = (cells, tilt) =>
      brief({
        domain: { x: [0, 1], y: [0, 1], cells },
        parameters: { tilt },
        initial: { rho: "2 + tilt*(y - 0.5)", p: 1 },
        boundary: "wall",
        output: { frames: 1, probes: { a: [0.5, 0.9] } },
      });
    await daemon.run(job(3, 1));
    await daemon.run(job(4, 2));
    await recordLabels(page);
    await open("/compare?jobs=1,2");
    await control(page, "Difference").check();
    const gap = await new Figure(page, "Difference in rho along y = 0.5").table();
    assert.equal(gap.rows.length, 16);
    for (const row of gap.rows) near(row[3], 0, 1e-9);

    await control(page, "Maps").check();
    const maps = ["#1 cells", "#2 cells", "#2 − #1"].map((title) => new Figure(page, title));
    assert.deepEqual((await maps[0].axes()).bar.texts, (await maps[1].axes()).bar.texts);
    for (const [i, value] of [2.3, 2.6, 0.3].entries()) {
      near((await maps[i].colourAt(0.5, 0.8))[0], value, 0.04);
    }
    for (const [, y, difference] of (await maps[2].table()).rows) near(difference, y - 0.5, 1e-9);

    const settings = page.getByRole("region", { name: "What differs" }).locator("tbody tr > *");
    assert.deepEqual(
      (await settings.allTextContents()).join(" "),
      "domain.cells 3×3 4×4 parameters.tilt 1 2",
    );
    const probes = await new Figure(page, "history of rho at the probes").table();
    assert.equal(probes.header, "t,job 1 cells 3×3 tilt 1 a.rho,job 2 cells 4×4 tilt 2 a.rho");
    near(probes.rows.at(-1)[1], 2.4, 1e-9);
    near(probes.rows.at(-1)[2], 2.8, 1e-9);
    await assertAccessible(page);
  },
);

browserTest(
  "formulas and constraints are fields",
  async ({ page, daemon, open, expectRefusal }) => {
    const initial = { rho: "2 + sin(2*pi*x)", v1: 1, p11: 2, p12: 1, p22: 3 };
    const domain = { x: [0, 1], cells: 16 };
    await daemon.run(
      brief({ equation: "ten_moment", domain, initial, scheme, parameters: { k: 3 } }),
    );
    await open("/jobs/1");
    await control(page, "Variable").selectOption("det_p");
    near((await new Figure(page, "det_p at t = 0.1").readings("max")).max, 5, 1e-6);

    await control(page, "Variable").selectOption("formula…");
    await control(page, "Formula").fill("k*p11/rho + x");
    await page.keyboard.press("Enter");
    const { rows } = await new Figure(page, "k*p11/rho + x at t = 0.1").table();
    for (const [x, value] of rows) near(value, 6 / wave(x, 0.1) + x, 1e-3);
    await page.getByRole("link", { name: "Compare with…" }).click();
    await new Figure(page, "k*p11/rho + x at t = 0.1").area.waitFor();

    expectRefusal(400);
    await control(page, "Formula").fill("rh0");
    await page.keyboard.press("Enter");
    await page.getByRole("alert").getByText("rh0").waitFor();
  },
);

browserTest(
  "a study is plotted against a range, with error bars",
  async ({ page, daemon, open }) => {
    const output = { frames: 1, integrals: { square: "rho^2" }, probes: { a: [0.25] } };
    const initial = { rho: "2 + a*sin(2*pi*x)", v1: 1, p: 1 };
    await daemon.run(
      brief({
        exact: null,
        parameters: { a: 1 },
        initial,
        output,
        scheme: { ...scheme, degree: 1 },
      }),
    );
    await recordLabels(page);
    const vary = { "/parameters/a": "0.5 to 1.5 in 3", "/domain/cells": "8, 16, 32" };
    await open(`/studies/new?from=1&${new URLSearchParams({ vary: JSON.stringify(vary) })}`);
    await page.getByRole("heading", { name: "9 jobs" }).waitFor();
    await page.getByRole("button", { name: "Run study" }).click();
    await page.locator(".job-heading").getByText("succeeded").waitFor();

    const study = await daemon.call("GET", "/v1/studies/1");
    const finest = study.rows.filter(({ cells }) => cells[0] === 32);
    const errorOf = (own, { value, uncertainty, error }) =>
      error ?? Math.abs(own - value) + uncertainty;
    const trend = new Figure(page, "integral square against a");
    await eventually(
      async () => (await trend.table()).rows,
      finest.map(({ values, summary, extrapolated }) => [
        values["/parameters/a"],
        summary.integrals.square,
        errorOf(summary.integrals.square, extrapolated.integrals.square),
      ]),
    );
    for (const [a, square, error] of (await trend.table()).rows) {
      assert.ok(error < 0.01);
      near(square, 4 + a ** 2 / 2, 1.5 * error);
    }
    await control(page, "Quantity").selectOption("greatest rho");
    for (const [a, most] of (await new Figure(page, "greatest rho against a").table()).rows)
      near(most, 2 + a, 0.02);

    const { rows } = await new Figure(page, "estimated L2 error of rho").table();
    assert.deepEqual(rows.at(-1), [32, ...finest.map(({ estimates }) => estimates.rho.l2)]);
    await page.getByRole("button", { name: "L2 estimate" }).waitFor();
    await page.getByRole("link", { name: "Clone and edit" }).click();
    assert.equal(
      await page.getByRole("textbox", { name: "parameters.a" }).inputValue(),
      "0.5 to 1.5 in 3",
    );

    await open("/jobs/1");
    near((await new Figure(page, "history of integral_square").readings("max")).max, 4.5, 0.01);
    await page.getByRole("table", { name: "Integral" }).getByText("square").waitFor();
  },
);

browserTest("a 3-D job is sliced across any axis", async ({ page, daemon, open }) => {
  const job = brief({
    domain: { x: [0, 1], y: [0, 2], z: [0, 3], cells: [2, 3, 4] },
    initial: { rho: "1 + x + 2*y + 4*z", v3: 1, p: 1 },
    exact: null,
    scheme: { ...scheme, degree: 1 },
    time: { end: 0.001 },
    output: { frames: 1, probes: { near: [0.25, 1, 2], far: [0.9, 1, 2] } },
  });
  await daemon.run(job);
  await daemon.run(job);
  const density = ({ x, y, z }) => 1 + x + 2 * y + 4 * z;
  async function check(title, header, fixed, count) {
    const table = await new Figure(page, title).table();
    assert.deepEqual([table.header, table.rows.length], [header, count]);
    for (const row of table.rows) {
      const values = Object.fromEntries(header.split(",").map((name, i) => [name, row[i]]));
      near(values.rho, density({ ...fixed, ...values }), 1e-9);
    }
  }
  await open("/jobs/1?frame=0");
  await check("rho on z = 1.5 at t = 0", "x,y,rho", { z: 1.5 }, 4 * 6);
  await control(page, "Slice").selectOption("x");
  await control(page, "Move the slice").fill("25");
  await check("rho on x = 0.25 at t = 0", "y,z,rho", { x: 0.25 }, 6 * 8);
  assert.deepEqual(await page.locator(".probe").allTextContents(), ["near"]);
  await control(page, "Arrows").check();
  const [tail, tip] = await pointsOf(new Figure(page, "rho on x"), ".arrows");
  assert.ok(tip[0] === tail[0] && tip[1] > tail[1]);
  await control(page, "Cut").selectOption("at z =");
  await check("rho along z = 1.5, x = 0.25", "y,rho", { x: 0.25, z: 1.5 }, 6);
  await assertAccessible(page);

  await open("/compare?jobs=1,2&t=0&slice=y,0.5&cut=x,1");
  await check("rho along x = 1, y = 0.5", "job,t,z,rho", { x: 1, y: 0.5 }, 2 * 8);
});
