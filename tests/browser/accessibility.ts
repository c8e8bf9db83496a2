import assert from "node:assert/strict";
import axe from "axe-core";

/** Fails unless the page, as it stands, meets every rule that axe-core checks by default. */
export async function assertAccessible(page) {
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(`${axe.source};0`);
  // Preloading would fetch the style sheet by a way that the page's policy forbids.
  const { violations } = await page.evaluate(
    "axe.run({ preload: false, resultTypes: ['violations'] })",
  );
  const found = violations.flatMap(({ id, nodes }) =>
    nodes.map(({ html, failureSummary }) => `${id}: ${html}: ${failureSummary}`),
  );
  assert.deepEqual(found, [], `${page.url()}\n${found.join("\n")}`);
}
