// Data on Earth: the map's surroundings, labels, dates and gaps. Tiles come from a server on the loopback.

import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import {
  find,
  goToTick,
  mapPicture,
  pixelsOf,
  recordStations,
  scratch,
  stationName,
  visit,
} from "./support.js";

/** @typedef {import("./support.js").Page} Page */

const stations = recordStations("stations");

/** What the map writes when it is drawn anew, each text with its place. @param {Page} page */
async function textsOnMap(page) {
  await mapPicture(page);
  return page.locator("#map").evaluate((/** @type {HTMLCanvasElement} */ map) => {
    /** @type {Record<string, number[]>} */
    const texts = {};
    const context = /** @type {CanvasRenderingContext2D} */ (map.getContext("2d"));
    context.fillText = (text, x, y) => {
      const middle = context.textAlign === "left" ? x + context.measureText(text).width / 2 : x;
      texts[text] = [middle, y];
    };
    document.getElementById("show-ids")?.dispatchEvent(new Event("change"));
    Reflect.deleteProperty(context, "fillText");
    return texts;
  });
}

/** The place of Midtown, which is at 39°N 121°W and in the middle of the network. @param {Page} page */
async function midtown(page) {
  const box = await page.locator("#map").boundingBox();
  assert.ok(box);
  return { x: box.width / 2, y: box.height / 2 };
}

test("the graticule, the scale bar and an overlay agree with the sensors' places", () => {
  const town = {
    type: "Feature",
    properties: { name: "Oldport" },
    geometry: { type: "Point", coordinates: [-121, 39.1] },
  };
  const road = {
    type: "LineString",
    coordinates: [
      [-125, 38.95],
      [-117, 38.95],
    ],
  };
  writeFileSync(join(scratch, "town.geojson"), JSON.stringify(town));
  writeFileSync(join(scratch, "road.geojson"), JSON.stringify(road));
  return visit(
    stations,
    async (page) => {
      const middle = await midtown(page);
      const texts = await textsOnMap(page);
      assert.ok(Math.abs(texts["121°W"][0] - middle.x) < 2 && Math.abs(texts["39°N"][1] - middle.y) < 3);
      const tenth = texts["39°N"][1] - texts["39.1°N"][1];
      const [bar, [barMiddle]] = Object.entries(texts).find(([text]) => text.endsWith(" km")) ?? ["", [0]];
      // A tenth of a degree of latitude is 11.12 km, and the bar starts 10 pixels from the edge.
      assert.ok(Math.abs((2 * (barMiddle - 10)) / parseFloat(bar) / (tenth / 11.12) - 1) < 0.02);
      assert.ok(Math.abs(texts.Oldport[1] - (middle.y - tenth)) < 3);

      const withOverlay = await mapPicture(page);
      await page.uncheck("#show-overlay");
      assert.notEqual(await mapPicture(page), withOverlay);
      assert.equal((await textsOnMap(page)).Oldport, undefined);
      assert.doesNotMatch(await page.innerText("#notes"), /road/);
    },
    { flags: "--overlay town.geojson --overlay road.geojson" },
  );
});

