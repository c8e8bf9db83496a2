/** Every example that the daemon ships, on a coarse mesh and for a short time. */
import assert from "node:assert/strict";
import { Figure, near, recordLabels, toNumber } from "./figures";
import { browserTest, eventually } from "./harness";

/** The cells along the longest side, by dimension. */
const CELLS = [0, 24, 10, 4];

async function shrunk(daemon, name) {
  const job = await daemon.example(name);
  const { domain, time } = (await daemon.call("POST", "/v1/validate", job)).evaluated;
  const share = Math.min(CELLS[domain.cells.length] / Math.max(...domain.cells), 1);
  const cells = domain.cells.map((count) => Math.max(Math.round(count * share), 2));
  return {
    ...job,
    domain: { ...job.domain, cells },
    // As a formula, which the page must no more take for a number than one in the domain.
    time: { ...job.time, end: `${time.start} + ${time.end - time.start}/50` },
    output: { ...job.output, times: null, frames: 2 },
  };
}

/** The axis has rising labels that lie in the interval, and cover a good part of it. */
function assertSpans({ texts }, [lower, upper]) {
  const [first, last] = [toNumber(texts[0]), toNumber(texts.at(-1))];
  const slack = 1e-9 * (upper - lower);
  assert.ok(first >= lower - slack && last <= upper + slack, `${texts} for ${lower} to ${upper}`);
  assert.ok(last - first > 0.3 * (upper - lower), `${texts} for ${lower} to ${upper}`);
}

browserTest("every example is plotted and compared", async ({ page, daemon, open, step }) => {
  const { examples } = await daemon.call("GET", "/v1/examples");
  assert.ok(examples.length > 20);
  await recordLabels(page);
  for (const { name } of examples) {
    await step(name, async () => {
      const spec = await shrunk(daemon, name);
      const job = await daemon.run(spec);
      assert.equal(job.state, "succeeded", job.error?.message);
      const twin = await daemon.run({ ...spec, name: "Twin" });
      const { domain, fields } = job.evaluated;
      const [field] = fields;
      const stored = await daemon.call("GET", `/v1/jobs/${job.id}/frames/last?points=solution`);
      const values = stored.fields[field].flat().filter((value) => value !== null);
      const [least, greatest] = [Math.min(...values), Math.max(...values)];

      await open(`/jobs/${job.id}`);
      const plot = new Figure(page, `${job.name}: ${field} ${domain.z ? "on z" : "at t"} = `);
      const axes = await plot.axes();
      assertSpans(axes.x, domain.x);
      if (domain.y && axes.y.texts.length > 1) assertSpans(axes.y, domain.y);
      if ((await plot.legend()).length === 0) {
        const { min, max } = await plot.readings("max");
        near(min, least, 1e-5 * Math.abs(least));
        near(max, greatest, 1e-5 * Math.abs(greatest));
      }
      await eventually(async () => (await plot.ink()) > 100);
      await new Figure(page, "history of dt").axes();
      assert.doesNotMatch(await page.locator("main").innerText(), /NaN|undefined/);

      await open(`/compare?jobs=${job.id},${twin.id}`);
      const comparison = new Figure(page, new RegExp(`^${field} .*at t = `));
      const both = [`#${job.id} ${job.name}`, `#${twin.id} Twin`];
      await eventually(async () => (await comparison.legend()).slice(0, 2), both);
      assertSpans((await comparison.axes()).x, domain.x);
      await eventually(async () => (await comparison.ink()) > 100);
    });
  }
});
