/** An equation that is typed into the job. */
import { Figure, near, recordLabels } from "./figures";
import { browserTest, eventually } from "./harness";

browserTest("a typed equation is shown under its own names", async ({ page, daemon, open }) => {
  const variable = page.getByLabel("Variable", { exact: true });
  const offered = () => variable.locator("option").allTextContents();
  await recordLabels(page);
  await open("/new");
  await page.getByRole("link", { name: "Dam break" }).click();
  await page.locator(".preview canvas").first().waitFor();
  await eventually(offered, ["h", "hu", "u"]);

  await page.getByRole("button", { name: "Run job", exact: true }).click();
  const depth = new Figure(page, "h at t = 1");
  await depth.moveTo(-1, 0.6);
  const { x, h } = await depth.readings("x");
  near(h, (2 * Math.sqrt(9.81) - x) ** 2 / (9 * 9.81), 0.005);
  await eventually(offered, ["h", "hu", "u", "alpha"]);

  const { summary } = await daemon.call("GET", "/v1/jobs/1?wait=60");
  await page.mouse.move(0, 0);
  await variable.selectOption("u");
  near((await new Figure(page, "u at t = 1").readings("max")).max, summary.range.u[1], 0.01);
  near((await new Figure(page, "history of total_h").readings("max")).max, 4.0006, 1e-4);
});