test("tiles load only when asked for, lie in their place, and have their credit", async () => {
  /** @type {string[]} */
  const asked = [];
  let isUp = true;
  const server = createServer(({ url = "" }, response) => {
    asked.push(url);
    // Each tile draws a green dot where 39.05°N 121.05°W is on it, if anywhere.
    const [zoom, column, row] = url.slice(1).split("/").map(Number);
    const x = ((180 - 121.05) / 360) * 2 ** zoom - column;
    const y =
      ((1 - Math.log(Math.tan(Math.PI / 4 + (39.05 * Math.PI) / 360)) / Math.PI) / 2) * 2 ** zoom - row;
    response.writeHead(isUp ? 200 : 404, {
      "content-type": isUp ? "image/svg+xml" : "text/plain",
      "access-control-allow-origin": "*",
    });
    const dot = `<circle cx="${256 * x}" cy="${256 * y}" r="6" fill="#0f0"/>`;
    response.end(isUp ? `<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256">${dot}</svg>` : "");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}`;
  try {
    await visit(
      stations,
      async (page) => {
        await goToTick(page, 1);
        assert.deepEqual([(await textsOnMap(page))["©Loopback"], asked], [undefined, []]);
        await page.check("#show-streets");
        for (let tries = 0; !(await pixelsOf(page, [55, 235, 60], 40)).count; tries++) assert.ok(tries < 60);
        const dot = await pixelsOf(page, [55, 235, 60], 40);
        const middle = await midtown(page);
        const texts = await textsOnMap(page);
        const twentieth = (texts["39°N"][1] - texts["39.1°N"][1]) / 2;
        const west = twentieth * Math.cos((39.05 * Math.PI) / 180);
        assert.ok(
          Math.hypot(dot.x - (middle.x - west), dot.y - (middle.y - twentieth)) < 3,
          JSON.stringify(dot),
        );
        assert.ok(texts["©Loopback"]);
        assert.equal(await page.innerText("#tiles-note"), "Streets: ©Loopback.");

        isUp = false;
        await page.click("#zoom-in", { clickCount: 2 });
        await page.getByText(`Some tiles did not come from ${origin}`).waitFor();
        await page.reload();
        await page.waitForSelector("body[data-ready]");
        asked.length = 0;
        await mapPicture(page);
        assert.deepEqual(asked, []);
      },
      { flags: `--tiles ${origin}/{z}/{x}/{y} --tiles-credit ©Loopback`, server: origin },
    );
  } finally {
    server.close();
  }
});

test("labels take the place of names, and Find never picks one of several", () =>
  visit(
    stations,
    async (page) => {
      await goToTick(page, 3);
      assert.match(await page.innerText("#list .current"), /merged\s+at Northgate · now [\d,]+ km²/);
      assert.ok((await textsOnMap(page)).Westby);
      await find(page, "north");
      assert.match(await page.innerText("#found"), /^2 matches:\s+North\w+\s+North\w+$/);
      await find(page, "2470");
      assert.match(
        await page.innerText("#found"),
        /^No sensor, and no region of tick 3, is called 2470\. It is a part of:\s+Northgate$/,
      );
      assert.equal(await page.isVisible("#sensor"), false);
      await page.click("#found button");
      const panel = await page.innerText("#sensor");
      assert.ok(panel.startsWith("Northgate") && panel.includes(stationName(2)), panel);

      const [id, number] = /(\d+)@\d+/.exec(panel) ?? [];
      await find(page, "westby");
      assert.doesNotMatch(await page.innerText("#sensor"), /@/);
      await find(page, number ?? "");
      assert.equal(await page.innerText("#found"), `Found region ${id}.`);
      assert.match(await page.innerText("#sensor"), new RegExp(`Region\\s+${id}`));
      assert.equal(new Set((await page.innerText("#load")).match(/Southend #\d/g)).size, 2);
    },
    { flags: "--label-column town" },
  ));

test("a tick says how long it is, the axes have dates, and a held value says so", () =>
  visit(stations, async (page) => {
    await goToTick(page, 4);
    assert.equal(await page.innerText("#now"), "Tick 4 · 12h from 2024-08-02 12:00 UTC · ok");
    for (const chart of ["#side", "#lineage"]) {
      const labels = await page.locator(`${chart} .time`).allTextContents();
      assert.ok(
        labels[0] === "2024" && labels.length > 3 && labels.slice(1).every((it) => /^\d+ Aug$/.test(it)),
        String(labels),
      );
    }
    await find(page, stationName(1));
    assert.doesNotMatch(await page.innerText("#sensor"), /Held/);
    const white = () => pixelsOf(page, [255, 255, 255], 0);
    const fresh = await white();
    await goToTick(page, 30);
    assert.match(
      await page.innerText("#sensor"),
      /no reading for 26 ticks; the last is of 2024-08-02 12:00 UTC/,
    );
    assert.ok((await white()).count > fresh.count + 2000, "its cell is hatched");
    assert.match(await page.innerText("#map-key"), /no reading for 3 ticks or more/);
    await find(page, stationName(2));
    assert.doesNotMatch(await page.innerText("#sensor"), /Held/, "a reading that repeats is not held");
  }));
