/** What helps in setting a job up: the gallery, the forms, completion, mathematics and the manual. */
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { assertAccessible } from "./accessibility";
import { Figure, near, recordLabels } from "./figures";
import { browserTest, eventually } from "./harness";
import { brief } from "./jobs";

const editor = (page) => page.getByRole("textbox", { name: "Job as JSON" });
const settings = (page) => page.getByRole("region", { name: "Settings" });
const field = (scope, label) => scope.getByLabel(label, { exact: true });
const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const textOf = async (page) => (await page.locator(".cm-line").allTextContents()).join("\n");
const jobIn = async (page) => JSON.parse(await textOf(page));
const verdict = (page, words) =>
  page.getByRole("status").getByText(words, { exact: true }).waitFor();

async function write(page, text) {
  await editor(page).press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

browserTest(
  "the first load is small, and the gallery has pictures",
  async ({ page, daemon, open }) => {
    const bodies = [];
    page.on("response", (reply) => reply.url().includes("/v1/") || bodies.push(reply.body()));
    page.on("request", (request) => assert.ok(request.url().startsWith(daemon.url), request.url()));
    // The editor is the largest view.
    await open("/new?example=euler-sod");
    await page.locator(".preview canvas").waitFor();
    const size = (await Promise.all(bodies)).reduce((sum, body) => sum + gzipSync(body).length, 0);
    assert.ok(size < 300_000, `${size} bytes`);

    await open("/new");
    const card = page
      .locator("section", { hasText: "driven by a laser" })
      .getByRole("link", { name: "Laser heating" });
    assert.match(await card.locator("small").textContent(), /^2-D · (about \d+|under 1) s$/);
    await eventually(() => card.locator("img").evaluate((image) => image.naturalWidth), 360);
    await card.click();
    const { max } = await new Figure(page, "W at t = 0").readings("max");
    near(max, 1, 0.01);
    await field(page, "Variable").selectOption("rho");
    assert.equal((await new Figure(page, "rho at t = 0").readings("max")).max, 0.109885);
  },
);

browserTest("the forms write any part of a job", async ({ page, daemon, open, expectRefusal }) => {
  expectRefusal(422);
  await open("/new?example=euler-sod");
  const form = settings(page);
  await button(form, "equation").click();
  await form.getByText("The ratio of specific heats.").waitFor();
  await field(form, "gamma").fill("5/3");
  await button(form, "domain").click();
  await field(form, "y").first().pressSequentially("0, 2*pi");
  await field(form, "cells").fill("8, 4");
  await button(form, "boundary").click();
  await field(form, "boundary").selectOption("by side");
  await field(form, "top").selectOption("wall");
  await field(form, "left").selectOption("state");
  await field(form, "rho").fill("2");
  await field(form, "p").fill("1 + t");
  await assertAccessible(page);
  await button(form, "source").click();
  await field(form, "potential").fill("g*y");
  await field(form, "E").fill("1");
  await field(form, "m1").fill("-rho");
  await field(form, "E").clear();
  await button(form, "parameters").click();
  await field(form, "New name in parameters").fill("g");
  await page.keyboard.press("Enter");
  await field(form, "g").fill("9.81");
  // The service warns of a force across an open side.
  await verdict(page, /^No mistakes/);
  const { equation, domain, boundary, source, parameters } = await jobIn(page);
  assert.deepEqual(
    { equation, domain, boundary, source, parameters },
    {
      equation: { type: "euler", gamma: "5/3" },
      domain: { x: [0, 1], y: [0, "2*pi"], cells: [8, 4] },
      boundary: {
        left: { type: "state", state: { rho: 2, p: "1 + t" } },
        right: "outflow",
        bottom: "outflow",
        top: "wall",
      },
      source: { potential: "g*y", terms: { m1: "-rho" } },
      parameters: { g: 9.81 },
    },
  );
  const laws = page.getByRole("region", { name: "Equations" }).locator(".maths-law");
  await eventually(() => laws.nth(1).textContent(), "∂m1∂t+∂∂x(ρv12+p)+∂∂y(ρv1v2)=−ρ∂∂x(gy)−ρ");

  const { equations } = await daemon.call("GET", "/v1/equations");
  await button(form, "equation").click();
  const types = await field(form, "equation").locator("option").allTextContents();
  assert.deepEqual(types, [...equations.map(({ type }) => type), "custom"]);
  for (const { type, settings } of equations) {
    await field(form, "equation").selectOption(type);
    for (const name of Object.keys(settings)) await field(form, name).waitFor();
  }

  // No page of any section may fail on a job that uses it.
  await open("/new?example=euler-double-mach");
  for (const each of await form
    .getByRole("group", { name: "Sections" })
    .getByRole("button")
    .all()) {
    await each.click();
    await form.locator(".form :is(input, select)").first().waitFor();
  }
});

browserTest("keys and names are completed, and warnings shown", async (fixture) => {
  const { page, open, expectRefusal } = fixture;
  expectRefusal(400);
  expectRefusal(422);
  await open("/new?example=custom-dam-break");
  const laws = page.getByRole("region", { name: "Equations" }).locator(".maths-law");
  await eventually(() => laws.nth(1).textContent(), "∂hu∂t+∂∂x(hu2h+gh22)=0");
  assert.equal(await laws.nth(1).locator("mfrac msup").count(), 2);

  async function complete(typed, expected) {
    await page.keyboard.type(typed);
    await page.getByRole("listbox").getByRole("option", { name: expected }).first().click();
    await page.keyboard.press("ArrowRight");
  }
  const job = brief({ parameters: { strength: 2 } });
  await write(page, JSON.stringify(job));
  await page.keyboard.press("ArrowLeft");
  await complete(', "sch', /^scheme/);
  await complete(': {"lim', /^limiter/);
  await complete(': "tv', /^tvb/);
  await complete('}, "sou', /^source/);
  await complete(': {"pot', /^potential/);
  await complete(': "x*str', /^strength/);
  const more = { scheme: { limiter: "tvb" }, source: { potential: "x*strength" } };
  await eventually(() => jobIn(page), { ...job, ...more });
  await verdict(page, "No mistakes");

  await field(settings(page), "End time").fill("1e12");
  await verdict(page, "No mistakes, 1 warning");
  assert.match(await page.getByRole("list", { name: "Warnings" }).textContent(), /^Line 1time/);
  await page.locator(".cm-lintRange-warning").first().waitFor();
});

browserTest(
  "a dropped file is a table, and a frame a new start",
  async ({ page, daemon, open }) => {
    await open("/new?example=euler-sod");
    await verdict(page, "No mistakes");
    const dataTransfer = await page.evaluateHandle(() => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(["x,n\r\n0,1\r\n1,3\r\n"], "2nd shot.csv"));
      return transfer;
    });
    await editor(page).dispatchEvent("drop", { dataTransfer });
    await page.getByText("as in table_2nd_shot(x)").waitFor();
    await field(settings(page), "Cells").fill("10");
    await button(settings(page), "initial").click();
    await field(settings(page), "rho").fill("table_2nd_shot(x)");
    const preview = new Figure(page, "rho at t = 0");
    await eventually(async () => Math.round((await preview.readings("max")).max), 3);
    await button(page, "Run job").click();
    await page.locator(".job-heading").getByText("succeeded").waitFor();

    await field(page, "Frame").fill("5");
    await page.getByRole("link", { name: "Continue from this frame" }).click();
    await page.getByText("From frame 5 of job 1").waitFor();
    await page.locator(".preview canvas").waitFor();
    await button(page, "Run job").click();
    await page.waitForURL(/jobs\/2/);
    assert.equal((await daemon.call("GET", "/v1/jobs/2?wait=60")).state, "succeeded");
    const frame = (path) => daemon.call("GET", `/v1/jobs/${path}?points=solution`);
    const [before, after] = [await frame("1/frames/5"), await frame("2/frames/0")];
    assert.equal(after.time, before.time);
    after.fields.rho.forEach((rho, i) => near(rho, before.fields.rho[i], 1e-9));
  },
);

