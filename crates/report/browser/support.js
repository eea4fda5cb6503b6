// Records runs, and opens their reports under watch.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */
/**
 * @typedef {object} Tick
 * @property {number} tick
 * @property {string} verdict
 * @property {number[]} betti
 * @property {number[]} truth
 * @property {number[]} pending
 * @property {string[]} problems
 * @property {{total: number, by_kind: Record<string, number>}} messages
 * @property {Record<string, number>} faults
 * @property {{sensor: number, type: number}[]} events
 * @property {{kind: string, text: string, place: {sensor: number}}[]} changes
 * @property {[number, string, number, number, number][]} sensors
 */

export const scratch = mkdtempSync(join(tmpdir(), "bettinet-report-"));

/** @param {string} program */
export const onPath = (program) =>
  (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, program))
    .find((path) => existsSync(path));

/** It is started when a test first needs it. @type {import("playwright-core").Browser | undefined} */
let browser;

after(async () => {
  await browser?.close();
  rmSync(scratch, { recursive: true });
});

/** @param {string} words @param {number[]} statuses */
export function bettinet(words, statuses = [0]) {
  const ended = spawnSync(process.env.BETTINET ?? "bettinet", words.split(" "), {
    cwd: scratch,
    encoding: "utf8",
  });
  assert.ok(statuses.includes(ended.status ?? -1), `bettinet ${words}: ${ended.error ?? ended.stderr}`);
}

/** Records a run, which may have mismatches, and returns its folder. @param {string} name @param {string} flags */
export function record(name, flags) {
  bettinet(`run ${flags} --quiet --out ${name}`, [0, 1]);
  return join(scratch, name);
}

/** @param {string} folder @returns {Tick[]} */
export function readTicks(folder) {
  const lines = readFileSync(join(folder, "ticks.jsonl"), "utf8").trim().split("\n");
  return lines.map((line) => JSON.parse(line));
}

/** Makes a record's report, and returns its address. @param {string} folder */
export function report(folder, flags = "") {
  bettinet(`report ${folder.slice(scratch.length + 1)} ${flags}`.trim());
  return pathToFileURL(join(folder, "report.html")).href;
}

/**
 * @typedef {object} Visit
 * @property {string} [flags] Of `report`.
 * @property {boolean} [isPhone] 390 pixels wide, with touch.
 * @property {string} [server] The one origin that the page may load from.
 */

/**
 * Makes and opens a record's report, and fails on any console message, error or request.
 * @param {string} folder
 * @param {(page: Page) => Promise<unknown>} use
 * @param {Visit} options
 */
export async function visit(folder, use, { flags = "", isPhone = false, server } = {}) {
  const address = report(folder, flags);
  browser ??= await chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath("chromium"),
    args: ["--disable-gpu"],
  });
  const viewport = isPhone ? { width: 390, height: 844 } : { width: 1440, height: 860 };
  const page = await browser.newPage({
    viewport,
    hasTouch: isPhone,
    offline: !server,
  });
  page.setDefaultTimeout(20000);
  /** @param {string} url */
  const isAllowed = (url) => [address, server].some((start) => start && url.startsWith(start));
  /** @type {string[]} */
  const complaints = [];
  page.on("console", (message) => {
    if (!server || !message.location().url.startsWith(server)) complaints.push(`console: ${message.text()}`);
  });
  page.on("pageerror", (error) => complaints.push(`error: ${error.stack || error.message}`));
  page.on("request", (request) => isAllowed(request.url()) || complaints.push(`request: ${request.url()}`));
  try {
    await page.goto(address);
    assert.deepEqual(complaints, []);
    await page.waitForSelector("body[data-ready]");
    await use(page);
    assert.doesNotMatch(await page.locator("#page").innerText(), /NaN|undefined|Infinity/);
  } finally {
    await page.close();
    assert.deepEqual(complaints, []);
  }
}

