// The report's views of a shared radio, against the record's own files.

import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { goToTick, mapPicture, record, visit } from "./support.js";

/** @typedef {import("playwright-core").Page} Page */
/**
 * @typedef {object} Entry
 * @property {number} tick
 * @property {number} sensor
 * @property {string} action
 * @property {string} kind
 * @property {number[]} [peers]
 * @property {{id: number, role: string}} [frame]
 * @property {{sensor: number}} [collided_with]
 */

const NOISE = "--hex 7x7 --field noise --ticks 3 --engine sim --radio cc2420";
const TICK = 1;
const csma = record("csma", `${NOISE} --trace`);
const lpl = record("lpl", `${NOISE} --trace --mac lpl --period 1s`);

/** @param {Buffer} bytes */
const parseLines = (bytes) =>
  bytes
    .toString()
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

/** @param {string} folder @returns {Entry[]} */
const readTrace = (folder) =>
  parseLines(gunzipSync(readFileSync(join(folder, "trace.jsonl.gz")))).filter((entry) => entry.tick === TICK);

/** The first that lost a frame to another and sent several of its own, so that the timeline has both to show. */
const SENSOR = Number(
  readTrace(csma).find(
    (loss, _, all) =>
      loss.collided_with &&
      all.filter(
        (it) => it.action === "transmit" && it.frame?.role === "data" && it.sensor === loss.peers?.[0],
      ).length > 1,
  )?.peers?.[0],
);

/** @param {Page} page */
async function openTimeline(page, sensor = SENSOR) {
  await goToTick(page, TICK);
  await page.fill("#find", String(sensor));
  await page.keyboard.press("Enter");
  await page.locator("#timeline-chart svg").waitFor();
  await page.locator("#timeline").scrollIntoViewIfNeeded();
}

/** How many boxes of a style the chosen sensor's lane has. @param {Page} page @param {string} style */
async function boxesOf(page, style, sensor = SENSOR) {
  const shape = await page.locator(`[data-sensor="${sensor}"] path.${style}`).getAttribute("d");
  return (shape ?? "").split("M").length - 1;
}

test("the timeline counts what the trace has, and names the other frame of a collision", () =>
  visit(csma, async (page) => {
    const trace = readTrace(csma);
    const sent = trace.filter((entry) => entry.action === "transmit" && entry.sensor === SENSOR);
    const losses = trace.filter(
      (entry) => entry.action === "fault" && entry.frame && entry.peers?.[0] === SENSOR,
    );
    losses.sort((a, b) => Number(a.frame?.id) - Number(b.frame?.id));
    const collisions = losses.filter((loss) => loss.kind === "collision");
    const named = losses.findIndex((loss) => loss.collided_with);
    assert.ok(named >= 0);
    await openTimeline(page);
    assert.ok(
      (await page.innerText("#timeline-about")).includes(
        `sent ${sent.length} frames and lost ${losses.length} (${collisions.length} in collisions)`,
      ),
    );
    assert.equal(await boxesOf(page, "awake"), 1);

    for (let loss = 0; loss <= named; loss++) await page.click("#timeline-loss");
    const { sensor, collided_with: other } = losses[named];
    assert.match(
      await page.innerText("#timeline-readout"),
      new RegExp(
        `from ${sensor} to .* Sensor ${SENSOR} lost it in a collision with a frame from ${other?.sensor}\\.$`,
      ),
    );
    assert.doesNotMatch(await page.innerText("#sequence"), /mac-ack/);
  }));

test("the timeline zooms, moves, describes the frame under the pointer and follows a name", () =>
  visit(csma, async (page) => {
    await openTimeline(page);
    const chart = page.locator("#timeline-chart");
    const axis = () => chart.locator("svg > text").allTextContents();
    const whole = await axis();
    const first = await chart.locator(`[data-sensor="${SENSOR}"] path.sent`).boundingBox();
    assert.ok(first);
    await page.mouse.move(first.x + 0.5, first.y + 5);
    assert.match(await page.innerText("#timeline-readout"), new RegExp(` from ${SENSOR} to `));

    await page.mouse.wheel(0, -200);
    await page.click("#timeline-in");
    const zoomed = await axis();
    assert.notDeepEqual(zoomed, whole);
    await page.mouse.move(900, first.y);
    await page.mouse.down();
    await page.mouse.move(300, first.y, { steps: 3 });
    await page.mouse.up();
    assert.notDeepEqual(await axis(), zoomed);
    await page.click("#timeline-fit");
    assert.deepEqual(await axis(), whole);

    const neighbour = await chart.locator("[data-sensor]").nth(1).getAttribute("data-sensor");
    await chart.locator(".lane").nth(1).click();
    await page.getByRole("heading", { name: `Sensor ${neighbour}` }).waitFor();
  }));

