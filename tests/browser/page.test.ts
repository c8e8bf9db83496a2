import assert from "node:assert/strict";
import { test } from "node:test";
import { Daemon } from "./daemon";
import { browserTest } from "./harness";
import { brief } from "./jobs";

browserTest(
  "a token signs in, and its role decides what is offered",
  async ({ page, daemon, open, expectRefusal }) => {
    const viewer = daemon.tokenCommand("add", "guest", "--role", "viewer");
    const other = daemon.tokenCommand("add", "other", "--role", "user");
    daemon.token = daemon.tokenCommand("add", "owner", "--role", "user");
    await daemon.run(brief());
    async function signIn(token) {
      await page.getByLabel("Token").fill(token);
      await page.keyboard.press("Enter");
    }
    async function offered() {
      await page.getByRole("heading", { name: "Brief" }).waitFor();
      return page.locator(".job-top :is(button, .button)").allTextContents();
    }

    expectRefusal(401);
    // Signing out and revoking cut off any reply that is under way.
    expectRefusal("net::ERR_CONTENT_LENGTH_MISMATCH");
    expectRefusal("net::ERR_INCOMPLETE_CHUNKED_ENCODING");
    await open("/jobs/1");
    await signIn("x".repeat(40));
    await page.getByText("does not know this token").waitFor();
    await signIn(` ${viewer} `);
    assert.deepEqual(await offered(), []);
    await page.getByRole("button", { name: "Sign out" }).click();
    await signIn(other);
    assert.deepEqual(await offered(), ["Clone and edit", "Make a study"]);
    await page.getByRole("button", { name: "Sign out" }).click();
    await signIn(daemon.token);
    assert.deepEqual(await offered(), ["Delete", "Edit…", "Clone and edit", "Make a study"]);

    await page.getByRole("button", { name: "Use the dark theme" }).click();
    await page.reload();
    await page.getByText("owner · user").waitFor();
    assert.equal(await page.locator("html").getAttribute("data-theme"), "dark");

    daemon.tokenCommand("revoke", "owner");
    // The page may have noticed by itself, and then has no link to click.
    await open("/");
    await page.getByRole("heading", { name: "Sign in" }).waitFor();
  },
);

test("the page has a strict policy, and its files are checked at each load", async () => {
  const daemon = new Daemon();
  try {
    await daemon.start();
    const policyOf = (reply) => reply.headers.get("Content-Security-Policy");
    const page = await fetch(daemon.url);
    const nonce = /name="style-nonce" content="([\w-]+)"/.exec(await page.text())[1];
    assert.ok(policyOf(page).includes(`style-src 'self' 'nonce-${nonce}';`));
    assert.match(policyOf(page), /^default-src 'none'; script-src 'self';/);
    assert.doesNotMatch(policyOf(page), /unsafe/);
    assert.notEqual(policyOf(await fetch(daemon.url)), policyOf(page));

    const url = `${daemon.url}/assets/main.js`;
    const { headers } = await fetch(url, { method: "HEAD" });
    assert.equal(headers.get("Cache-Control"), "no-cache");
    assert.equal(headers.get("X-Content-Type-Options"), "nosniff");
    const statusWith = async (tag) =>
      (await fetch(url, { method: "HEAD", headers: { "If-None-Match": tag } })).status;
    assert.equal(await statusWith(headers.get("ETag")), 304);
    assert.equal(await statusWith('"0123456789abcdef"'), 200);
    assert.equal((await fetch(`${daemon.url}/assets/index.html`)).status, 404);
  } finally {
    await daemon.remove();
  }
});
