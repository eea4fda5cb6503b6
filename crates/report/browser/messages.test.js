// Messages on the map, and the sensor's panel beside it.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { goToTick, mapPicture, readTicks, record, scratch, visit } from "./support.js";

/** @typedef {import("./support.js").Page} Page */

const BLUE = "0072b2";
const ORANGE = "e69f00";
const GREEN = "009e73";
const PINK = "cc79a7";
const RED = "b3261e";

/** The mean place of the map's pixels of each of these colours that has a mark's worth of them. @param {Page} page @param {string[]} colours */
function marksOnMap(page, colours) {
  return page.locator("#map").evaluate((/** @type {HTMLCanvasElement} */ map, wanted) => {
    const copy = new OffscreenCanvas(map.width, map.height).getContext("2d");
    copy?.drawImage(map, 0, 0);
    const pixels = new DataView(
      copy?.getImageData(0, 0, map.width, map.height).data.buffer ?? new ArrayBuffer(0),
    );
    return wanted.flatMap((colour) => {
      const value = parseInt(colour, 16);
      const found = { colour, count: 0, x: 0 };
      for (let at = 0; at < map.width * map.height; at++) {
        if (pixels.getUint32(4 * at) >>> 8 !== value) continue;
        found.count++;
        found.x += at % map.width;
      }
      return found.count > 20 ? [{ colour, x: found.x / found.count }] : [];
    });
  }, colours);
}

/** What `look` sees at each step, from the current one on. @template T @param {Page} page @param {() => Promise<T>} look */
async function eachStep(page, look) {
  const slider = page.locator("#flow-slider");
  const left = Number(await slider.getAttribute("max")) - Number(await slider.inputValue());
  const seen = [await look()];
  for (let step = 0; step < left; step++) {
    await page.click("#flow-forward");
    seen.push(await look());
  }
  return seen;
}

/** @param {Page} page @param {number} tick */
async function openMessages(page, tick) {
  await goToTick(page, tick);
  await page.click("#flow-open");
  await page.locator("#flow").waitFor();
}

