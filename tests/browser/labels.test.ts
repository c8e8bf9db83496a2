/** The text of axes, legends and exported tables, which needs no browser. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { labelJobs } from "../../web/src/compare/labels";
import { csvText } from "../../web/src/plots/export";
import { fromUnit, valueScale } from "../../web/src/plots/scale";
import { makeTicks } from "../../web/src/plots/ticks";
import { near, toNumber } from "./figures";

const ticksOf = (range, log = false) => makeTicks(valueScale(range, { log }), 4, "p");

test("labels suit the size and the width of the range", () => {
  assert.deepEqual(ticksOf([0.10967, 0.10998]).labels, ["0.1097", "0.1098", "0.1099"]);
  assert.deepEqual(ticksOf([0, 4e-30]).labels, ["0", "1e−30", "2e−30", "3e−30", "4e−30"]);
  assert.deepEqual(ticksOf([1e20, 1e20]).labels.slice(1, 4), ["0.95e20", "1.00e20", "1.05e20"]);
  assert.deepEqual(ticksOf([1e-30, 1e10], true).labels, ["1e−30", "1e−20", "1e−10", "1", "1e10"]);
  const { title, labels } = ticksOf([2.5 - 1.1e-11, 2.5 + 3.1e-11]);
  assert.deepEqual([title, labels], ["p − 2.5", ["−1e−11", "0", "1e−11", "2e−11", "3e−11"]]);
});

test("any range gets short, distinct labels that say where they stand", () => {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  for (let trial = 0; trial < 5000; trial++) {
    const log = random() < 0.3;
    const lower = (log || random() < 0.5 ? 1 : -1) * 10 ** (120 * random() - 60);
    const upper = lower + Math.abs(lower) * 10 ** (24 * random() - 18);
    const scale = valueScale([lower, upper], { log }, random() < 0.5 ? 0 : 0.05);
    const { at, labels, title } = makeTicks(scale, 14 * random(), "p");
    const context = `${lower} to ${upper}: ${title}: ${labels}`;
    assert.ok(labels.length >= 2 && new Set(labels).size === labels.length, context);
    assert.ok(labels.length <= 30 && labels.every((label) => label.length <= 13), context);
    const offset = -toNumber(title.slice(1).replaceAll(" ", ""));
    labels.forEach((label, i) => {
      const [place, beside] = [fromUnit(scale, at[i]), fromUnit(scale, at[i] + 0.003)];
      near(toNumber(label) + offset, place, beside - place);
    });
  }
});

test("no scale, however wrong, keeps the ticks from ending", () => {
  const ends = [
    NaN,
    -Infinity,
    -1e308,
    -1,
    0,
    5e-324,
    1e-300,
    1,
    1 + 2e-16,
    1e308,
    Infinity,
    "2*pi",
  ];
  for (const [lower, upper] of ends.flatMap((a) => ends.map((b) => [a, b]))) {
    for (const count of [NaN, -1, 5, Infinity]) {
      for (const log of [false, true]) {
        const { at, labels } = makeTicks({ lower, upper, log }, count, "p");
        const context = `${lower} to ${upper}, ${count}, ${log}: ${at}`;
        assert.ok(at.length <= 200 && at.every((place) => place >= 0 && place <= 1), context);
        assert.doesNotMatch(labels.join(), /NaN|Infinity/, context);
      }
    }
  }
});

test("namesakes are told apart by their specs", () => {
  const labels = (...specs) =>
    labelJobs(specs.map((spec, i) => ({ id: i + 1, name: spec.name ?? "Sod", spec })));
  const limiter = (limiter) => ({ scheme: { limiter } });
  assert.deepEqual(
    labels(
      limiter({ type: "blend", alpha_max: 1 }),
      limiter({ type: "tvb", m: 0, beta: 1 }),
      limiter({ type: "tvb", m: 10, beta: 1 }),
    ),
    ["#1 limiter blend", "#2 limiter tvb, m 0", "#3 limiter tvb, m 10"],
  );
  assert.deepEqual(
    labels({ domain: { cells: [8, 4] } }, { domain: { cells: [16, 8] } }, { name: "Jet" }),
    ["#1 Sod: cells 8×4", "#2 Sod: cells 16×8", "#3 Jet"],
  );
  assert.deepEqual(labels({}, {}), ["#1 Sod", "#2 Sod"]);
  const long = (end) => ({ initial: { rho: `${"1 + ".repeat(20)}${end}` } });
  assert.match(labels(long("sin(x)"), long("cos(x)"))[1], /^#2 initial\.rho ….*cos\(x\)$/);
});

test("a spreadsheet takes exported text as text, and numbers as numbers", () => {
  const names = ["=1+1", " @a", "-b", 'c,"d"', "#2 e#"];
  const text = csvText({ names, rows: [[-1e-30, NaN, 0, 1, 2]] });
  assert.equal(text, "'=1+1,'@a,'-b,c d,job 2 e\n-1e-30,nan,0,1,2\n");
});
