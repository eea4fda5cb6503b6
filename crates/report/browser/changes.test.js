// The list of changes, and keeping the reader's place.

import assert from "node:assert/strict";
import { test } from "node:test";
import { goToTick, mapPicture, readTicks, record, visit } from "./support.js";

const nine = record("nine", "nine-events --trace");
const fire = record("fire", "--hex 21x21 --ticks 40 --engine sim --trace");

test("changes lead as sentences, a row goes to its place, and the events are one choice away", () =>
  visit(nine, async (page) => {
    await goToTick(page, 1);
    assert.equal(await page.innerText("#list-about"), "1 to 8 of 10 changes.");
    await page.getByText("2 regions of 2 and 2 sensors merged").click();
    await page.locator("#sensor", { hasText: /Sensor 5.*Change2 regions of 2 and 2/ }).waitFor();
    assert.match(await page.innerText("#list .current"), /^2\s+2 regions .* merged\s+at sensor 5$/);
    const withChanges = await mapPicture(page);
    await page.selectOption("#topic", "events");
    assert.match(await page.innerText("#list .current"), /5 merge\s+5\s+−1\s+0/);
    assert.notEqual(await mapPicture(page), withChanges);
  }));

test("the list says what was left out, and whose regions they are; contour has no floor", () =>
  visit(
    record("contour", "nine-events --protocol contour"),
    async (page) => {
      assert.equal(
        await page.innerText("#list-about"),
        "1 change from the ground truth, of regions of 5 or more sensors, that held for 5 ticks.",
      );
      assert.match(await page.innerText("#list tbody"), /^2\s+A region of 5 sensors appeared/);
      assert.doesNotMatch(await page.innerText("#page"), /floor/);
    },
    { flags: "--min-size 5 --min-ticks 5" },
  ));

test("the list turns to the tick on the map, and a click on a row pauses", () =>
  visit(fire, async (page) => {
    const { tick, changes } = readTicks(fire).filter((it) => it.changes.length)[12];
    await goToTick(page, tick);
    assert.ok((await page.innerText("#list .current")).includes(changes[0].text.slice(1)));
    await page.selectOption("#speed", "1");
    await page.click("#play");
    await page.getByText(`Tick ${tick + 1}`, { exact: true }).waitFor();
    await page.locator("#list tbody tr").nth(2).click();
    assert.equal(await page.innerText("#play"), "Play");
    await page.locator("#sensor").waitFor();
    const now = await page.innerText("#now");
    await page.waitForTimeout(1300);
    assert.equal(await page.innerText("#now"), now);
  }));

test("the link restores the filters, the zoom and the colouring", () =>
  visit(fire, async (page) => {
    await goToTick(page, 20);
    await page.selectOption("#colouring", "regions");
    await page.uncheck("#show-links");
    await page.selectOption("#list-kind", "split");
    await page.selectOption("#list-scope", "tick");
    await page.mouse.move(300, 300);
    await page.mouse.wheel(0, -300);
    await page.waitForURL(/#tick=20&kind=split&scope=tick&colour=regions&hide=links&view=2\.1/);
    const shown = async () => [
      await page.innerText("#happenings"),
      await page.locator("#map").evaluate(() => location.hash),
    ];
    const chosenAtCorner = async () => {
      await mapPicture(page);
      await page.click("#map", { position: { x: 200, y: 120 } });
      const name = await page.innerText("#sensor h3");
      await page.keyboard.press("Escape");
      await page.waitForURL((url) => !url.hash.includes("sensor"));
      return name;
    };
    const before = [await chosenAtCorner(), ...(await shown())];
    await page.reload();
    await page.waitForSelector("body[data-ready]");
    assert.deepEqual([await chosenAtCorner(), ...(await shown())], before);
    assert.equal(await page.inputValue("#colouring"), "regions");
    assert.equal(await page.isChecked("#show-links"), false);

    await page.click("#flow-open");
    await page.selectOption("#flow-only", "echo");
    await page.waitForURL(/only=echo&step=\d/);
    const step = await page.innerText("#flow-now");
    await page.reload();
    await page.locator("#flow-now", { hasText: step }).waitFor();

    await page.evaluate(() => (location.hash = "tick=3"));
    await page.getByText("Tick 3", { exact: true }).waitFor();
    await page.locator("#flow").waitFor({ state: "hidden" });
    await page.waitForFunction(() => document.querySelector("select")?.value === "field");
  }));

test("the link follows the ticks while they play", () =>
  visit(fire, async (page) => {
    await goToTick(page, 1);
    await page.click("#play");
    await page.waitForURL((url) => Number(url.hash.slice("#tick=".length)) >= 4);
    assert.equal(await page.innerText("#play"), "Pause");
  }));
