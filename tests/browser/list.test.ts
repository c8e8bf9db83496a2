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

browserTest(
  "the list folds studies, tells namesakes apart, and acts on many",
  async ({ page, daemon, open, expectRefusal }) => {
    const press = (name) => page.getByRole("button", { name, exact: true }).click();
    const states = async () =>
      (await daemon.call("GET", "/v1/jobs?q=endless")).jobs.map(({ state }) => state);
    await daemon.submit(endless());
    const vary = { "/time/end": Array.from({ length: 60 }, (_, i) => i + 1) };
    await daemon.call("POST", "/v1/studies", { name: "Many", job: brief(), vary });
    await daemon.call("POST", "/v1/studies/1/cancel");
    await daemon.call("DELETE", "/v1/jobs/61");
    await daemon.submit(endless({ scheme: { degree: 2 } }));
    await open("/");
    await eventually(namesIn(page), ["Endless", "Many", "Endless"]);
    await eventually(
      () => page.locator(".jobs-name .muted").allTextContents(),
      ["degree 2", "degree 3"],
    );
    await page.getByRole("link", { name: "Study 1: show its 59 jobs" }).click();
    await eventually(async () => (await namesIn(page)()).length, 25);
    await page.goBack();

    await eventually(namesIn(page), ["Endless", "Many", "Endless"]);
    await page.getByLabel("Select all on this page").check();
    expectRefusal(409);
    await press("Delete selected");
    await press("Delete 2 jobs");
    await page.getByRole("alert").getByText("2 of 2 were refused").waitFor();
    await press("Go back");
    await press("Cancel selected");
    await press("Cancel 2 jobs");
    await eventually(states, ["cancelled", "cancelled"]);
    await press("Delete selected");
    await press("Delete 2 jobs");
    await eventually(namesIn(page), ["Many"]);
  },
  ["--slots", "1"],
);

browserTest("a job is renamed, tagged and given a priority", async (fixture) => {
  const { page, daemon, open, expectRefusal } = fixture;
  expectRefusal(401);
  expectRefusal(422);
  daemon.token = daemon.tokenCommand("add", "other", "--role", "user");
  await daemon.run(brief({ name: "Theirs" }));
  daemon.token = daemon.tokenCommand("add", "me", "--role", "user");
  await daemon.run(brief({ description: "Kept" }));
  await open("/jobs/2");
  await page.getByLabel("Token").fill(daemon.token);
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name: "Edit…" }).click();
  await page.getByLabel("Name").fill("Shot 7");
  await page.getByLabel("Tags").fill("paper, figure 2,");
  await page.getByLabel("Priority").fill("high");
  await page.keyboard.press("Enter");
  await page
    .getByRole("alert")
    .getByText(/^priority: /)
    .waitFor();
  await page.getByLabel("Priority").fill("5");
  await page.keyboard.press("Enter");
  await page.getByRole("heading", { name: "Shot 7" }).waitFor();
  const { tags, priority, spec } = await daemon.call("GET", "/v1/jobs/2");
  assert.deepEqual([tags, priority, spec.description], [["paper", "figure 2"], 5, "Kept"]);

  await open("/");
  await eventually(namesIn(page), ["Shot 7", "Theirs"]);
  await page.getByRole("button", { name: "Mine" }).click();
  await eventually(namesIn(page), ["Shot 7"]);
});
