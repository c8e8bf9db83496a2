/** The "New job" view. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { upload } from "./figures";
import { browserTest, eventually } from "./harness";

const editor = (page) => page.getByRole("textbox", { name: "Job as JSON" });
const field = (page, label) =>
  page.getByRole("region", { name: "Settings" }).getByLabel(label, { exact: true });
const button = (page, name) => page.getByRole("button", { name, exact: true });
const textOf = async (page) => (await page.locator(".cm-line").allTextContents()).join("\n");
const marked = (page) => page.locator(".cm-lintRange-error").allTextContents();
const listed = (page) =>
  page.getByRole("list", { name: "Mistakes" }).locator("li").allTextContents();
const verdict = (page, words) =>
  page.getByRole("status").getByText(words, { exact: true }).waitFor();
const jobs = async (daemon) => (await daemon.call("GET", "/v1/jobs")).jobs;

async function write(page, text) {
  await editor(page).press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

const openFile = (page, name, buffer) => upload(page, "Open a file…", name, buffer);

/** How many of the preview's pixels have a colour, which axes and labels have not, and their sum. */
function ink(page) {
  return page.locator(".preview canvas").evaluateAll((canvases) => {
    let [count, sum] = [0, 0];
    for (const canvas of canvases.filter(({ width, height }) => width * height > 0)) {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      for (let i = 0; i < data.length; i += 4) {
        if (data[i + 3] > 200 && Math.abs(data[i] - data[i + 2]) > 40) {
          count++;
          sum += i * data[i];
        }
      }
    }
    return { count, sum };
  });
}

