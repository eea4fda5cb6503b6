// Where the scripted outages of a tick are.

import { VERDICT_COLOURS } from "./colours.js";
import { html, sensorButton } from "./dom.js";

/** @param {import("./data.js").Run} run @param {number} tick */
function outagesAt({ scenario, names }, tick) {
  /** @param {import("./types.js").SensorRef} sensor */
  const idOf = (sensor) =>
    typeof sensor === "string" && names.length ? names.indexOf(sensor) : Number(sensor);
  const current = (scenario?.faults?.outages ?? []).filter(({ from, to }) => from <= tick && tick <= to);
  return {
    sensors: current.flatMap(({ sensors = [] }) => sensors.map(idOf)),
    links: current.flatMap(({ links = [] }) => links.map((ends) => ends.map(idOf))),
  };
}

/** @param {import("./data.js").Run} run @param {import("./marks.js").Marks} marks */
export function drawOutages(run, marks) {
  const { sensors, links } = outagesAt(run, marks.frame.tick);
  const ofSensors = sensors.flatMap((sensor) => run.network.neighboursOf(sensor).map((to) => [sensor, to]));
  for (const [colour, width, dashes] of /** @type {[string, number, number[]][]} */ ([
    ["#fff", 5, []],
    [VERDICT_COLOURS.mismatch, 3, [4, 3]],
  ])) {
    for (const [from, to] of [...ofSensors, ...links]) marks.line(from, to);
    marks.context.setLineDash(dashes);
    marks.paintPath(null, colour, width);
  }
  marks.context.setLineDash([]);
}

/** Items for the list of the tick's problems. @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function outageItems(run, player) {
  const { sensors, links } = outagesAt(run, player.frame.tick);
  const button = (/** @type {number} */ sensor) => sensorButton(run, player, sensor);
  return [
    ...sensors.map((sensor) => html("li", {}, "every link of sensor ", button(sensor), " is down")),
    ...links.map(([a, b]) => html("li", {}, "the link from ", button(a), " to ", button(b), " is down")),
  ];
}
