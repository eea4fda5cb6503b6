// Unpacks the run and sets up its views.

import { showBaseStation } from "./base-station.js";
import { showCharts } from "./charts.js";
import { assignColours } from "./colours.js";
import { unpackFrame, unpackRun } from "./data.js";
import { byId } from "./dom.js";
import { sensorNamed, showFind } from "./find.js";
import { showFlowControls } from "./flow-controls.js";
import { showFlowKey } from "./flow-key.js";
import { showLineage } from "./lineage.js";
import { showList } from "./list.js";
import { showLoad } from "./load.js";
import { showMap } from "./map.js";
import { Player, nearestFrame, openingTick } from "./player.js";
import { showSensor } from "./sensor.js";
import { showSequence } from "./sequence.js";
import { showSummary } from "./summary.js";
import { showTickControls } from "./tick-controls.js";
import { showTimeline } from "./timeline.js";

/** The tick, the sensor and the messages. Views add their own parts. @param {import("./data.js").Run} run @param {Player} player */
function keepInAddress(run, player) {
  const { address, messages } = player;
  address.add(
    "tick",
    () => String(player.frame.tick),
    (tick) => player.seek(Number(tick) || player.frame.tick),
  );
  address.add(
    "sensor",
    () => (player.sensor === null ? null : (run.names[player.sensor] ?? String(player.sensor))),
    (name) => {
      const sensor = name ? sensorNamed(run, name) : -1;
      if (sensor >= 0) player.reveal(sensor);
      else player.select(null);
    },
  );
  address.add(
    "only",
    () => messages.only || null,
    (kind) => messages.showOnly(kind ?? ""),
  );
  address.add(
    "without",
    () => [...messages.hidden].join() || null,
    (kinds) => kinds?.split(",").forEach((kind) => messages.toggle(kind)),
  );
  address.add(
    "step",
    () => (messages.flow ? String((messages.step?.index ?? 0) + 1) : null),
    (step) =>
      run.hasTrace && Number(step)
        ? messages.showStep(player.frame.tick, Number(step) - 1)
        : messages.show(null),
  );
  player.subscribe(() => address.update());
  messages.subscribe(() => address.update());
}

async function main() {
  const run = await unpackRun();
  assignColours(run.lineage.lives);
  showSummary(run);
  byId("page").hidden = false;
  if (!run.frames.length) {
    for (const view of document.querySelectorAll("main > :not(#about)")) view.remove();
    byId("status").textContent = "The record holds no tick, so there is nothing to replay.";
    return;
  }
  const linked = Number(new URLSearchParams(location.hash.slice(1)).get("tick"));
  const opening = run.frames[nearestFrame(run, linked || openingTick(run))];
  const player = new Player(run, await unpackFrame(run, opening));
  byId("status").hidden = true;
  for (const show of [
    keepInAddress,
    showFlowControls,
    showFlowKey,
    showTickControls,
    showBaseStation,
    showCharts,
    showSensor,
    showSequence,
    showTimeline,
    showLineage,
    showList,
    showFind,
    showLoad,
    showMap,
  ]) {
    show(run, player);
  }
  player.notify();
  addEventListener("hashchange", () => player.address.follow());
  await player.address.follow();
}

try {
  await main();
  document.body.dataset.ready = "true";
} catch (error) {
  byId("status").hidden = false;
  byId("status").textContent =
    `This report cannot be shown (${error}). Use a browser from 2023 or later, or make the file again.`;
  throw error;
}
