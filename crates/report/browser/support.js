// Records runs, and opens their reports under watch.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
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
 * @property {[number, string, number, number, number][]} sensors
 */

export const scratch = mkdtempSync(join(tmpdir(), "bettinet-report-"));

const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? onPath.find((path) => existsSync(path)),
  args: ["--disable-gpu"],
});

after(async () => {
  await browser.close();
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

/**
 * Makes and opens a record's report, and fails on any console message, error or request.
 * @param {string} folder
 * @param {(page: Page) => Promise<unknown>} use
 */
export async function visit(folder, use) {
  bettinet(`report ${folder.slice(scratch.length + 1)}`);
  const address = pathToFileURL(join(folder, "report.html")).href;
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 }, offline: true });
  /** @type {string[]} */
  const complaints = [];
  page.on("console", (message) => complaints.push(`console: ${message.text()}`));
  page.on("pageerror", (error) => complaints.push(`error: ${error.stack || error.message}`));
  page.on("request", (request) => request.url() !== address && complaints.push(`request: ${request.url()}`));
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

/** The map's pixels, once its fine drawing has followed the coarse one. @param {Page} page */
export async function mapPicture(page) {
  await page.waitForTimeout(300);
  return page.locator("#map").evaluate((/** @type {HTMLCanvasElement} */ map) => map.toDataURL());
}

/** @param {Page} page */
export async function centreOfMap(page) {
  const box = await page.locator("#map").boundingBox();
  assert.ok(box);
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}
