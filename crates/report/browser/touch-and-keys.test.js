// The report on a phone, and without a mouse.

import assert from "node:assert/strict";
import { test } from "node:test";
import { find, goToTick, record, recordStations, stationName, visit } from "./support.js";

/** @typedef {import("./support.js").Page} Page */

const fire = record("fire", "--hex 21x21 --ticks 25 --engine sim --trace");
const stations = recordStations("stations");

/** Moves a finger as a screen reports it, so that the browser scrolls. @param {Page} page @param {number[]} from @param {number[]} by */
async function swipe(page, [x, y], [right, down]) {
  const session = await page.context().newCDPSession(page);
  await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [{ x, y }] });
  for (let step = 1; step <= 10; step++) {
    const touchPoints = [{ x: x + (right * step) / 10, y: y + (down * step) / 10 }];
    await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints });
  }
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await page.waitForTimeout(600);
}

/** @param {Page} page */
const focused = (page) => page.evaluate(() => document.activeElement?.getAttribute("data-key"));

test("a swipe on a chart scrolls the page and leaves the tick, and a tap changes it", () =>
  visit(
    fire,
    async (page) => {
      await goToTick(page, 20);
      const plot = page.locator(".plot").first();
      for (const by of [
        [120, 0],
        [5, -150],
      ]) {
        await plot.evaluate((it) => it.scrollIntoView({ block: "center" }));
        const box = await plot.boundingBox();
        assert.ok(box);
        const before = await page.evaluate(() => scrollY);
        await swipe(page, [box.x + 60, box.y + 40], by);
        assert.equal((await page.evaluate(() => scrollY)) > before, by[1] < 0);
        assert.match(await page.innerText("#now"), /^Tick 20 /);
      }
      await plot.tap({ position: { x: 42, y: 40 } });
      await page.getByText("Tick 1", { exact: true }).waitFor();
    },
    { isPhone: true },
  ));

test("on a phone a row that is tapped stays in view, with the map under it", () =>
  visit(
    fire,
    async (page) => {
      for (const topic of ["changes", "events"]) {
        await page.selectOption("#topic", topic);
        const row = page.locator("#list tr[tabindex]").nth(4);
        await row.evaluate((it) => scrollBy(0, it.getBoundingClientRect().top - 150));
        const text = await row.innerText();
        await row.tap();
        await page.locator("#list .current + .preview canvas").waitFor();
        assert.equal(await row.innerText(), text);
        assert.ok(Math.abs(((await row.boundingBox())?.y ?? 0) - 150) < 2);
        await page.waitForFunction(() => {
          const [map, copy] = document.querySelectorAll("canvas");
          return map.toDataURL() === copy.toDataURL();
        });
      }
      await page.getByText("Go to the map").tap();
      assert.ok(((await page.locator("#map").boundingBox())?.y ?? -1) >= 0);
    },
    { isPhone: true },
  ));

test("the focus stays on a row after Enter, and leads back after Enter on a neighbour", () =>
  visit(fire, async (page) => {
    for (const table of ["#list", "#load"]) {
      const row = page.locator(`${table} tr[tabindex]`).nth(5);
      const key = await row.getAttribute("data-key");
      await row.press("Enter");
      await page.locator("#sensor").waitFor();
      await page.waitForTimeout(200);
      assert.equal(await focused(page), key);
      await page.keyboard.press("Escape");
    }
    await find(page, "220");
    await page.locator("#sensor [data-key='221']").press("Enter");
    assert.equal(await page.innerText("#sensor h3"), "Sensor 221");
    assert.equal(await focused(page), "220");
    await page.keyboard.press("ArrowLeft");
    await page.waitForTimeout(200);
    await page.keyboard.press("Enter");
    assert.equal(await page.innerText("#sensor h3"), "Sensor 220");
  }));

test("arrow keys scroll the sequence chart and leave the tick, and Enter follows a lane", () =>
  visit(fire, async (page) => {
    await page.setViewportSize({ width: 700, height: 800 });
    await page.locator("#load tr[tabindex]").first().click();
    const chart = page.locator("#sequence-chart");
    await chart.locator(".receive").first().waitFor();
    await chart.evaluate((it) => (it.style.maxHeight = "100px"));
    const now = await page.innerText("#now");
    await chart.press("ArrowRight");
    await chart.press("ArrowDown");
    await page.waitForFunction(() => {
      const box = document.getElementById("sequence-chart");
      return box && box.scrollLeft > 0 && box.scrollTop > 0;
    });
    assert.equal(await page.innerText("#now"), now);

    const own = (await page.innerText("#sensor h3")).split(" ")[1];
    const neighbour = await chart.locator(".lane text").first().textContent();
    await chart.locator(".lane").first().press("Enter");
    await page.locator("#sequence-about", { hasText: `sensor ${neighbour} ` }).waitFor();
    assert.ok([`lane ${own}`, `lane ${neighbour}`].includes((await focused(page)) ?? ""));
  }));

test("long names stay within the sensor's panel, the tables and the page, in any window", () =>
  visit(stations, async (page) => {
    await find(page, stationName(0));
    for (const width of [1440, 1280, 1000, 390]) {
      await page.setViewportSize({ width, height: 800 });
      for (const topic of ["changes", "events"]) {
        await page.selectOption("#topic", topic);
        await page.waitForTimeout(200);
        const spilling = await page
          .locator("html, #sensor, #sensor dd, #load, #list")
          .evaluateAll((all) =>
            all.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.id || it.tagName),
          );
        assert.deepEqual(spilling, [], `${topic} at ${width}`);
      }
    }
  }));
