import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { readValues, writeValues } from "../../web/src/studies/settings";
import { BLUE, Figure, near, recordLabels, toNumber } from "./figures";
import { browserTest, eventually } from "./harness";
import { brief, endless } from "./jobs";
import { behindProxy } from "./proxy";

const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const link = (scope, name) => scope.getByRole("link", { name, exact: true });
const stateIn = (page) => () => page.locator(".job-heading .job-state").textContent();

async function addSetting(page, pointer) {
  await page.getByLabel("Setting to add").selectOption(pointer);
  await button(page, "Add").click();
}

/** Those columns of the table, row by row. */
function columnsIn(page, from, to) {
  const rows = page.getByRole("table", { name: "Members" }).locator("tbody tr");
  const read = (all) => all.map((row) => Array.from(row.cells, (cell) => cell.textContent));
  return async () => (await rows.evaluateAll(read)).map((row) => row.slice(from, to));
}

/** The pixel of a value on a log axis, from the first and last ticks. */
function logPixel({ texts, pixel }, value) {
  const [first, last] = [toNumber(texts[0]), toNumber(texts.at(-1))];
  const share = Math.log(value / first) / Math.log(last / first);
  return pixel(first) + share * (pixel(last) - pixel(first));
}

test("values are split at the commas that nothing encloses, and written back", () => {
  assert.deepEqual(readValues(' 1e-3, max(x, 0)\n[8, 4],{"type": "tvb", "m": 7}, "a,b", '), [
    0.001,
    "max(x, 0)",
    [8, 4],
    { type: "tvb", m: 7 },
    "a,b",
  ]);
  const values = [2, "2", "", "true", "(x", "a, b", " x", "blend", null, [1, 2], { m: '"]' }];
  assert.deepEqual(readValues(writeValues(values)), values);
});

browserTest(
  "a study is made from a job and read, under a proxy's prefix",
  ({ page, daemon, expectRefusal }) =>
    behindProxy(daemon, "/lab/lwfr", async (url) => {
      await daemon.run(brief({ scheme: { limiter: "none" } }));
      await recordLabels(page);
      await page.goto(`${url}#/studies/new?from=1`);
      expectRefusal(422);
      await addSetting(page, "/scheme/degree");
      await page.getByRole("textbox", { name: "scheme.degree" }).fill("1, 9");
      await page
        .getByRole("list", { name: "Mistakes" })
        .getByText(/^scheme.degree: .*not 9/)
        .waitFor();
      assert.ok(await button(page, "Run study").isDisabled());
      await page.getByRole("textbox", { name: "scheme.degree" }).fill("1, 3");
      await addSetting(page, "/domain/cells");
      await page.getByRole("heading", { name: "6 jobs" }).waitFor();
      await page.getByText("No mistakes").waitFor();
      await button(page, "Run study").click();
      await eventually(stateIn(page), "succeeded");

      const { rows } = await daemon.call("GET", "/v1/studies/1");
      const expected = rows.map(({ job, summary: { errors } }, i) => [
        String(job),
        i < 3 ? "1" : "3",
        String(16 << (i % 3)),
        "succeeded",
        ...["l1", "l2", "linf"].flatMap((norm) => [
          errors.rho[norm].toExponential(4),
          i % 3
            ? Math.log2(rows[i - 1].summary.errors.rho[norm] / errors.rho[norm]).toFixed(2)
            : "–",
        ]),
      ]);
      await eventually(columnsIn(page, 1, 11), expected);

      const plot = new Figure(page, "L2 error of rho");
      await eventually(() => plot.legend(), ["degree 1", "degree 3"]);
      const { x, y } = await plot.axes();
      assert.deepEqual(x.texts, ["16", "32", "64"]);
      const column = await plot.column(logPixel(x, 32));
      const blue = column.flatMap((pixel, at) =>
        BLUE.every((part, i) => Math.abs(pixel[i] - part) < 20) ? [at] : [],
      );
      near((blue[0] + blue.at(-1)) / 2, logPixel(y, rows[1].summary.errors.rho.l2), 2);
      const labels = await plot.canvas.evaluate((canvas) => canvas.labels.map(({ text }) => text));
      assert.deepEqual(
        labels.filter((text) => text.startsWith("order")),
        ["order 2", "order 4"],
      );

      const overlay = new Figure(page, "rho at t = 0.1");
      const plotted = async () => (await overlay.legend()).map((label) => label.split(" ")[0]);
      await eventually(() => overlay.legend(), ["#4 degree 1", "#7 degree 3", "exact"]);
      await page.getByLabel("Plot job 2").check();
      await eventually(plotted, ["#4", "#7", "#2", "exact"]);

      await page.getByLabel("Filter by degree").selectOption("3");
      await button(page, "L2 error").click();
      await eventually(columnsIn(page, 1, 11), expected.slice(3).reverse());

      const [download] = await Promise.all([
        page.waitForEvent("download"),
        link(page, "Download all as CSV").click(),
      ]);
      const csv = await (await fetch(`${daemon.url}/v1/studies/1/table.csv`)).text();
      assert.equal(new TextDecoder().decode(readFileSync(await download.path())), csv);

      await page.setViewportSize({ width: 360, height: 700 });
      await eventually(() =>
        page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
      );
      // The page must be gone before the proxy, or it would report the broken event stream.
      await page.close();
    }),
);

