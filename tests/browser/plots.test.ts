import assert from "node:assert/strict";
import { BLUE, choices, Figure, INK, near, ORANGE, recordLabels } from "./figures";
import { browserTest, eventually } from "./harness";

const { PI, sin } = Math;
const control = (page, label) => page.getByLabel(label, { exact: true });
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

async function runExample({ page, open }, title) {
  await recordLabels(page);
  await open("/new");
  await page.getByRole("link", { name: title }).click();
  await press(page, "Run job");
}

async function type(page, label, text) {
  await control(page, label).fill(text);
  await control(page, label).press("Enter");
}

browserTest("a 1-D example is drawn with its exact solution", async (fixture) => {
  const { page, daemon } = fixture;
  await runExample(fixture, "Ten Moment convergence test");
  const wave = (x) => 2 + sin(2 * PI * (x - 0.5));
  const plot = new Figure(page, "rho at t = 0.5");
  for (const x of [-0.3, 0.1, 0.25]) {
    const [drawn, pixel] = await plot.curveAt(x, BLUE, INK);
    near(drawn, wave(x), 3 * pixel);
  }

  await plot.moveTo(0.1, 2);
  const read = await plot.readings("x");
  near(read.x, 0.1, 0.01);
  near(read.rho, wave(read.x), 2e-5);
  near(read.exact, wave(read.x), 2e-5);

  const stored = await daemon.call("GET", "/v1/jobs/1/frames/last?points=solution");
  const { header, rows } = await plot.table();
  assert.equal(header, "x,rho,exact");
  assert.deepEqual(
    rows,
    stored.x.map((x, i) => [x, stored.fields.rho[i], stored.exact.rho[i]]),
  );

  await plot.drag([0.1, 2], [0.3, 2]);
  await type(page, "Min", "0.5");
  await type(page, "Max", "1.5");
  const { summary } = await daemon.call("GET", "/v1/jobs/1?wait=60");
  await page.reload();
  const { x, y } = await plot.axes();
  near(Number(choices(page).x.split(",")[0]), 0.1, 0.005);
  assert.ok(x.texts.includes("0.20") && !x.texts.includes("0.00"), String(x.texts));
  assert.deepEqual(y.texts, ["0.6", "0.8", "1.0", "1.2", "1.4"]);
  await type(page, "Min", "2");
  await page.getByText("Min must be less than max.").waitFor();

  await page.mouse.move(0, 0);
  await plot.area.press("0");
  await plot.area.press("ArrowRight");
  const before = (await plot.readings("x")).x;
  await plot.area.press("ArrowRight");
  const next = stored.x.find((place) => place > before + 1e-5);
  await eventually(async () => Math.abs((await plot.readings("x")).x - next) < 1e-5);

  await control(page, "Variable").focus();
  await control(page, "Variable").selectOption("alpha");
  assert.deepEqual(choices(page), { field: "alpha" });
  assert.deepEqual(await new Figure(page, "alpha at t = 0.5").readings("max"), { min: 0, max: 0 });

  const steps = new Figure(page, "history of dt");
  near(
    (await steps.table()).rows.slice(1).reduce((sum, [, dt]) => sum + dt, 0),
    0.5,
    1e-12,
  );
  near((await new Figure(page, "history of total_rho").readings("max")).max, 2, 1e-5);
  await control(page, "Least").selectOption("min_det_p");
  const least = await new Figure(page, "history of min_det_p").readings("min");
  near(least.min, summary.minima.det_p, 1e-5);
});