browserTest("an example is changed, previewed, run and cloned", async ({ page, daemon, open }) => {
  await open("/new");
  const { examples } = await daemon.call("GET", "/v1/examples");
  const lines = async () => (await page.locator(".gallery p").allTextContents()).sort();
  await eventually(lines, examples.map((example) => example.description).sort());

  await page.getByRole("link", { name: "Laser heating" }).click();
  await eventually(async () => (await ink(page)).count > 3000);
  await page.getByRole("link", { name: "Examples" }).click();
  await page.getByRole("link", { name: "Sod's shock tube" }).click();
  await page.getByText("800", { exact: true }).waitFor();
  await eventually(async () => (await ink(page)).count > 200);
  const before = await ink(page);
  await write(page, (await textOf(page)).replace("x < 0.5", "x < 0.25"));
  await field(page, "Cells").fill("30");
  await page.getByText("120", { exact: true }).waitFor();
  await eventually(async () => {
    const after = await ink(page);
    return after.count > 200 && after.sum !== before.sum;
  });

  await button(page, "Run job").click();
  await page.waitForURL(/#\/jobs\/1/);
  const { state, spec } = await daemon.call("GET", "/v1/jobs/1?wait=120");
  assert.deepEqual(
    [state, spec.domain.cells, spec.initial.rho],
    ["succeeded", [30], "x < 0.25 ? 1 : 0.125"],
  );

  await open("/new?from=1");
  await field(page, "End time").fill("0.01");
  await field(page, "End time").press("Control+Enter");
  await page.waitForURL(/#\/jobs\/2/);
  const clone = await daemon.call("GET", "/v1/jobs/2");
  assert.deepEqual(clone.spec, { ...spec, time: { ...spec.time, end: 0.01 } });
  await open("/new");
  await page.locator(".gallery").first().waitFor();
  assert.equal(await page.getByRole("region", { name: "Drafts" }).count(), 0);
});

browserTest(
  "mistakes are marked at their place, and fixed",
  async ({ page, open, expectRefusal }) => {
    expectRefusal(400);
    expectRefusal(422);
    await open("/new?example=euler-sod");
    await verdict(page, "No mistakes");
    const good = await textOf(page);

    await write(page, good.replace("x < 0.5 ? 1 : 0.125", "\\u03c0 × rh0 + 1"));
    await eventually(() => marked(page), ["rh0"]);
    assert.match((await listed(page))[0], /^Line 6initial\.rho: unknown name "rh0"/);
    await button(page, "Line 6").click();
    await page.keyboard.type("x");
    await verdict(page, "No mistakes");
    assert.deepEqual(await marked(page), []);
    assert.equal(await textOf(page), good.replace("x < 0.5 ? 1 : 0.125", "\\u03c0 × x + 1"));

    const wrong = good.replace("200", "-5").replace('"p":', '"<b>a/b":').replace('"end": 0.2', "");
    await write(page, wrong);
    await eventually(
      async () => [...new Set(await marked(page))],
      ["-5", '"initial"', '"<b>a/b"', '"time"'],
    );
    assert.match((await listed(page))[2], /unknown key "<b>a\/b"/);
    assert.equal(await field(page, "Cells").getAttribute("aria-invalid"), "true");

    await write(page, good.replace('tube",', 'tube 🌊" "tags": [],'));
    await eventually(() => marked(page), ['"tags"']);
    assert.deepEqual(await listed(page), [`Line 2a comma or '}' is missing before "tags"`]);
    assert.ok(await field(page, "Cells").isDisabled());
  },
);

browserTest("the form and the text keep in step", async ({ page, open, expectRefusal }) => {
  expectRefusal(422);
  const job = ({
    cells = "8",
    more = "",
    k = "1.50",
    limiter = '{"type":"TVB", "m": 1e1}',
    last = "",
  }) =>
    `{ "equation" : "euler",   "Domain": {"x":[0,1.0], "y":[0,1], "CELLS":${cells}},

    "parameters": {"k":   ${k}}, "initial": {"rho":"k", "p":1}, "boundary":"wall",
    "scheme": {"limiter": ${limiter}${more}},
    "time": {"end": "1/4"}${last}
}`;
  await open("/new?example=euler-sod");
  await write(page, job({}));
  const labels = ["Name", "Cells in x", "Cells in y", "Degree", "Limiter", "End time", "k"];
  const shown = () => Promise.all(labels.map((label) => field(page, label).inputValue()));
  await eventually(shown, ["", "8", "8", "3", "tvb", "1/4", "1.50"]);

  await field(page, "Limiter").selectOption("none");
  await eventually(() => textOf(page), job({ limiter: '"none"' }));
  await field(page, "Limiter").selectOption("tvb");
  await field(page, "Cells in y").fill("12");
  await field(page, "Degree").selectOption("2");
  await field(page, "k").clear();
  await field(page, "k").pressSequentially("2.5e-1");
  await field(page, "Frames").fill("4");
  await field(page, "Name").fill('"7"');
  const last = ',\n    "output": {"frames": 4},\n    "name": "\\"7\\""';
  await eventually(
    () => textOf(page),
    job({ cells: "[8, 12]", more: ', "degree": 2', k: "2.5e-1", last }),
  );
  await page.getByText("864", { exact: true }).waitFor();

  const unknown = (changes) =>
    job(changes).replace('"euler"', '{"type":"other",  "of": ["h", 1.0]}');
  await write(page, unknown({}));
  await field(page, "Degree").selectOption("2");
  await eventually(() => textOf(page), unknown({ more: ', "degree": 2' }));
});

browserTest(
  "a file opens in any encoding, and leaves as a curl line",
  async ({ page, daemon, open, expectRefusal }) => {
    expectRefusal(400);
    expectRefusal(422);
    const job = await daemon.example("euler-sod", { name: "Stoßrohr π" });
    const text = JSON.stringify(job, null, 1);
    await open("/new");
    await openFile(page, "a.json", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`));
    await verdict(page, "No mistakes");
    assert.equal(await textOf(page), text);

    await openFile(page, "a.json", Buffer.from(`\ufeff${text.replace("200", "0")}`, "utf16le"));
    await eventually(() => marked(page), ["0"]);
    await page.getByText("the file a.json (2)").waitFor();

    await openFile(page, "unmarked.json", Buffer.from(text, "utf16le").swap16());
    await page.getByText("the file unmarked.json").waitFor();
    await verdict(page, "No mistakes");
    assert.equal(await field(page, "Name").inputValue(), job.name);

    await openFile(page, "latin.json", Buffer.from(text, "latin1"));
    assert.match(
      await page.getByRole("alert").innerText(),
      /latin\.json.*line 2.*0xDF is not UTF-8/,
    );
    assert.equal(await field(page, "Name").inputValue(), job.name);

    const name = 'it\'s "$HOME" `echo a` $(echo b) \\n 100% !! π';
    await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await field(page, "Name").fill(name);
    await button(page, "Copy as curl").click();
    await button(page, "Copied").waitFor();
    const command = await page.evaluate(() => navigator.clipboard.readText());
    for (const shell of ["sh", "bash"]) {
      const env = { ...process.env, no_proxy: "127.0.0.1" };
      assert.equal(JSON.parse(String(execFileSync(shell, ["-c", command], { env }))).name, name);
    }
    assert.equal((await jobs(daemon)).length, 2);

    await page.evaluate(() => Object.defineProperty(navigator, "clipboard", { value: undefined }));
    await page.locator(".copy-curl").click();
    assert.equal(await page.getByRole("dialog").getByRole("textbox").inputValue(), command);
  },
);

browserTest(
  "a draft outlasts a reload and a lost reply",
  async ({ page, daemon, open, expectRefusal }) => {
    expectRefusal("net::ERR_");
    await open("/new?example=euler-sod");
    await field(page, "Name").fill("Mine");
    await page.route(
      "**/v1/jobs",
      async (route) => {
        await route.fetch();
        await route.abort();
      },
      { times: 1 },
    );
    await button(page, "Run job").click();
    await page.getByRole("alert").getByText("Your draft is kept").waitFor();
    assert.equal((await jobs(daemon)).length, 1);

    await page.reload();
    assert.equal(await field(page, "Name").inputValue(), "Mine");
    await open("/new");
    await page.getByRole("link", { name: "Mine" }).click();
    await button(page, "Run job").click();
    await page.waitForURL(/#\/jobs\/1/);
    assert.deepEqual(
      (await jobs(daemon)).map((job) => job.name),
      ["Mine"],
    );

    await open("/new?example=euler-sod");
    await field(page, "Cells").fill("7");
    await button(page, "Revert").click();
    await page.reload();
    await eventually(async () => JSON.parse(await textOf(page)), await daemon.example("euler-sod"));

    await field(page, "Name").fill("Unwanted");
    await open("/new");
    await button(page, "Discard").click();
    await button(page.getByRole("dialog"), "Discard").click();
    await page.getByRole("region", { name: "Drafts" }).waitFor({ state: "detached" });
  },
);
