/** The keyboard, small windows and screen readers. */
import assert from "node:assert/strict";
import { assertAccessible } from "./accessibility";
import { Figure } from "./figures";
import { browserTest, eventually } from "./harness";
import { brief, endless } from "./jobs";

const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const focused = (page) => () => page.evaluate(() => document.activeElement.textContent);

async function isOnScreen(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  const screen = locator.page().viewportSize();
  return x >= 0 && y >= 0 && x + width <= screen.width && y + height <= screen.height;
}

browserTest("every view passes axe-core, and fits a phone", async (fixture) => {
  const { page, daemon, open, step, expectRefusal } = fixture;
  const domain = { x: [0, 1], y: [0, 1], cells: 4 };
  const output = { frames: 1, probes: { a: [0.3, 0.3] } };
  await daemon.run(brief({ domain, output, tags: ["tag"] }));
  await daemon.run(endless({ resources: { wall_seconds: 0.05 } }));
  const vary = { "/domain/cells": [4, 8], "/scheme/degree": [1, 2] };
  await daemon.call("POST", "/v1/studies?wait=120", { job: brief(), vary });
  const views = {
    "/": ".jobs-name",
    "/jobs/1?cut=y,0.5": ".plot-grid canvas",
    "/jobs/2": ".plot-grid canvas",
    "/new": ".gallery a",
    "/new?example=euler-sod": ".preview canvas",
    "/studies": ".jobs-name",
    "/studies/1": "[aria-label=Comparison] canvas",
    "/studies/new": ".gallery a",
    "/studies/new?study=1": ".cost",
    "/compare?jobs=1,3": "[aria-label=Comparison] canvas",
    "/manual/jobs": "article table",
    "/nowhere": ".nothing",
  };
  await page.emulateMedia({ reducedMotion: "reduce" });
  for (const [route, sign] of Object.entries(views)) {
    await step(route, async () => {
      await page.emulateMedia({ colorScheme: "light" });
      await page.setViewportSize({ width: 1280, height: 720 });
      await open(route);
      await page.locator(sign).first().waitFor();
      await eventually(() => page.locator("[aria-busy=true]").count(), 0);
      await assertAccessible(page);
      await page.emulateMedia({ colorScheme: "dark" });
      await page.setViewportSize({ width: 390, height: 700 });
      await eventually(() => page.evaluate(() => document.documentElement.scrollWidth), 390);
      await assertAccessible(page);
    });
  }
  await step("signing in", async () => {
    expectRefusal(401);
    const token = daemon.tokenCommand("add", "someone-with-a-long-name", "--role", "user");
    await page.reload();
    await page.getByLabel("Token").fill(token);
    await assertAccessible(page);
    await page.keyboard.press("Enter");
    assert.ok(await isOnScreen(button(page, "Sign out")));
    const links = await page.getByRole("navigation", { name: "Views" }).getByRole("link").all();
    assert.ok(links.length >= 5);
    for (const link of links) assert.ok(await isOnScreen(link));
    const nav = page.getByRole("navigation", { name: "Views" });
    assert.ok(await nav.evaluate(({ scrollWidth, clientWidth }) => scrollWidth <= clientWidth));
  });
});

browserTest("the keyboard runs, cancels and resumes a job", async ({ page, daemon, open }) => {
  await open("/new");
  await page.getByRole("link", { name: "Sod's shock tube" }).first().press("Enter");
  const run = await button(page, "Run job").boundingBox();
  await page.keyboard.press("Control+Enter");
  const remove = await button(page, "Delete").boundingBox();
  assert.ok(remove.x + remove.width < run.x, "Delete stands where Run stood.");

  await daemon.submit(endless());
  await open("/jobs/2");
  await button(page, "Cancel").press("Enter");
  await eventually(focused(page), "Resume");
  await page.keyboard.press("Enter");
  await assertAccessible(page);
  await page.getByLabel("Wall time in seconds").press("Enter");
  await eventually(focused(page), "Cancel");
});

browserTest("small windows show what matters", async ({ page, daemon, open, expectRefusal }) => {
  await page.setViewportSize({ width: 1366, height: 680 });
  const domain = { x: [0, 1], y: [0, 1], cells: 4 };
  await daemon.run(brief({ domain }));
  await open("/jobs/1");
  const map = new Figure(page, "rho at t = 0");
  await eventually(() => isOnScreen(map.root));
  assert.ok((await map.area.boundingBox()).height >= 250);

  expectRefusal(422);
  await page.setViewportSize({ width: 390, height: 700 });
  await open("/new?example=euler-sod");
  const cells = page.getByLabel("Cells", { exact: true });
  await cells.fill("-1");
  assert.ok(await isOnScreen(page.getByRole("list", { name: "Mistakes" })));
  assert.ok(await isOnScreen(cells));
});

browserTest("the study form keeps its input", async ({ page, daemon, open }) => {
  await daemon.run(brief());
  await open("/studies/new?from=1");
  const values = page.locator(".study-axis textarea");
  await page.getByLabel("Setting to add").press("ArrowDown");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("ArrowUp");
  assert.equal(await values.count(), 0);
  await button(page, "Add").click();
  await page.getByRole("textbox", { name: "scheme.degree" }).fill("1, 2");
  await page.getByLabel("Name").fill("Mine");
  await button(page, "Run study").click();
  await page.getByRole("heading", { name: "Mine" }).waitFor();
  await page.goBack();
  assert.equal(await values.inputValue(), "1, 2");
  assert.equal(await page.getByLabel("Name").inputValue(), "Mine");
});