browserTest("a 2-D example is drawn in the colours of its bar", async (fixture) => {
  const { page } = fixture;
  await page.setViewportSize({ width: 1280, height: 920 });
  await runExample(fixture, "Ten Moment wave in 2-D");
  const wave = (x, y) => 2 - sin(2 * PI * x) * sin(2 * PI * y);
  const map = new Figure(page, "rho at t = 0.5");
  for (const [x, y] of [
    [0.25, 0.25],
    [0.25, 0.7],
    [0.6, 0.15],
    [0.9, 0.8],
  ]) {
    near((await map.colourAt(x, y))[0], wave(x, y), 0.04);
  }
  await map.moveTo(0.6, 0.15);
  const read = await map.readings("x");
  near(read.x, 0.6, 0.015);
  near(read.y, 0.15, 0.015);
  near(read.rho, wave(read.x, read.y), 1e-3);

  const { header, rows } = await map.table();
  assert.deepEqual([header, rows.length], ["x,y,rho", 64 * 64]);
  for (const [x, y, rho] of rows) near(rho, wave(x, y), 1e-3);

  await map.drag([0.6, 0.2], [0.6, 0.2]);
  const cut = await new Figure(page, "rho along y = ").table();
  const place = Number(choices(page).cut.slice("y,".length));
  near(place, 0.2, 0.01);
  assert.equal(cut.rows.length, 64);
  for (const [x, rho] of cut.rows) near(rho, wave(x, place), 1e-3);

  await control(page, "Cut").selectOption("none");
  await eventually(() => page.getByRole("application", { name: "along" }).count(), 0);
  await control(page, "Log scale").check();
  await type(page, "Min", "0.04");
  await type(page, "Max", "100");
  await eventually(
    async () => (await map.axes()).bar.texts.join(" "),
    "0.05 0.1 0.2 0.5 1 2 5 10 20 50 100",
  );
  const { bar } = await map.axes();
  const row = bar.pixel((await map.colourAt(0.25, 0.75))[0]);
  const share = (row - bar.pixel(0.05)) / (bar.pixel(100) - bar.pixel(0.05));
  near(0.05 * 2000 ** share, 3, 0.2);
});

browserTest("the laser's small variation is readable", async ({ page, daemon, open }) => {
  const domain = { x: [0, 100], y: [30, 80], cells: [20, 10] };
  const { summary } = await daemon.run(await daemon.example("ten-moment-laser", { domain }));
  await recordLabels(page);
  await open("/jobs/1?cut=x,50");
  const map = new Figure(page, "rho at t = 0.5");
  const { min, max } = await map.readings("max");
  near(min, summary.range.rho[0], 1e-7);
  near(max, summary.range.rho[1], 1e-7);
  const { x, y, bar } = await map.axes();
  near(x.perPixel / y.perPixel, 1, 0.01);
  assert.ok(bar.texts.includes("0.10970") && bar.texts.includes("0.10995"), String(bar.texts));
  near((await map.colourAt(50, 50))[0], min, 5e-6);
  near((await map.colourAt(5, 70))[0], 0.109885, 5e-6);
  near((await new Figure(page, "along x = 50").curveAt(50, BLUE))[0], min, 8e-6);

  await map.drag([30, 40], [70, 60]);
  await eventually(async () => (await map.axes()).x.perPixel < x.perPixel / 2);
  near((await map.colourAt(50, 50))[0], min, 5e-6);
  await press(page, "Reset zoom");
  await type(page, "Place of the cut", "101");
  await page.getByText("The cut must lie between 0 and 100.").waitFor();

  await control(page, "Frame").press("Home");
  const start = new Figure(page, /rho at t = 0$/);
  assert.deepEqual(await start.readings("max"), { min: 0.109885, max: 0.109885 });
  near((await start.colourAt(50, 50))[0], 0.109885, 3e-4);
  await control(page, "Frame").fill("8");
  await press(page, "Play");
  await map.area.waitFor();
  assert.equal(choices(page).frame, undefined);
});

