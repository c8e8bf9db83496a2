import assert from "node:assert/strict";
import { browserTest, eventually } from "./harness";
import { brief, endless } from "./jobs";

const namesIn = (page) => () => page.locator(".jobs-name a:first-child").allTextContents();

browserTest(
  "the list follows the queue, and recovers from a restart",
  async ({ page, daemon, open, expectRefusal }) => {
    await open("/");
    assert.equal(
      await page.getByRole("link", { name: "Browse the examples" }).getAttribute("href"),
      "#/new",
    );

    await daemon.submit(endless());
    await daemon.submit(brief());
    const row = (name) => page.getByRole("row").filter({ hasText: name });
    await row("Endless")
      .getByText(/\d+% · .* left/)
      .waitFor();
    await row("Brief").getByText(/slot/).waitFor();
    await daemon.call("POST", "/v1/jobs/1/cancel");
    await row("Endless").getByText("cancelled").waitFor();
    await row("Brief").getByText("succeeded").waitFor();

    expectRefusal("net::ERR_");
    await daemon.stop();
    const outage = page.getByText("This page will catch up");
    await outage.waitFor();
    // The page is kept away until the change is made, so that no event can tell of it.
    await page.context().setOffline(true);
    await daemon.start();
    await daemon.run(brief({ name: "Missed" }));
    await page.context().setOffline(false);
    await eventually(namesIn(page), ["Missed", "Brief", "Endless"]);
    await outage.waitFor({ state: "hidden" });
    await daemon.call("DELETE", "/v1/jobs/2");
    await eventually(namesIn(page), ["Missed", "Endless"]);
  },
  ["--slots", "1"],
);

browserTest(
  "search, filters, pages and the selection are in the URL",
  async ({ page, daemon, open }) => {
    // Behind one running job the rest can be cancelled before they cost anything.
    await daemon.submit(endless({ name: "Case 1" }));
    for (let id = 2; id <= 27; id++) {
      await daemon.submit(
        brief({ name: `Case ${id}`, tags: id % 10 === 0 ? ["round & even"] : [] }),
      );
      if (id < 27) await daemon.call("POST", `/v1/jobs/${id}/cancel`);
    }
    await daemon.call("POST", "/v1/jobs/1/cancel");
    const names = namesIn(page);
    await open("/");
    await page.getByLabel("Select job 27").check();
    await page.getByRole("button", { name: "Older" }).click();
    await eventually(names, ["Case 2", "Case 1"]);
    await page.getByLabel("Select job 2", { exact: true }).check();
    await page.reload();
    await eventually(names, ["Case 2", "Case 1"]);

    await page.getByLabel("Search by name").fill("case 26");
    await eventually(names, ["Case 26"]);
    await page.getByLabel("State").selectOption("succeeded");
    await page.getByText("No jobs match").waitFor();
    await page.getByLabel("Search by name").fill("");
    await eventually(names, ["Case 27"]);
    await page.getByLabel("State").selectOption("");
    await page.getByRole("link", { name: "round & even" }).first().click();
    await eventually(names, ["Case 20", "Case 10"]);

    await page.goBack();
    await page.getByRole("button", { name: "Compare 2 jobs" }).click();
    assert.match(page.url(), /#\/compare\?jobs=27,2/);
  },
  ["--slots", "1"],
);

browserTest("markup in a job stays text", async ({ page, daemon, open }) => {
  const markup = `<img src=x onerror="console.error(1)"><b>&amp;</b>`;
  await daemon.run(brief({ name: markup, description: markup, tags: ["<b>tag</b>"] }));
  await open("/");
  await page.getByRole("link", { name: "<b>tag</b>" }).waitFor();
  assert.equal(await page.locator("main img, main b").count(), 0);
  await page.getByRole("link", { name: markup }).click();
  await page.getByRole("heading", { name: markup }).waitFor();
  await eventually(() => page.title(), `${markup} · lwfr`);
  await page.getByText("Specification").click();
  await page.getByText(`"name": ${JSON.stringify(markup)}`).waitFor();
  assert.equal(await page.locator("main img").count(), 0);
});
