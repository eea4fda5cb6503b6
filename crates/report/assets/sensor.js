// The panel with the chosen sensor's data, and the search for a sensor.

import { routeFact } from "./base-station.js";
import { lineColour } from "./colours.js";
import { ADOPTED, DEAD, INVARIANT, REBOOTED, SAMPLED, TOP_LEVEL, turnsOn, valueAt } from "./data.js";
import {
  badge,
  chip,
  clamp,
  control,
  counted,
  fact,
  grouped,
  html,
  inDays,
  percent,
  linkButton,
  byId,
  signed,
} from "./dom.js";

/** The field's value, with no more digits than were kept. @param {import("./types.js").FieldScale} field @param {number} level */
function valueText(field, level) {
  if (!level) return "no value";
  const grain = (2 * (field.header.high - field.header.low) * field.step) / TOP_LEVEL;
  const value = valueAt(field, level);
  return `≈ ${grain ? Number(value.toFixed(clamp(Math.floor(-Math.log10(grain)), field.step > 1 ? 2 : 0, 20))) : value}`;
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
    .map((other) =>
      linkButton(`${states[other] & ADOPTED ? "●" : "○"}\u2060${run.nameOf(other)}`, () =>
        player.reveal(other),
      ),
    );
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

/** An exact name, or else the first that contains the text. @param {import("./data.js").Run} run @param {string} text */
export function findSensor({ names, network }, text) {
  if (!names.length) return /^\d+$/.test(text) && Number(text) < network.size ? Number(text) : -1;
  const exact = names.indexOf(text);
  return exact >= 0 ? exact : names.findIndex((name) => name.toLowerCase().includes(text.toLowerCase()));
}

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showSensor(run, player) {
  const panel = byId("sensor");
  const title = html("h3");
  const facts = html("dl");
  const close = html("button", { "aria-label": "Close", title: "Escape" }, "✕");
  close.onclick = () => player.select(null);
  panel.append(html("div", { class: "bar" }, title, close), facts);
  player.subscribe(() => {
    const { sensor } = player;
    panel.hidden = sensor === null;
    if (sensor === null) return;
    title.textContent = `Sensor ${run.nameOf(sensor)}`;
    facts.replaceChildren(...sensorFacts(run, player, sensor));
  });

  const search = control("find", HTMLInputElement);
  search.oninput = () => search.setCustomValidity("");
  search.onkeydown = ({ key }) => {
    if (key !== "Enter" || !search.value.trim()) return;
    const sensor = findSensor(run, search.value.trim());
    search.setCustomValidity(sensor < 0 ? "No sensor has that name." : "");
    if (search.reportValidity()) player.reveal(sensor);
  };
}
