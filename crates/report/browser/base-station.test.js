// The base station in the report.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { goToTick, mapPicture, record, scratch, visit } from "./support.js";

test("the base station shows with its routes and what it knows, over true regions", () =>
  visit(record("contour", "nine-events --protocol contour --sink 14"), async (page) => {
    await goToTick(page, 2);
    const card = await page.locator("#base-station").innerText();
    assert.match(card, /sensor 14.*tick 2/s);
    assert.match(card, /1 region and 0 holes; the truth is 1 region and 0 holes/);
    assert.match(card, /it knows of 1, and the tick has 1 /);
    assert.match(await page.locator("#map-key").innerText(), /Regions are from the ground truth/);
    assert.match(await page.locator("#lineage-about").innerText(), /ground truth/);

    const withRoutes = await mapPicture(page);
    await page.uncheck("#show-routes");
    assert.notEqual(await mapPicture(page), withRoutes);

    await page.locator("#base-station .key button").click();
    assert.match(
      await page.locator("#sensor").innerText(),
      /Sensor 5.*True region\s+1@1.*Route\s+4 hops, by /s,
    );
  }));

test("a base station that is cut off and then dead says so", async () => {
  const scenario = `sink = 0\n[network]\npositions = [[0, 0], [1, 0], [5, 0]]\nlinks = [[0, 1]]
    [field]\non = [[1], [1]]\n[faults]\ndeaths = [{ sensor = 0, tick = 2 }]`;
  writeFileSync(join(scratch, "parts.toml"), scenario);
  await visit(record("parts", "parts.toml"), async (page) => {
    await goToTick(page, 1);
    assert.match(await page.locator("#base-station").innerText(), /counts 1 sensor out of reach/);
    assert.doesNotMatch(await page.locator("#page").innerText(), /from the ground truth/);
    await goToTick(page, 2);
    assert.match(await page.locator("#base-station").innerText(), /Dead\s+it knows nothing/);
  });
});

test("a run without a base station shows none", () =>
  visit(record("plain", "nine-events"), async (page) => {
    assert.doesNotMatch(await page.locator("#page").innerText(), /base station|Routes/);
  }));
