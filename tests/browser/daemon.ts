/** A real daemon on a free port of loopback, with a data folder of its own. */
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";

const BUILD = process.env.LWFR_BUILD ?? "build";
const PROGRAM = join(BUILD, "lwfrd");

export class Daemon {
  readonly data = mkdtempSync(join(tmpdir(), "lwfr-browser-"));
  url = "http://127.0.0.1:0";
  /** What `call` signs its requests with. */
  token;
  /** Changes to the environment of the next start. By default, daemons share their kernels. */
  env = { LWFR_CACHE: resolve(BUILD, "cache/kernels") };
  private child;
  private log = "";

  /** A second start takes the same port. */
  async start(...flags) {
    const listen = new URL(this.url).host;
    const env = { ...process.env, ...this.env };
    this.child = spawn(PROGRAM, ["--listen", listen, "--data", this.data, ...flags], { env });
    this.child.stderr.on("data", (text) => (this.log += text));
    for await (const line of createInterface(this.child.stdout)) {
      if (line.startsWith("listening on ")) {
        this.url = line.slice("listening on ".length);
        return;
      }
    }
    assert.fail(`The daemon did not start:\n${this.log}`);
  }

  async stop() {
    const child = this.child;
    this.child = undefined;
    if (!child) return;
    if (child.exitCode === null && child.signalCode === null) {
      child.kill();
      await once(child, "exit");
    }
    assert.equal(child.exitCode, 0, this.log);
  }

  async remove() {
    await this.stop().finally(() => rmSync(this.data, { recursive: true, force: true }));
  }

  tokenCommand(...words) {
    return String(execFileSync(PROGRAM, ["token", ...words, "--data", this.data])).trim();
  }

  /** Gives the JSON of a reply, which must be a success. */
  async call(method, path, body?) {
    const response = await fetch(this.url + path, {
      method,
      body: body && JSON.stringify(body),
      headers: this.token ? { Authorization: `Bearer ${this.token}` } : {},
    });
    const text = await response.text();
    assert.ok(response.ok, text);
    return text && JSON.parse(text);
  }

  /** An example, with some of its top-level keys replaced. */
  async example(name, changes = {}) {
    return { ...(await this.call("GET", `/v1/examples/${name}`)), ...changes };
  }

  submit(spec) {
    return this.call("POST", "/v1/jobs", spec);
  }

  /** Submits a job, and gives it once it has ended. */
  run(spec) {
    return this.call("POST", "/v1/jobs?wait=120", spec);
  }
}