test("under lpl a radio sleeps, and only the strobe that it answered shows as received", () =>
  visit(lpl, async (page) => {
    const frames = readTrace(lpl).filter((entry) => entry.action === "transmit");
    const strobes = frames.filter((entry) => entry.frame?.role === "strobe");
    const strobesFor = (/** @type {number} */ who) =>
      strobes.filter((entry) => entry.peers?.[0] === who).length;
    const [sensor] = [...new Set(frames.map((entry) => entry.sensor))].sort(
      (a, b) => strobesFor(b) - strobesFor(a),
    );
    const meant = frames.filter((entry) => entry.peers?.[0] === sensor);
    const acksSent = frames.filter((entry) => entry.sensor === sensor && entry.frame?.role === "ack");
    const acksMeant = meant.filter((entry) => entry.frame?.role === "ack");
    await openTimeline(page, sensor);
    assert.ok((await boxesOf(page, "awake", sensor)) > 5);
    const received = await boxesOf(page, "received", sensor);
    assert.ok(received > 0 && received <= acksSent.length + acksMeant.length);
    // The rule matters only if some strobes were neither answered nor reported as lost.
    const lost = readTrace(lpl).filter((entry) => entry.action === "fault" && entry.peers?.[0] === sensor);
    assert.ok(meant.length - lost.length > acksSent.length + acksMeant.length + 10);
    assert.match(await page.innerText("#over-period"), /longer than the period of 1 s/);
  }));

test("the map, the panel and the heading show each radio's figures", () =>
  visit(lpl, async (page) => {
    /** @type {{collisions: number, duty_cycle: number, lifetime_days: number}[]} */
    const loads = parseLines(readFileSync(join(lpl, "radio.jsonl")));
    const days = (/** @type {number} */ value) =>
      value < 100 ? value.toFixed(1) : Math.floor(value).toLocaleString("en");
    const shortestLife = `${days(Math.min(...loads.map((load) => load.lifetime_days)))} days`;
    const pictures = new Set();
    const keys = [];
    for (const colouring of ["collisions", "duty-cycle", "battery-life"]) {
      await page.selectOption("#colouring", colouring);
      pictures.add(await mapPicture(page));
      keys.push(await page.innerText("#map-key"));
    }
    assert.equal(pictures.size, 3);
    assert.ok(keys[0].endsWith(Math.max(...loads.map((load) => load.collisions)).toLocaleString("en")));
    const highestDuty = 100 * Math.max(...loads.map((load) => load.duty_cycle));
    assert.ok(Math.abs(Number(/([\d.]+)%$/.exec(keys[1])?.[1]) - highestDuty) < 0.051);
    assert.ok(keys[2].endsWith(shortestLife));
    assert.ok((await page.innerText("#tiles")).includes(shortestLife));

    await openTimeline(page);
    assert.ok(
      (await page.innerText("#sensor")).includes(`Battery life\n${days(loads[SENSOR].lifetime_days)} days`),
    );
  }));

test("a record that lacks a trace, the radios' figures or a radio says so, and offers no more than it has", async () => {
  const untraced = record("untraced-radio", NOISE);
  await visit(untraced, async (page) => {
    assert.match(await page.innerText("#timeline"), /with --trace/);
    await page.selectOption("#colouring", "duty-cycle");
    assert.match(await page.innerText("#map-key"), /100% at every sensor/);
  });
  rmSync(join(untraced, "radio.jsonl"));
  await visit(untraced, async (page) => {
    assert.match(await page.innerText("#notes"), /no readable duty cycles/);
    assert.doesNotMatch(await page.innerText("#colouring"), /Battery/);
  });
  await visit(record("no-radio", "--hex 5x5 --ticks 2 --trace"), async (page) => {
    assert.doesNotMatch(await page.innerText("#page"), /Radio timeline|battery/i);
  });
});
