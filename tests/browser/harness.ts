/**
 * browserTest("a job is shown", async ({ page, daemon, open }) => { await open("/jobs/1"); … });
 *
 * Each test has a new daemon and a new profile, and fails on any error in the console.
 */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium, type Page } from "playwright-core";
import { Daemon } from "./daemon";

const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 60_000);

export interface Fixture {
  page: Page;
  daemon: Daemon;
  /** Goes to a view, such as "/new?example=euler-sod". */
  open: (route: string) => Promise<unknown>;
  /**
   * Chromium itself logs every refused request as an error, however well the page takes it. This
   * names a status, or a network error such as "net::ERR_", that the test provokes.
   */
  expectRefusal: (status: number | string) => void;
  /** A part of the test that is reported by itself, and whose failure does not end the others. */
  step: (name: string, body: () => Promise<void>) => Promise<void>;
}

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const path = process.env.CHROMIUM ?? folders.map((f) => join(f, "chromium")).find(existsSync);
  assert.ok(path, "There is no chromium on PATH. CHROMIUM may name the browser.");
  return path;
}

let browser;
after(async () => (await browser)?.close());

function launch() {
  return chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic"],
  });
}

/** Waits until `read` gives a value that deeply equals `expected`. */
export async function eventually(read, expected: unknown = true) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(50)) {
    try {
      return assert.deepEqual(await read(), expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

async function withPage(daemon, body) {
  const context = await (await (browser ??= launch())).newContext({ locale: "en-US" });
  const errors = [];
  const refusals = [];
  try {
    const page = await context.newPage();
    page.setDefaultTimeout(PATIENCE_MS);
    page.on("pageerror", (error) => errors.push(error.stack ?? error.message));
    page.on("console", (message) => {
      const text = message.text();
      const expected =
        text.startsWith("Failed to load resource") && refusals.some((r) => text.includes(r));
      if (message.type() === "error" && !expected) errors.push(`${text} ${message.location().url}`);
    });
    await body({
      page,
      daemon,
      open: (route) => page.goto(`${daemon.url}/#${route}`),
      expectRefusal: (status) => refusals.push(String(status)),
    });
  } finally {
    await context.close();
    if (errors.length > 0) console.error(errors.join("\n"));
  }
  assert.deepEqual(errors, []);
}

/** `flags` are the daemon's. */
export function browserTest(name, body: (fixture: Fixture) => Promise<void>, flags = []) {
  test(name, async (context) => {
    const daemon = new Daemon();
    try {
      await daemon.start(...flags);
      const step = (part, work) => context.test(part, work);
      await withPage(daemon, (fixture) => body({ ...fixture, step }));
    } finally {
      await daemon.remove();
    }
  });
}