browserTest("the plots follow a running job", async ({ page, daemon, open }) => {
  // The frames come ever more rarely, so that there are always few, and always more to come.
  const times = Array.from({ length: 90 }, (_, i) => 1.25 ** i);
  const changes = { time: { end: 1e9 }, output: { times } };
  await daemon.submit(await daemon.example("ten-moment-convergence", changes));
  await recordLabels(page);
  await open("/jobs/1");
  const history = new Figure(page, "history of min_rho");
  const early = await history.axes();
  const slider = control(page, "Frame");
  const count = async () => Number(await slider.getAttribute("max"));
  const first = await count();
  await eventually(async () => Number(await slider.inputValue()) > first);
  await slider.press("Home");
  const second = await count();
  await eventually(async () => (await count()) > second);
  await new Figure(page, /rho at t = 0$/).area.waitFor();

  await eventually(async () => (await history.axes()).x.perPixel > 1.1 * early.x.perPixel);
  const { rows } = await history.table();
  await daemon.call("POST", "/v1/jobs/1/cancel");
  await daemon.call("GET", "/v1/jobs/1?wait=60");
  const file = await (await fetch(`${daemon.url}/v1/jobs/1/files/history.csv`)).text();
  const written = file.split("\n").slice(1, rows.length + 1);
  assert.deepEqual(
    rows.map(([t]) => t),
    written.map(parseFloat),
  );
});

browserTest("jobs are compared at one time", async ({ page, daemon, open, expectRefusal }) => {
  const run = async (name, changes) => daemon.run(await daemon.example(name, changes));
  const domain = { x: [-5, 5], cells: 40 };
  await run("ten-moment-shu-osher", { domain, scheme: { degree: 4, limiter: "blend" } });
  const scheme = { degree: 4, limiter: "tvb" };
  await run("ten-moment-shu-osher", { domain, scheme, output: { frames: 4 } });
  await run("ten-moment-wave-2d", { name: '=<b>"1",2</b>', time: { end: 0.01 } });
  await recordLabels(page);
  await open("/jobs/1");
  await page.getByRole("link", { name: "Compare with…" }).click();
  await press(page, "Add job 2");
  const last = new Figure(page, "Ten Moment Shu-Osher problem: rho at t = 1.8");
  await eventually(() => last.legend(), ["#1 limiter blend", "#2 limiter tvb"]);

  await control(page, "Frame").press("ArrowLeft");
  assert.deepEqual(choices(page), { jobs: "1,2", field: "rho", t: "0.9" });
  const plot = new Figure(page, "rho at t = 0.9");
  const blend = await daemon.call("GET", "/v1/jobs/1/frames/5?points=solution");
  const tvb = await daemon.call("GET", "/v1/jobs/2/frames/2?points=solution");
  const { header, rows } = await plot.table();
  assert.equal(header, "job,t,x,rho");
  assert.deepEqual(
    rows.map((row) => row[3]),
    [...blend.fields.rho, ...tvb.fields.rho],
  );
  await plot.moveTo(tvb.x[22], 3);
  const read = await plot.readings("x");
  near(read["#1 limiter blend"], blend.fields.rho[22], 1e-5);
  near(read["#2 limiter tvb"], tvb.fields.rho[22], 1e-5);
  const [drawn, pixel] = await plot.curveAt(tvb.x[22], ORANGE);
  near(drawn, tvb.fields.rho[22], 3 * pixel);

  await press(page, "Remove job 1");
  await press(page, "Add job 3");
  await type(page, "Place of the cut", "0.25");
  await page.getByText("no frame at the same time").waitFor();
  const mixed = new Figure(page, "rho along y = 0.25 at t = 0.9");
  const mixedRows = (await mixed.table()).rows;
  assert.equal((await mixed.legend())[1], '#3 =<b>"1",2</b> (t = 0.01)');
  const cut = mixedRows.filter(([job, t]) => job === 3 && t === 0.01);
  assert.equal(cut.length, 64);
  for (const [, , x, rho] of cut) {
    near(rho, 2 + sin(2 * PI * (x - 0.01)) * sin(2 * PI * 0.23), 1e-3);
  }

  expectRefusal(404);
  await daemon.call("DELETE", "/v1/jobs/2");
  await page.getByText("There is no such job.").waitFor();
  await new Figure(page, "rho along y = 0.25 at t = 0.01").area.waitFor();
});
