// The panel with the chosen sensor's data.

import { routeFact } from "./base-station.js";
import { changeSentence } from "./changes.js";
import { lineColour } from "./colours.js";
import {
  ADOPTED,
  DEAD,
  INVARIANT,
  REBOOTED,
  SAMPLED,
  STALE_TICKS,
  TOP_LEVEL,
  turnsOn,
  valueAt,
} from "./data.js";
import {
  badge,
  chip,
  clamp,
  clipped,
  counted,
  fact,
  grouped,
  html,
  inDays,
  percent,
  linkButton,
  byId,
  redraw,
  sensorButton,
  signed,
} from "./dom.js";
import { timeAt } from "./time.js";

/** The field's value, with no more digits than were kept. @param {import("./types.js").FieldScale} field @param {number} level */
function valueText(field, level) {
  if (!level) return "no value";
  const grain = (2 * (field.header.high - field.header.low) * field.step) / TOP_LEVEL;
  const value = valueAt(field, level);
  return `≈ ${grain ? Number(value.toFixed(clamp(Math.floor(-Math.log10(grain)), field.step > 1 ? 2 : 0, 20))) : value}`;
}

/** @param {import("./data.js").Run} run @param {import("./types.js").Frame} frame @param {number} sensor */
function gapFact(run, { tick, ages }, sensor) {
  const age = ages?.[sensor];
  if (!age) return "";
  const since = timeAt(run, tick - age) || `tick ${tick - age}`;
  const ticks = counted(age, "tick");
  if (run.field?.marksGaps)
    return fact(
      "Held",
      html("b", { class: "degraded" }, `no reading for ${ticks}`),
      `; the last is of ${since}`,
    );
  return fact(
    "Age",
    age >= STALE_TICKS && `the same for ${ticks}, since ${since}, so it may be held over a gap`,
  );
}

/** @param {import("./data.js").Run} run @param {number} sensor */
function radioFacts({ radioLoads }, sensor) {
  if (!radioLoads) return [];
  const dutyCycle = radioLoads.dutyCycle[sensor];
  const days = radioLoads.lifetimeDays[sensor];
  return [
    fact("Collisions", grouped(radioLoads.collisions[sensor])),
    fact("Duty cycle", !Number.isNaN(dutyCycle) && percent(dutyCycle)),
    fact("Battery life", !Number.isNaN(days) && inDays(days)),
  ];
}

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player @param {number} sensor */
function sensorFacts(run, player, sensor) {
  const { network, field, series } = run;
  const { tick, states, levels, regionNumbers, regions, events, hasSnapshot } = player.frame;
  const state = states[sensor];
  const region = regions[regionNumbers[sensor] - 1];
  const reading = state & DEAD ? "dead, which counts as off" : state & SAMPLED ? "on" : "off";
  const isBorrowed = field && sensor % field.header.stride !== 0;
  const own = events.filter((event) => event.sensor === sensor);
  const isGuess = !hasSnapshot && series.verdict[tick - series.first] !== "ok" && state & ADOPTED;
  const neighbours = network
    .neighboursOf(sensor)
    .map((other) => sensorButton(run, player, other, states[other] & ADOPTED ? "●" : "○"));
  const changes = run.changes.filter((change) => change.tick === tick && change.sensor === sensor);
  const position = run.isOnEarth
    ? fact("Lat, lon", `${network.latitude[sensor].toFixed(5)}, ${network.longitude[sensor].toFixed(5)}`)
    : fact("x, y", [network.x, network.y].map((axis) => Number(axis[sensor].toFixed(3))).join(", "));
  return [
    fact(
      "Reading",
      reading,
      !(state & SAMPLED) !== !(state & ADOPTED) && ", pending",
      Boolean(state & REBOOTED) && ", just rebooted",
    ),
    fact("Value", field && levels && valueText(field, levels[sensor]), isBorrowed && levels && " nearby"),
    gapFact(run, player.frame, sensor),
    ...changes.map((change) => fact("Change", changeSentence(change))),
    fact(run.hasTrueRegions ? "True region" : "Region", region && chip(lineColour(region.line)), region?.id),
    fact("(n, m, f)", region && `(${region.n}, ${region.m ?? "–"}, ${region.f ?? "–"})`),
    fact(
      "Holes",
      region && region.m !== null && region.f !== null && String(1 - region.n + region.m - region.f),
    ),
    fact("Parents", region?.parents.slice(0, 6).join(", "), region?.parents.length > 6 && ", …"),
    fact(
      "Doubt",
      Boolean(isGuess) &&
        !run.hasTrueRegions &&
        "this tick is not verified, and the sensor may hold other values; --snapshots records them",
    ),
    ...own.map(({ type, d0, d1, round }) =>
      fact(
        "Event",
        badge(type, turnsOn(type)),
        ` ${run.eventNames[type - 1]} (${signed(d0)}, ${signed(d1)})`,
        round > 1 && ` in round ${round}`,
      ),
    ),
    state & INVARIANT ? fact("Event", badge(9, Boolean(state & ADOPTED)), ` ${run.eventNames[8]}`) : "",
    routeFact(run, player, sensor),
    fact("Neighbours", ...neighbours),
    position,
    fact("Name", run.labels[sensor] && clipped(run.names[sensor] ?? String(sensor))),
    fact("Sent", run.hasLoads && `${counted(network.sent[sensor], "frame")} in the run`),
    fact("Received", run.hasLoads && grouped(network.received[sensor])),
    fact("Retries", network.retries[sensor] > 0 && grouped(network.retries[sensor])),
    ...radioFacts(run, sensor),
    fact(
      "Trace",
      run.hasTrace &&
        linkButton("see its messages ↓", () => byId("sequence").scrollIntoView({ block: "nearest" })),
      run.hasTrace &&
        run.hasSharedRadio &&
        linkButton("see its radio ↓", () => byId("timeline").scrollIntoView({ block: "nearest" })),
    ),
  ];
}

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showSensor(run, player) {
  const panel = byId("sensor");
  const title = html("h3");
  const facts = html("dl");
  const close = html("button", { "aria-label": "Close", title: "Escape" }, "✕");
  close.onclick = () => player.select(null);
  panel.append(html("div", { class: "bar" }, title, close), facts);
  /** @type {number | null} */
  let shown = null;
  player.subscribe(() => {
    const { sensor } = player;
    if (sensor === null && panel.contains(document.activeElement)) byId("map").focus({ preventScroll: true });
    panel.hidden = sensor === null;
    if (sensor === null) return;
    title.textContent = run.labels[sensor] ?? `Sensor ${run.nameOf(sensor)}`;
    // After a step to a neighbour, the focus is on the way back.
    redraw(facts, sensorFacts(run, player, sensor), String(shown));
    shown = sensor;
  });
}