browserTest("the equations have every kind of term", async ({ page, open }) => {
  const laws = page.getByRole("region", { name: "Equations" }).locator(".maths-law");
  for (const [example, count, row, words] of [
    ["two-fluid-gem", 28, 1, "=ae(ρeEx+m2,eBz−m3,eBy)"],
    ["ten-moment-laser-collisions", 6, 4, "2p12"],
    ["euler-cavity", 4, 1, "=∂τ11∂x+∂τ12∂y"],
  ]) {
    await open(`/new?example=${example}`);
    await eventually(() => laws.count(), count);
    assert.equal((await laws.nth(row).textContent()).slice(-words.length), words);
  }
});

browserTest("the manual is served, with its links and figures", async ({ page, open }) => {
  await open("/new?example=euler-sod");
  await button(settings(page), "boundary").click();
  await open(
    (await page.getByRole("link", { name: "in the manual" }).getAttribute("href")).slice(1),
  );
  const heading = page.getByRole("heading", { name: "boundary", exact: true });
  await eventually(async () => Math.abs((await heading.boundingBox()).y) < 50);

  const contents = page.getByRole("navigation", { name: "Pages of the manual" }).getByRole("link");
  const pages = await contents.evaluateAll((links) => links.map((link) => link.hash));
  assert.ok(pages.length > 15);
  let figures = 0;
  for (const hash of pages) {
    await open(hash.slice(1));
    await page.locator(`[aria-current][href="${hash}"]`).last().waitFor();
    const links = await page
      .locator("article a[href^='#']")
      .evaluateAll((all) => all.map((a) => a.hash));
    for (const link of links) assert.ok(pages.includes(link.split("?")[0]), link);
    const images = page.locator("article img");
    const broken = (all) => all.filter((image) => !image.naturalWidth).map(({ alt }) => alt);
    await eventually(() => images.evaluateAll(broken), []);
    figures += await images.count();
  }
  assert.ok(figures > 5);
  await field(page, "Search the manual").fill("leblanc");
  await eventually(async () => (await contents.count()) < 8 && (await contents.count()) > 0);
});

browserTest("the preview shows the mesh and the solid", async ({ page, open }) => {
  await recordLabels(page);
  await open("/new?example=euler-sod");
  const domain = { x: [0, 1], y: [0, 1], cells: 4, spacing: { x: "1 + 4*x" }, solid: "y < 0.25" };
  await write(page, JSON.stringify(brief({ domain, boundary: "wall" })));
  const map = new Figure(page, "rho at t = 0");
  const mesh = await map.root.locator(".mesh").getAttribute("d");
  const faces = [...mesh.matchAll(/M([\d.]+) 0V/g)].map(([, x]) => Number(x));
  assert.equal(faces.length, 5);
  assert.ok(faces[4] - faces[3] > 2 * (faces[1] - faces[0]), mesh);
  const { x, y } = await map.axes();
  const column = await map.column(x.pixel(0.5));
  assert.deepEqual(column[Math.round(y.pixel(0.1))], [154, 154, 154, 255]);
  near((await map.colourAt(0.25, 0.6))[0], 3, 0.05);
  await field(page, "Mesh").uncheck();
  await map.root.locator(".mesh").waitFor({ state: "detached" });
});