browserTest(
  "a study with a failed member is followed, paged, cancelled, resumed and deleted",
  async ({ page, daemon, open, expectRefusal }) => {
    await open("/studies/new");
    await page.locator(".gallery a", { hasText: "Shu" }).click();
    await page.getByText("No mistakes").waitFor();
    await link(page, "Studies").click();
    await page.getByText("No studies yet").waitFor();

    const seconds = [0.05, ...Array.from({ length: 59 }, (_, i) => 1000 + i)];
    const vary = { "/resources/wall_seconds": seconds };
    await daemon.call("POST", "/v1/studies", { name: "<b>Long</b>", job: endless(), vary });
    await link(page, "<b>Long</b>").click();
    const firstRows = async () => (await columnsIn(page, 3, 5)()).slice(0, 3).flat();
    const failure = ["failed", "The wall time ran out"];
    await eventually(firstRows, [...failure, "running", "", "queued", ""]);
    await page.getByText("1 failed · 1 running · 58 queued").waitFor();
    await button(page, "Cancel").click();
    await eventually(firstRows, [...failure, "cancelled", "", "cancelled", ""]);
    await eventually(stateIn(page), "cancelled");

    await button(page, "Last").click();
    await eventually(
      columnsIn(page, 2, 3),
      seconds.slice(50).map((value) => [String(value)]),
    );
    await button(page, "Resume").click();
    await button(page.getByRole("dialog"), "Resume").click();
    await eventually(async () => (await columnsIn(page, 3, 4)()).at(-1), ["queued"]);
    await button(page, "Cancel").click();
    assert.equal((await daemon.call("GET", "/v1/jobs/60")).spec.resources.wall_seconds, 1058);

    await button(page, "Delete").click();
    // The overlay may still be asking for a member's frames.
    expectRefusal(404);
    await button(page.getByRole("dialog"), "Delete").click();
    await page.getByText("No studies yet").waitFor();
    assert.deepEqual((await daemon.call("GET", "/v1/jobs")).jobs, []);
  },
  ["--slots", "1"],
);

browserTest(
  "probes are plotted over time, and shown for a job and for a study",
  async ({ page, daemon, open }) => {
    const job = brief({
      output: { frames: 1, probes: { a: [0.3], b: [0.8] } },
      scheme: { limiter: "none" },
    });
    const vary = { "/domain/cells": [16] };
    const {
      rows: [{ summary }],
    } = await daemon.call("POST", "/v1/studies?wait=120", { job, vary });
    const exact = (x, t) => 2 + Math.sin(2 * Math.PI * (x - t));
    const shown = (value) => String(Number(value.toPrecision(6)));
    await open("/jobs/1");
    const table = page.getByRole("table", { name: "Probe at the end" });
    await table.waitFor();
    const column = (await table.locator("thead th").allTextContents()).indexOf("rho");
    const densities = await table.locator(`tbody tr > :nth-child(${column + 1})`).allTextContents();
    assert.deepEqual(densities, [shown(summary.probes.a.rho), shown(summary.probes.b.rho)]);

    const plot = new Figure(page, "history of rho at the probes");
    await eventually(() => plot.legend(), ["a.rho", "b.rho"]);
    const { header, rows } = await plot.table();
    assert.deepEqual([header, rows.at(-1)[0]], ["t,a.rho,b.rho", 0.1]);
    for (const [t, a, b] of rows) {
      near(a, exact(0.3, t), 1e-4);
      near(b, exact(0.8, t), 1e-4);
    }
    await page.getByRole("combobox", { name: "Probes" }).selectOption("p");
    await eventually(() => new Figure(page, "history of p at the probes").legend(), ["a.p", "b.p"]);

    assert.equal(await link(page, "Make a study").getAttribute("href"), "#/studies/new?from=1");
    await link(page, "Study 1").click();
    await eventually(columnsIn(page, -4, -2), [densities]);
  },
);
