/** An equation that is typed into the job. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Figure, near, recordLabels } from "./figures";
import { browserTest, eventually } from "./harness";

browserTest("a typed equation is shown under its own names", async ({ page, daemon, open }) => {
  const variable = page.getByLabel("Variable", { exact: true });
  const offered = () => variable.locator("option").allTextContents();
  await recordLabels(page);
  await open("/new");
  await page.getByRole("link", { name: "Dam break" }).click();
  await page.locator(".preview canvas").first().waitFor();
  await eventually(offered, ["h", "hu", "u", "g"]);

  await page.getByRole("button", { name: "Run job", exact: true }).click();
  const depth = new Figure(page, "h at t = 1");
  await depth.moveTo(-1, 0.6);
  const { x, h } = await depth.readings("x");
  near(h, (2 * Math.sqrt(9.81) - x) ** 2 / (9 * 9.81), 0.005);
  await eventually(offered, ["h", "hu", "u", "alpha", "formula…"]);

  const { summary } = await daemon.call("GET", "/v1/jobs/1?wait=60");
  await page.mouse.move(0, 0);
  await variable.selectOption("u");
  near((await new Figure(page, "u at t = 1").readings("max")).max, summary.range.u[1], 0.01);
  near((await new Figure(page, "history of total_h").readings("max")).max, 4.0006, 1e-4);
});

browserTest("a job says that it waits for its kernel", async ({ page, daemon, open }) => {
  const [compiler, go] = ["compiler", "go"].map((name) => join(daemon.data, name));
  const script = `#!/bin/sh
case "$*" in *-shared*) until [ -e ${go} ] || [ ! -e ${compiler} ]; do sleep 0.1; done; exit 1 ;; esac
exec cc "$@"`;
  writeFileSync(compiler, script, { mode: 0o755 });
  await daemon.stop();
  daemon.env = { LWFR_CC: compiler, LWFR_CACHE: join(daemon.data, "kernels") };
  await daemon.start();
  await daemon.submit(await daemon.example("custom-burgers"));
  await open("/");
  await page.getByRole("row").getByText("compiling its kernel").waitFor();
  await open("/jobs/1");
  await page.locator(".job-advance").getByText("compiling its kernel").waitFor();
  writeFileSync(go, "");
  await page.getByRole("heading", { name: "The kernel could not be compiled" }).waitFor();
});
