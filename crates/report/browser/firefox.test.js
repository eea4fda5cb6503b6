// The report in Firefox, which FIREFOX may name. Puppeteer drives it, since Playwright needs a build of its own.

import assert from "node:assert/strict";
import { test } from "node:test";
import { launch } from "puppeteer-core";
import { onPath, recordStations, report } from "./support.js";

test("Firefox draws the map, and follows the list, the keys, the messages and the link", async (context) => {
  const address = report(recordStations("stations", "--trace"), "--label-column town");
  const browser = await launch({
    browser: "firefox",
    executablePath: process.env.FIREFOX ?? onPath("firefox-esr"),
    timeout: 120000,
  });
  context.after(() => browser.close());
  const page = await browser.newPage();
  /** @type {string[]} */
  const complaints = [];
  page.on("console", (message) => void complaints.push(message.text()));
  page.on("pageerror", (error) => void complaints.push(String(error)));
  /** @param {string} selector @param {string} text */
  const shows = (selector, text) =>
    page.waitForFunction(
      (where, what) => document.querySelector(where)?.textContent?.includes(what),
      {},
      selector,
      text,
    );
  const picture = () => page.$eval("canvas", (map) => map.toDataURL());

  await page.setViewport({ width: 1440, height: 860 });
  await page.goto(`${address}#tick=1`);
  await page.waitForSelector("body[data-ready]");
  await shows("#now", "Tick 1 · 12h from 2024-08-01 00:00 UTC");
  const apart = await picture();
  await page.click("#list tr[tabindex]:nth-child(3)");
  await shows("#sensor", "2 regions of 1 and 1 sensors merged");
  await shows("#sensor h3", "Northgate");
  assert.notEqual(await picture(), apart);

  await page.locator("#sequence .send .step").click();
  await shows("#flow-hops", "Northgate → Midtown announce #");
  await page.keyboard.press("m");
  await page.focus("#map");
  await page.keyboard.press("ArrowRight");
  await page.waitForFunction(() => location.hash.startsWith("#tick=4&sensor=f00d"));
  await page.type("#find", "westby");
  await page.keyboard.press("Enter");
  await shows("#sensor h3", "Westby");

  for (const width of [1440, 390]) {
    await page.setViewport({ width, height: 844 });
    await page.waitForFunction(() =>
      [...document.querySelectorAll("html, #sensor, #list")].every((it) => it.scrollWidth <= it.clientWidth),
    );
  }
  assert.deepEqual(complaints, []);
});
