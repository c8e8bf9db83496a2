/** How long a frame of a million points takes to appear. `make bench-dashboard` runs this. */
import assert from "node:assert/strict";
import { Figure, recordLabels } from "./figures";
import { browserTest } from "./harness";

const FRAMES = 5;
const TARGET_SECONDS = 1;

browserTest("a frame of a million points appears in time", async ({ page, daemon, open }) => {
  const laser = await daemon.example("ten-moment-laser");
  const job = await daemon.run({
    ...laser,
    domain: { ...laser.domain, cells: 200 },
    time: { end: FRAMES / 1000 },
    output: { frames: FRAMES },
  });
  await recordLabels(page);

  const seconds = [];
  for (let frame = 1; frame <= FRAMES; frame++) {
    const start = performance.now();
    await open(`/jobs/${job.id}?frame=${frame}`);
    await new Figure(page, `rho at t = ${frame / 1000}`).axes();
    await page.evaluate(() => new Promise((painted) => requestAnimationFrame(painted)));
    seconds.push((performance.now() - start) / 1000);
  }
  const [cold, ...others] = seconds;
  console.log(`in a new tab: ${cold.toFixed(2)} s; then ${others.map((s) => s.toFixed(2))} s`);
  assert.ok(Math.max(...others) < TARGET_SECONDS);
});
