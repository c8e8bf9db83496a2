/** The dashboard under a path prefix, behind nginx as docs/operating/maintenance.md sets it up. */
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { browserTest, eventually } from "./harness";
import { brief } from "./jobs";

/** No other test takes ports at this address of loopback, so a free one stays free. */
const HOST = "127.0.0.2";

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

function startNginx(daemon, address) {
  const location = /```nginx\n([^`]*)/.exec(
    readFileSync("docs/operating/maintenance.md", "utf8"),
  )[1];
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
  writeFileSync(
    join(daemon.data, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; events {}
    http {
      access_log off; ${folders.map((name) => `${name}_temp_path ${name};`).join(" ")}
      server { listen ${address}; ${location.replace("http://127.0.0.1:8080", daemon.url)} }
    }`,
  );
  return spawn("nginx", ["-p", daemon.data, "-c", "nginx.conf", "-e", "stderr"], {
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
    stdio: "inherit",
  });
}

browserTest("the dashboard works behind a proxy", async ({ page, daemon, expectRefusal }) => {
  const address = `${HOST}:${await freePort()}`;
  const site = `http://${address}/lwfr`;
  daemon.token = daemon.tokenCommand("add", "owner", "--role", "user");
  await daemon.stop();
  await daemon.start("--public-url", site);
  const nginx = startNginx(daemon, address);
  try {
    await eventually(() => existsSync(join(daemon.data, "nginx.pid")));
    expectRefusal(401);
    // Signing out cuts the event stream off.
    expectRefusal("net::ERR_INCOMPLETE_CHUNKED_ENCODING");
    await page.goto(site);
    await page.getByLabel("Token").fill(daemon.token);
    await page.keyboard.press("Enter");
    await page.getByText("No jobs yet").waitFor();

    // Only the event stream tells the page of this job.
    const { summary } = await daemon.run(brief());
    await page.getByRole("link", { name: "Brief" }).click();
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("link", { name: "summary.json" }).click(),
    ]);
    assert.deepEqual(JSON.parse(readFileSync(await download.path(), "utf8")), summary);

    await page.getByRole("button", { name: "Sign out" }).click();
    await page.getByRole("heading", { name: "Sign in" }).waitFor();
    await page.goto("about:blank");
  } finally {
    nginx.kill("SIGKILL");
  }
});
