import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { browserTest, eventually } from "./harness";
import { brief, endless } from "./jobs";

const stateIn = (page) => () => page.locator(".job-heading .job-state").textContent();
const button = (scope, name) => scope.getByRole("button", { name, exact: true });

browserTest(
  "a job out of wall time is resumed, cancelled and deleted",
  async ({ page, daemon, open, expectRefusal }) => {
    await daemon.run(endless({ resources: { wall_seconds: 0.1 } }));
    await open("/jobs/1");
    await page.getByRole("heading", { name: "The wall time ran out" }).waitFor();

    await button(page, "Resume").click();
    const seconds = page.getByLabel("Wall time in seconds");
    assert.equal(await seconds.inputValue(), "0.1");
    expectRefusal(422);
    await seconds.fill("-5");
    await seconds.press("Enter");
    await page.getByRole("dialog").getByRole("alert").waitFor();
    await seconds.fill("3600");
    await seconds.press("Enter");
    await eventually(stateIn(page), "running");
    await page.getByRole("region", { name: "Log" }).getByText("start 2 resumed").waitFor();

    await button(page, "Cancel").click();
    await eventually(stateIn(page), "cancelled");
    const job = await daemon.call("GET", "/v1/jobs/1");
    assert.deepEqual([job.state, job.spec.resources.wall_seconds], ["cancelled", 3600]);
    const log = await (await fetch(`${daemon.url}/v1/jobs/1/log`)).text();
    await eventually(
      () => page.getByRole("region", { name: "Log" }).locator("pre").textContent(),
      log.trimEnd(),
    );

    await button(page, "Delete").click();
    await page.keyboard.press("Escape");
    await page.getByRole("dialog").waitFor({ state: "detached" });
    await button(page, "Delete").click();
    // The plots may still be asking for the job's frames.
    expectRefusal(404);
    await button(page.getByRole("dialog"), "Delete").click();
    await page.getByText("No jobs yet").waitFor();
    await open("/jobs/1");
    await page.getByText("Job 1 cannot be shown").waitFor();
  },
);

browserTest(
  "a finished job shows its errors, warnings and files",
  async ({ page, daemon, open }) => {
    const { summary } = await daemon.run(brief({ time: { end: 0.01, step: 0.01 } }));
    await open("/jobs/1");
    const errors = page.getByRole("table", { name: "Error" }).getByRole("cell");
    const norms = ["l1", "l2", "linf"].map((norm) => summary.errors.rho[norm].toExponential(4));
    await eventually(() => errors.allTextContents(), norms);
    await page.getByText(`Warning. ${summary.warnings[0]}`).waitFor();
    assert.equal(await button(page, "Resume").count(), 0);
    assert.equal(
      await page.getByRole("link", { name: "Clone and edit" }).getAttribute("href"),
      "#/new?from=1",
    );

    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("link", { name: "summary.json" }).click(),
    ]);
    assert.deepEqual(JSON.parse(readFileSync(await download.path(), "utf8")), summary);

    await page.setViewportSize({ width: 360, height: 700 });
    await eventually(() => page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  },
);