/** Uses the slider. @param {Page} page @param {number} tick */
export async function goToTick(page, tick) {
  await page.locator("#slider").fill(String(tick - 1));
  await page.getByText(`Tick ${tick}`, { exact: true }).waitFor();
}

/** Waits until the map's fine drawing has followed the coarse one. @param {Page} page */
async function mapAtRest(page) {
  await page.waitForTimeout(300);
  // A change of size is noticed in one frame, and drawn in the next.
  for (let frames = 0; frames < 3; frames++) await page.evaluate(() => new Promise(requestAnimationFrame));
  await page.locator("#map[aria-busy=false]").waitFor();
}

/** The map's pixels. @param {Page} page */
export async function mapPicture(page) {
  await mapAtRest(page);
  return page.locator("#map").evaluate((/** @type {HTMLCanvasElement} */ map) => map.toDataURL());
}

/** @param {Page} page */
export async function centreOfMap(page) {
  const box = await page.locator("#map").boundingBox();
  assert.ok(box);
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}

/** @param {Page} page @param {string} text */
export async function find(page, text) {
  await page.fill("#find", text);
  await page.keyboard.press("Enter");
}

/** Where the map has pixels near a colour: their number and their mean place. @param {Page} page @param {number[]} colour */
export async function pixelsOf(page, colour, tolerance = 12) {
  await mapAtRest(page);
  return page.locator("#map").evaluate(
    (/** @type {HTMLCanvasElement} */ map, { wanted, slack }) => {
      // From a copy, since reading the map itself twice makes the browser complain.
      const copy = new OffscreenCanvas(map.width, map.height).getContext("2d");
      copy?.drawImage(map, 0, 0);
      const data = copy?.getImageData(0, 0, map.width, map.height).data ?? [];
      const sums = { count: 0, x: 0, y: 0 };
      for (let at = 0; at < data.length / 4; at++) {
        if (wanted.some((value, channel) => Math.abs(data[4 * at + channel] - value) > slack)) continue;
        sums.count++;
        sums.x += (at % map.width) + 0.5;
        sums.y += Math.floor(at / map.width) + 0.5;
      }
      return { count: sums.count, x: sums.x / sums.count, y: sums.y / sums.count };
    },
    { wanted: colour, slack: tolerance },
  );
}

/** The name of a made-up station, as long and as meaningless as real ones. @param {number} station */
export const stationName = (station) => `f00d${2468 + station}cafe5eed_840060450${100 + station}`;

/**
 * A ring of six stations round Midtown at 39°N 121°W, over 30 half-days. Two plumes merge in tick 3, and station 1
 * falls silent after tick 4.
 * @param {string} name
 */
export function recordStations(name, flags = "") {
  const towns = ["Midtown", "Eastwick", "Northgate", "Northfield", "Westby", "Southend", "Southend"];
  const places = [
    [0, 0],
    [2, 0],
    [1, 1.4],
    [-1, 1.4],
    [-2, 0],
    [-1, -1.4],
    [1, -1.4],
  ];
  const sites = places.map(
    ([east, north], at) => `${stationName(at)},${39 + north / 10},${-121 + east / 10},${towns[at]}`,
  );
  writeFileSync(join(scratch, "sites.csv"), ["id,latitude,longitude,town", ...sites].join("\n"));
  const rows = Array.from({ length: 30 }, (_, tick) => {
    const time = new Date(Date.UTC(2024, 7, 1, 12 * tick + 3)).toISOString();
    const on = tick < 2 ? [1, 3] : [1, 2, 3];
    const heard = [...places.keys()].filter((station) => station !== 1 || tick < 4);
    return heard.map(
      (station) => `${time},${stationName(station)},${on.includes(station) ? 80.25 : tick % 7}`,
    );
  });
  writeFileSync(join(scratch, "smoke.csv"), ["time,id,value", ...rows.flat()].join("\n"));
  return record(
    name,
    `--sensors sites.csv --readings smoke.csv --threshold 55 --step 12h --engine sim ${flags}`.trim(),
  );
}
