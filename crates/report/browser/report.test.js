// Drives reports in headless Chromium. BETTINET names the binary; CHROMIUM may name the browser.

import assert from "node:assert/strict";
import { appendFileSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { bettinet, centreOfMap, goToTick, mapPicture, readTicks, record, scratch, visit } from "./support.js";

const fire = record("fire", "--hex 21x21 --ticks 25 --trace --snapshots");

test("the slider, the keys and play move the map and the charts", () =>
  visit(fire, async (page) => {
    const ticks = readTicks(fire);
    const pictures = new Set();
    for (const tick of [3, 12, 20]) {
      await goToTick(page, tick);
      pictures.add(await mapPicture(page));
      const { betti, truth } = ticks[tick - 1];
      const key = await page
        .locator(".chart", { hasText: "against the truth" })
        .locator(".key b")
        .allInnerTexts();
      assert.deepEqual(key.map(Number), [truth[0], betti[0], truth[1], betti[1]]);
    }
    assert.equal(pictures.size, 3);
    await page.keyboard.press("ArrowLeft");
    await page.getByText("Tick 19", { exact: true }).waitFor();
    await page.selectOption("#speed", "60");
    await page.click("#play");
    await page.getByText("Tick 25", { exact: true }).waitFor();
    await page.getByRole("button", { name: "Play" }).waitFor();
  }));

test("a click shows the sensor under the pointer, also after a zoom and a drag", () =>
  visit(fire, async (page) => {
    const { x, y } = await centreOfMap(page);
    const chosenAt = async (/** @type {number} */ left) => {
      await page.mouse.click(left, y);
      return page.locator("#sensor h3").innerText();
    };
    assert.equal(await chosenAt(x - 3), "Sensor 220");
    const before = await mapPicture(page);
    await page.mouse.wheel(0, -400);
    await page.mouse.down();
    await page.mouse.move(x - 203, y, { steps: 3 });
    await page.mouse.up();
    assert.notEqual(await mapPicture(page), before);
    assert.equal(await chosenAt(x - 203), "Sensor 220");
    assert.match(await chosenAt(x - 3), /^Sensor 22[23]$/);
  }));

test("a sensor's panel has what it held, with or without snapshots", async () => {
  const flags = "--hex 12x12 --field blobs --ticks 6 --protocol paper --event-regions defer --engine sim";
  const full = record("full", `${flags} --snapshots`);
  const bare = record("bare", flags);
  const { sensors, pending } = readTicks(full)[4];
  assert.ok(sensors.length > 3 && pending.length > 0);
  for (const folder of [full, bare]) {
    await visit(folder, async (page) => {
      await goToTick(page, 5);
      const panelOf = async (/** @type {number} */ sensor) => {
        await page.fill("#find", String(sensor));
        await page.keyboard.press("Enter");
        return page.locator("#sensor").innerText();
      };
      for (const [sensor, id, n, m, f] of [
        sensors[0],
        sensors[sensors.length >> 1],
        sensors[sensors.length - 1],
      ]) {
        assert.ok((await panelOf(sensor)).includes(`${id}\n(n, m, f)\n(${n}, ${m}, ${f})`));
      }
      assert.match(await panelOf(pending[0]), /pending/);
      assert.match(await page.locator("#charts").innerText(), /ring[^]*update/);
    });
  }
});

test("an event's row goes to its tick and sensor, whose messages the sequence chart shows", () =>
  visit(fire, async (page) => {
    const splits = readTicks(fire).flatMap(({ tick, events }) =>
      events.filter(({ type }) => type === 6).map(({ sensor }) => ({ tick, sensor })),
    );
    const { tick, sensor } = splits[0];
    await goToTick(page, 1);
    await page.selectOption("#topic", "events");
    await page.selectOption("#list-kind", "6");
    await page.locator("#list tbody tr").first().click();
    await page.getByText(`rows of sensor ${sensor} in tick ${tick},`).waitFor();
    assert.equal(await page.locator("#sensor h3").innerText(), `Sensor ${sensor}`);
    assert.match(await page.locator("#sensor").innerText(), /split \(\+\d/);
    assert.match((await page.locator("#sequence .send").first().textContent()) ?? "", /announce/);
    assert.ok((await page.locator("#sequence .receive").count()) > 0);
    await page.waitForURL(`**#tick=${tick}&sensor=${sensor}&list=events&kind=6`);
    await page.reload();
    await page.getByText(`rows of sensor ${sensor} in tick ${tick},`).waitFor();
  }));

test("a band of the lineage and a row of the radio load choose a sensor", () =>
  visit(fire, async (page) => {
    const label = page.locator(".life text").last();
    const id = (await label.textContent()) ?? "";
    await label.click();
    await page.locator("#sensor", { hasText: id }).waitFor();
    const { busiest } = JSON.parse(readFileSync(join(fire, "run.json"), "utf8")).summary;
    await page.locator("#load tbody tr").first().click();
    assert.ok((await page.locator("#sensor").innerText()).includes(`${busiest.messages} frames`));
    const pictures = new Set();
    for (const colouring of ["field", "regions", "load"]) {
      await page.selectOption("#colouring", colouring);
      pictures.add(await mapPicture(page));
    }
    assert.equal(pictures.size, 3);
  }));

test("the message chart has the total, and the page explains the floor", () =>
  visit(fire, async (page) => {
    await goToTick(page, 12);
    const key = await page.locator(".chart", { hasText: "Messages per tick" }).locator(".key").innerText();
    assert.ok(key.startsWith(`total\n${readTicks(fire)[11].messages.total.toLocaleString("en")}\n`), key);
    assert.equal(await page.locator("#result").innerText(), "25 of 25 ticks verified, no mismatch");
    assert.match(await page.locator("#facts").innerText(), /floor: the fewest messages/);
  }));

test("no number breaks across lines on a phone", () =>
  visit(record("phone", "--hex 40x40 --ticks 14 --protocol paper --loss 0.1 --engine sim"), async (page) => {
    await page.setViewportSize({ width: 390, height: 844 });
    await page.locator("#load tbody tr").first().click();
    const broken = await page.evaluate(() => {
      const found = [];
      const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
      while (texts.nextNode()) {
        if (texts.currentNode.parentElement?.closest("script")) continue;
        for (const number of texts.currentNode.textContent?.matchAll(/\d[\d,.@]*\d/g) ?? []) {
          const range = new Range();
          range.setStart(texts.currentNode, number.index);
          range.setEnd(texts.currentNode, number.index + number[0].length);
          if (new Set([...range.getClientRects()].map(({ top }) => top)).size > 1) found.push(number[0]);
        }
      }
      return found;
    });
    assert.deepEqual(broken, []);
  }));

test("names stay text, and the panel has the input's value", () => {
  const names = ["</script><b id=intruder>", "<img src=x id=intruder>", "<!-- & Köln"];
  const rows = names.map((name, at) => `2024-05-01,${name},${50 + (at % 2)},${7 + at},${[12.5, 80, 3][at]}`);
  writeFileSync(join(scratch, "names.csv"), ["time,id,latitude,longitude,value", ...rows].join("\n"));
  return visit(record("names", "--readings names.csv --threshold 10 --trace"), async (page) => {
    await page.fill("#find", names[0]);
    await page.keyboard.press("Enter");
    await page.locator("#sequence .lane").first().waitFor();
    assert.equal(await page.locator("#sensor h3").innerText(), `Sensor ${names[0]}`);
    assert.match(await page.locator("#sensor").innerText(), /≈ 12\.5\n[^]*50\.00000, 7\.00000/);
    for (const name of names) assert.ok((await page.locator("#load").innerText()).includes(name));
    assert.equal(await page.locator("#intruder").count(), 0);
    assert.ok(!(await page.locator("#about").textContent())?.includes(scratch));
  });
});

test("deaths, reboots, outages, losses, retries and recovery show", () => {
  const folder = record("dying", "dying-sensors --ticks 33 --engine sim");
  return visit(folder, async (page) => {
    const charts = await page.locator("#fault-charts").innerText();
    for (const word of ["loss", "retries", "deaths", "reboots", "outage", "settled"])
      assert.ok(charts.includes(word), word);
    await page.fill("#find", "210");
    await page.keyboard.press("Enter");
    await goToTick(page, 23);
    assert.match(await page.locator("#sensor").innerText(), /dead/);
    await goToTick(page, 24);
    assert.match(await page.locator("#sensor").innerText(), /Reading\n(on|off), just rebooted/);
    await goToTick(page, readTicks(folder).find(({ verdict }) => verdict === "recovering")?.tick ?? 0);
    assert.match(await page.locator("#problems").innerText(), /recovering/);
  });
});

test("overruns and mismatches show, and the report opens on the first mismatch", async () => {
  await visit(record("timed", "timed --hex 10x10 --ticks 6 --interval-ms 60"), async (page) => {
    assert.match(await page.locator("#result").innerText(), /^\d of 6 ticks wrong: \d overrun/);
    assert.match(await page.locator("#facts").innerText(), /did not settle within the interval/);
    assert.match(await page.locator("#fault-charts").innerText(), /a safe interval/);
  });
  const wrong = record(
    "wrong",
    "--hex 10x10 --field blobs --ticks 8 --protocol paper --event-regions ignore",
  );
  const first = readTicks(wrong).find(({ verdict }) => verdict === "mismatch");
  await visit(wrong, async (page) => {
    assert.equal(await page.locator("#now").innerText(), `Tick ${first?.tick} · mismatch`);
    assert.match(await page.locator("#list .current").first().innerText(), /not verified: mismatch/);
    await page.click("#problems summary");
    assert.equal(await page.locator("#problems li").first().innerText(), first?.problems[0]);
  });
});

test("a ring-only run has no holes of its own, and a lone sensor opens", async () => {
  await visit(
    record("ring", "--hex 8x8 --ticks 5 --protocol paper --ring-only --snapshots"),
    async (page) => {
      assert.doesNotMatch(await page.locator("#charts").innerText(), /network's β₁/);
      await page.locator(".life text").first().click();
      await page.locator("#sensor", { hasText: /\(\d+, –, –\)/ }).waitFor();
    },
  );
  await visit(record("lone", "--hex 1x1 --ticks 1"), async (page) => {
    await page.click("#map");
    assert.equal(await page.locator("#sensor h3").innerText(), "Sensor 0");
  });
});

test("a record that was cut off opens and says what is missing", async () => {
  const folder = record("cut", "--hex 8x8 --ticks 5 --trace");
  appendFileSync(join(folder, "ticks.jsonl"), '{"tick":6,"ti');
  truncateSync(join(folder, "trace.jsonl.gz"), 900);
  for (const name of ["field.bin.gz", "load.jsonl"]) rmSync(join(folder, name));
  await visit(folder, async (page) => {
    await goToTick(page, 2);
    assert.match(
      await page.locator("#notes").innerText(),
      /cut off after tick 5[^]*trace is cut off[^]*only on and off/,
    );
  });
  truncateSync(join(folder, "ticks.jsonl"), 10);
  await visit(folder, async (page) =>
    assert.match(await page.locator("#status").innerText(), /holds no tick/),
  );
});

test("100,000 sensors can be searched and clicked, and the page says what it thinned", () => {
  bettinet("run --hex 317x317 --ticks 4 --engine sim --out large");
  return visit(join(scratch, "large"), async (page) => {
    assert.match(await page.locator("#map-key").innerText(), /Zoom in for links/);
    assert.match(await page.locator("#notes").innerText(), /256 levels/);
    await goToTick(page, 2);
    await page.fill("#find", "70000");
    await page.keyboard.press("Enter");
    await page.getByText("Zoom in for links").waitFor({ state: "hidden" });
    await page.keyboard.press("Tab");
    await page.keyboard.press("Escape");
    await page.locator("#sensor").waitFor({ state: "hidden" });
    await page.click("#map");
    assert.equal(await page.locator("#sensor h3").innerText(), "Sensor 70000");
  });
});
