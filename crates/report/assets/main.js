// Unpacks the run and sets up its views.

import { showBaseStation } from "./base-station.js";
import { showCharts } from "./charts.js";
import { assignColours } from "./colours.js";
import { unpackFrame, unpackRun } from "./data.js";
import { byId } from "./dom.js";
import { showEvents } from "./events.js";
import { showFlowControls } from "./flow-controls.js";
import { showFlowKey } from "./flow-key.js";
import { showLineage } from "./lineage.js";
import { showLoad } from "./load.js";
import { showMap } from "./map.js";
import { Player, nearestFrame, openingTick } from "./player.js";
import { findSensor, showSensor } from "./sensor.js";
import { showSequence } from "./sequence.js";
import { showSummary } from "./summary.js";
import { showTickControls } from "./tick-controls.js";
import { showTimeline } from "./timeline.js";

/** Keeps the tick, the sensor and the step in the address, so that a link from a slide opens on them. @param {import("./data.js").Run} run @param {Player} player */
function keepAddress(run, player) {
  let timer = 0;
  function keep() {
    clearTimeout(timer);
    // Browsers refuse more than a few changes of address a second.
    timer = setTimeout(() => {
      const address = new URLSearchParams({ tick: String(player.frame.tick) });
      if (player.sensor !== null) address.set("sensor", run.nameOf(player.sensor));
      if (player.messages.step) address.set("step", String(player.messages.step.index + 1));
      if (location.protocol !== "about:") history.replaceState(null, "", `#${address}`);
    }, 400);
  }
  player.subscribe(keep);
  player.messages.subscribe(keep);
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
  const address = () => new URLSearchParams(location.hash.slice(1));
  const opening = run.frames[nearestFrame(run, Number(address().get("tick")) || openingTick(run))];
  const player = new Player(run, await unpackFrame(run, opening));
  byId("status").hidden = true;
  for (const show of [
    showFlowControls,
    showFlowKey,
    showTickControls,
    showBaseStation,
    showCharts,
    showSensor,
    showSequence,
    showTimeline,
    showLineage,
    showEvents,
    showLoad,
    showMap,
  ]) {
    show(run, player);
  }
  player.notify();
  keepAddress(run, player);

  async function followAddress() {
    const name = address().get("sensor");
    const step = run.hasTrace && Number(address().get("step"));
    await player.seek(Number(address().get("tick")) || player.frame.tick);
    const sensor = name ? findSensor(run, name) : -1;
    if (sensor >= 0) player.reveal(sensor);
    await player.messages.show(step ? player.frame.tick : null);
    if (step) player.messages.go(player.messages.steps.findLastIndex(({ index }) => index < step));
  }
  addEventListener("hashchange", followAddress);
  await followAddress();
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
