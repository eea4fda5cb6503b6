// What the report says of faults: in the sequence chart, on the map and of batteries.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { find, goToTick, pixelsOf, record, scratch, visit } from "./support.js";

/** @typedef {import("./support.js").Page} Page */
/** @typedef {{tick: number, sensor: number, action: string, kind: string, message?: string, peers: number[], ms: number, frame?: {role: string}}} Entry */

/** @param {string} text */
const jsonLines = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
/** @param {string} folder @returns {Entry[]} */
const readTrace = (folder) =>
  jsonLines(String(gunzipSync(readFileSync(join(folder, "trace.jsonl.gz"))))).filter(({ tick }) => tick > 0);

/** @param {Page} page @param {Entry | undefined} entry @param {number} [sensor] */
async function openSequence(page, entry, sensor = entry?.sensor) {
  assert.ok(entry);
  await goToTick(page, entry.tick);
  await find(page, String(sensor));
  await page.getByText(`rows of sensor ${sensor} in tick ${entry.tick},`).waitFor();
  return entry;
}

writeFileSync(
  join(scratch, "faulty.toml"),
  `ticks = 10\n[network]\nhex = "5x5"\n[field]\nkind = "noise"\n[clocks]\ninterval_ms = 20000
   [faults]\nloss = 0.15\nduplicate = 0.1\nreorder = 0.1\noutages = [{ from = 4, to = 5, sensors = [0], links = [[18, 19]] }]`,
);
const faulty = record("faulty", "faulty.toml --engine sim --trace");
const trace = readTrace(faulty);

test("only a frame that does not arrive is drawn as a loss", () =>
  visit(faulty, async (page) => {
    for (const [kind, shape, words] of [
      ["duplicate", "mishap", "arrives twice"],
      ["reorder", "mishap", "arrives late"],
      ["neighbour-found", "note", "again"],
      ["loss", "loss", "is lost"],
    ]) {
      await openSequence(
        page,
        trace.find((entry) => entry.kind === kind),
      );
      const row = await page.locator(`#sequence .fault.${shape}`, { hasText: words }).first().textContent();
      assert.equal(row?.includes("✕"), kind === "loss", kind);
      const width = await page.locator("#sequence-chart svg").first().getAttribute("width");
      assert.ok(Number(width) > 1300, "the chart fills its card");
    }
  }));

test("a retry says so, and its row and its frame on the map share the step, the time, the kind and the id", () =>
  visit(faulty, async (page) => {
    const lost = trace.find((it) => it.kind === "loss" && it.message && it.tick === 2);
    const { message, sensor, peers } = await openSequence(page, lost, lost?.peers[0]);
    const arrival = trace.find(
      (it) => it.action === "receive" && it.message === message && it.sensor === peers[0],
    );
    assert.ok(arrival);
    const frame = `${arrival.kind} #${message}`;
    const retry = page.locator("#sequence .receive.retry", { hasText: `${frame},` });
    assert.match((await retry.textContent()) ?? "", /by a retry after \d+ lost frame/);
    const step = await retry.locator(".step").textContent();
    await retry.locator(".step").click();
    await page.locator("#flow-now", { hasText: `${step} of` }).waitFor();
    assert.ok((await page.innerText("#flow-hops")).includes(`${sensor} → ${peers[0]} ${frame}`));
    const times = (await page.innerText("#flow-now")).split("·")[1].replaceAll(",", "").match(/\d+/g) ?? [];
    assert.ok(
      Number(times[0]) <= arrival.ms && arrival.ms <= Number(times.at(-1)),
      `${arrival.ms} in ${times}`,
    );
    assert.match((await retry.getAttribute("class")) ?? "", /current/);
  }));

test("an outage is marked on the map, and named", () =>
  visit(faulty, async (page) => {
    await page.uncheck("#show-marks");
    const red = () => pixelsOf(page, [0xb3, 0x26, 0x1e], 3);
    await goToTick(page, 3);
    assert.equal((await red()).count, 0);
    await goToTick(page, 4);
    assert.ok((await red()).count > 100);
    await page.click("#problems summary");
    assert.match(
      await page.innerText("#problems"),
      /every link of sensor 0 is down\s+the link from 18 to 19 is down/,
    );
  }));

test("on a radio the MAC's retries have rows, and the page says whose battery is first, or that all tie", async () => {
  const flags = "--hex 5x5 --field noise --ticks 4 --radio cc2420 --engine sim";
  const listening = record("listening", `${flags} --loss 0.1 --trace`);
  await visit(listening, async (page) => {
    assert.match(
      await page.innerText("#battery"),
      /^All 25 batteries tie: each is flat after [\d.]+ days\.$/,
    );
    assert.match(await page.innerText("#tiles"), /first flat battery; all tie/);
    const { message } = await openSequence(
      page,
      readTrace(listening).find((it) => it.frame?.role === "retry" && it.message),
    );
    await page
      .locator("#sequence .transmit.retry", { hasText: `#${message} goes on the air again` })
      .first()
      .waitFor();
  });
  const sleeping = record("sleeping", `${flags} --mac lpl`);
  const [first] = jsonLines(readFileSync(join(sleeping, "radio.jsonl"), "utf8")).sort(
    (a, b) => a.lifetime_days - b.lifetime_days,
  );
  await visit(sleeping, async (page) => {
    assert.match(await page.innerText("#tiles"), new RegExp(`first flat battery, at ${first.sensor}$`, "m"));
    await page.click("#battery button");
    assert.equal(await page.innerText("#sensor h3"), `Sensor ${first.sensor}`);
  });
});