/** @param {Page} page */
const hopsInWords = async (page) =>
  (await page.locator("#flow-hops span").allTextContents()).join(", ").replace(/ #\d+:\d+/g, "");

const nine = record("nine-traced", "nine-events --trace");

test("a wave spreads and echoes, each kind in a colour and a shape of its own", () =>
  visit(nine, async (page) => {
    await openMessages(page, 2);
    assert.equal(await page.locator("#flow-now").innerText(), "Step 1 of 7 · slot 0, hop 1");
    const shapes = await page
      .locator("#flow-key path")
      .evaluateAll((all) => all.map((it) => it.getAttribute("d")));
    assert.equal(new Set(shapes).size, 4);
    const drawn = await eachStep(page, async () =>
      (await marksOnMap(page, [BLUE, GREEN, ORANGE, PINK, RED])).map(({ colour }) => colour).join(),
    );
    assert.deepEqual(drawn, [BLUE, GREEN, GREEN, ORANGE, ORANGE, PINK, PINK]);

    await page.uncheck("#flow-key [name=outcome]");
    await page.uncheck("#flow-key [name=announce]");
    assert.deepEqual(await eachStep(page, () => hopsInWords(page)), [
      "5 → 1 explore, 5 → 11 explore",
      "1 → 2 explore, 11 → 12 explore",
      "2 → 1 echo, 12 → 11 echo",
      "1 → 5 echo, 11 → 5 echo",
    ]);
    await page.waitForURL("**#tick=2&without=outcome,announce&step=5");
    await page.reload();
    await page.getByText("Step 4 of 4").waitFor();
  }));

test("the keys step and play the messages, which follow the tick and leave the map as it was", () =>
  visit(nine, async (page) => {
    await goToTick(page, 2);
    const before = await mapPicture(page);
    await page.keyboard.press("m");
    await page.getByText("Step 1 of 7").waitFor();
    for (const key of [".", ".", ","]) await page.keyboard.press(key);
    await page.getByText("Step 2 of 7").waitFor();
    await page.selectOption("#flow-speed", "1");
    await page.keyboard.press(" ");
    await page.waitForTimeout(100);
    const [early] = await marksOnMap(page, [GREEN]);
    await page.waitForTimeout(300);
    const [later] = await marksOnMap(page, [GREEN]);
    assert.ok(later.x > early.x, "the marks move east");
    await page.selectOption("#flow-speed", "60");
    await page.getByText("Step 7 of 7").waitFor();
    await page.getByText("Play steps").waitFor();
    await page.keyboard.press("ArrowRight");
    await page.getByText(/^Step 1 of/).waitFor();
    assert.match(await hopsInWords(page), /^7 → /);
    await page.keyboard.press("ArrowLeft");
    await page.getByText("Tick 2", { exact: true }).waitFor();
    await page.keyboard.press("m");
    assert.equal(await mapPicture(page), before);
  }));

test("tokens walk the contour, and a report moves to the base station", () =>
  visit(record("walks", "nine-events --protocol contour --sink 14 --trace"), async (page) => {
    await openMessages(page, 2);
    await page.selectOption("#flow-only", "walk");
    const walks = await eachStep(page, () => hopsInWords(page));
    assert.deepEqual([walks.length, walks[3]], [4, "1 → 5 walk, 11 → 5 walk"]);
    await page.selectOption("#flow-only", "sink-report");
    const colour = (await page.locator("label:has([name=sink-report]) path").getAttribute("fill")) ?? "";
    const places = await eachStep(page, async () => (await marksOnMap(page, [colour.slice(1)]))[0].x);
    assert.deepEqual(
      places,
      places.toSorted((a, b) => a - b),
    );
    assert.equal(new Set(places).size, 4);
    assert.equal(await hopsInWords(page), "13 → 14 sink-report");
  }));

test("losses and collisions are marked, at real times, and number as in the record", async () => {
  for (const [flags, fault, name, words] of [
    ["--loss 0.3", "loss", "lost", "(loss)"],
    ["--radio cc2420", "collision", "collided", "(hit by "],
    ["--radio cc2420 --mac lpl", "collision", "collided", "(hit by "],
  ]) {
    const folder = record(
      flags.replaceAll(/\W/g, ""),
      `--hex 8x8 --field blobs --ticks 1 --engine sim --trace ${flags}`,
    );
    await visit(folder, async (page) => {
      await openMessages(page, 1);
      const key = (await page.locator("#flow-key").textContent()) ?? "";
      const { faults, messages } = readTicks(folder)[0];
      assert.match(key, new RegExp(`${name}\\d+ of ${faults[fault]}\\D`));
      assert.match(key, new RegExp(`echo\\d+ of ${messages.by_kind.echo}\\D`));
      for (let step = 0; !(await hopsInWords(page)).includes(words); step++) {
        assert.ok(step < 60, `no ${fault}`);
        await page.keyboard.press(".");
      }
      assert.equal((await marksOnMap(page, [RED])).length, 1);
      assert.match(await page.locator("#flow-now").innerText(), /\d ms$/);
    });
  }
});

test("a step that is out of view says so, and can be found", () =>
  visit(record("wide", "--hex 60x60 --field blobs --ticks 2 --engine sim --trace"), async (page) => {
    await openMessages(page, 2);
    const notice = page.locator("#flow-outside");
    assert.ok(await notice.isHidden());
    await page.selectOption("#flow-only", "outcome");
    for (let times = 0; times < 8; times++) await page.click("#zoom-in");
    await notice.waitFor();
    assert.deepEqual(await marksOnMap(page, [PINK]), []);
    await notice.click();
    await notice.waitFor({ state: "hidden" });
    assert.equal((await marksOnMap(page, [PINK])).length, 1);
  }));

test("a record of format 1 plays its messages", () => {
  const folder = join(scratch, "format-1");
  cpSync(new URL("../../../tests/fixtures/format-1", import.meta.url), folder, { recursive: true });
  return visit(folder, async (page) => {
    await openMessages(page, 2);
    const { announce } = readTicks(folder)[1].messages.by_kind;
    assert.match(
      (await page.locator("#flow-key").textContent()) ?? "",
      new RegExp(`announce\\d+ of ${announce}\\D`),
    );
  });
});

test("on a laptop the map and all its controls fit on the screen", () =>
  visit(nine, async (page) => {
    await page.setViewportSize({ width: 1280, height: 680 });
    await openMessages(page, 2);
    const bottom = await page.locator("#stage").evaluate((it) => it.getBoundingClientRect().bottom + scrollY);
    assert.ok(bottom <= 680, `they end at ${bottom}`);
  }));

test("a trace that is limited, cut or missing says so", async () => {
  await visit(record("limited", "nine-events --trace-sensors 11 --trace-ticks 2"), async (page) => {
    await openMessages(page, 2);
    assert.match(await page.locator("#flow-gaps").innerText(), /only a part of the tick.* 1 sensor/);
    assert.ok((await eachStep(page, () => hopsInWords(page))).includes("11 → 12 explore"));
    await goToTick(page, 3);
    await page.getByText("No message in this tick's trace").waitFor();
    assert.match(await page.locator("#flow-gaps").innerText(), /not in the trace: only tick 2 was/);
  });
  await visit(record("whole-tick", "nine-events --trace-ticks 2-3"), async (page) => {
    await openMessages(page, 2);
    assert.equal(await page.locator("#flow-gaps").textContent(), "");
  });
  await visit(record("capped", "--hex 9x9 --ticks 3 --loss 0.1 --trace-cap-mb 0.001"), async (page) => {
    await openMessages(page, 3);
    assert.match(await page.locator("#flow-gaps").innerText(), /messages end within tick \d/);
    await page.click("#map");
    await page.locator("#sequence-about", { hasText: /messages end within tick \d/ }).waitFor();
  });
  await visit(record("untraced", "nine-events"), async (page) => {
    assert.match((await page.locator("#flow-open:disabled").getAttribute("title")) ?? "", /--trace/);
  });
});

test("the sensor's panel neither covers nor moves the map, in any window", () =>
  visit(nine, async (page) => {
    const boxOf = (/** @type {string} */ id) =>
      page.locator(id).evaluate((element) => {
        const { left, top, width, height } = element.getBoundingClientRect();
        return { left, top: top + scrollY, width, height };
      });
    for (const [width, height] of [
      [1440, 860],
      [1000, 600],
      [390, 844],
    ]) {
      await page.setViewportSize({ width, height });
      const map = await boxOf("#map");
      await page.click("#map");
      const panel = await boxOf("#sensor");
      assert.deepEqual(await boxOf("#map"), map);
      assert.ok(panel.left >= map.left + map.width || panel.top >= map.top + map.height, `at ${width}`);
      assert.ok(panel.width > 200 && panel.left + panel.width <= width, `at ${width}`);
      await page.keyboard.press("Escape");
    }
  }));
