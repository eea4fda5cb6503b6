// The base station: its routes on the map, and what it knows in the chosen tick.

import { BLUE, GREEN, INK } from "./colours.js";
import { turnsOn } from "./data.js";
import { badge, byId, clamp, counted, fact, grouped, html, redraw, sensorButton } from "./dom.js";

const MOST_EVENTS_LISTED = 24;
const ROUTE_GREEN = "#00694c";

/** The routes last worked out, since the map is drawn far more often than the tick changes. */
let latestRoutes = { tick: -1, nextHops: new Int32Array() };

/** Each sensor's next hop; its own id if it has none. @param {import("./data.js").Run} run @param {number} tick */
function nextHopsAt(run, tick) {
  if (latestRoutes.tick === tick) return latestRoutes.nextHops;
  const nextHops = new Int32Array(run.network.size);
  for (const [, changes] of run.routes.filter(([changedIn]) => changedIn <= tick)) {
    let sensor = 0;
    for (let at = 0; at < changes.length; at += 2) {
      sensor += changes[at];
      nextHops[sensor] = sensor + changes[at + 1];
    }
  }
  latestRoutes = { tick, nextHops };
  return nextHops;
}

/** The sensor and those that its reports pass, up to one in `seen`. @param {Int32Array} nextHops @param {number} sensor @param {Set<number>} seen */
function routeFrom(nextHops, sensor, seen = new Set()) {
  const route = [];
  for (let hop = sensor; !seen.has(hop); hop = nextHops[hop]) {
    seen.add(hop);
    route.push(hop);
  }
  return route;
}

/** @param {import("./data.js").Run} run @param {import("./marks.js").Marks} marks @param {number | null} chosen */
export function drawRoutes(run, marks, chosen) {
  const { sink, tick } = marks.frame;
  if (!sink) return;
  const nextHops = nextHopsAt(run, tick);
  /** @param {number[]} sensors @param {string} colour @param {number} width */
  const stroke = (sensors, colour, width) => {
    for (const sensor of sensors) marks.line(sensor, nextHops[sensor]);
    marks.paintPath(null, colour, width);
  };
  if (marks.hasDetail) stroke(marks.near, `${GREEN}66`, clamp(marks.camera.spacing / 16, 0.6, 1.4));
  const seen = new Set();
  const inUse = sink.events.flatMap(({ sensor }) => routeFrom(nextHops, sensor, seen));
  stroke(inUse, ROUTE_GREEN, marks.hasDetail ? 2.2 : 1.2);
  if (chosen !== null) stroke(routeFrom(nextHops, chosen), BLUE, 3.5);
}

/** @param {import("./marks.js").Marks} marks */
export function drawBaseStation(marks) {
  const { sink } = marks.frame;
  if (!sink) return;
  const x = marks.xOf(sink.sensor);
  const y = marks.yOf(sink.sensor);
  marks.context.roundRect(x - 9, y - 9, 18, 18, 3);
  marks.paintPath(sink.dead ? INK : ROUTE_GREEN, "#fff", 1.5);
  marks.write(sink.dead ? "✕" : "B", x, y + 1, "700 13px", "#fff");
}

/** For the map's key. @param {import("./data.js").Run} run */
export function baseStationKey(run) {
  /** @param {string} symbol @param {string} meaning */
  const item = (symbol, meaning) =>
    html("span", {}, html("b", { style: `color:${ROUTE_GREEN}` }, symbol), meaning);
  const items = [];
  if (run.routes.length) items.push(item("B", "base station"), item("━", "route of an event"));
  if (run.hasTrueRegions) items.push(html("span", {}, "Regions are from the ground truth"));
  return items;
}

/** For the sensor's panel. @param {import("./data.js").Run} run @param {import("./player.js").Player} player @param {number} sensor */
export function routeFact(run, player, sensor) {
  const { sink, tick } = player.frame;
  if (!sink) return "";
  if (sensor === sink.sensor) return fact("Route", "it is the base station");
  const route = routeFrom(nextHopsAt(run, tick), sensor);
  if (route[route.length - 1] !== sink.sensor) return fact("Route", "none to the base station");
  const nextHop = sensorButton(run, player, route[1]);
  return fact("Route", `${counted(route.length - 1, "hop")}, by `, nextHop);
}

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player @param {import("./types.js").Sink} sink */
function knowledgeFacts(run, player, sink) {
  const { tick, events } = player.frame;
  const [trueRegions, trueHoles] = [run.series.trueB0, run.series.trueB1].map(
    (column) => column[tick - run.series.first],
  );
  /** @param {number} regions @param {number} holes */
  const shape = (regions, holes) => `${counted(regions, "region")} and ${counted(holes, "hole")}`;
  const listed = sink.events
    .slice(0, MOST_EVENTS_LISTED)
    .map(({ sensor, type }) =>
      html("span", {}, badge(type, turnsOn(type)), sensorButton(run, player, sensor)),
    );
  const unlisted = sink.events.length - listed.length;
  return [
    fact(
      "Shape",
      sink.betti ? shape(sink.betti[0], sink.betti[1]) : "it has no Betti numbers",
      `; the truth is ${shape(trueRegions, trueHoles)}`,
    ),
    fact(
      "Events",
      `it knows of ${grouped(sink.events.length)}, and the tick has ${grouped(events.length)} of types 1 to 8`,
      html("div", { class: "key" }, ...listed, unlisted ? `and ${grouped(unlisted)} more` : ""),
    ),
    fact(
      "Reports",
      sink.hops ? `took up to ${counted(sink.hops, "hop")}` : "none came",
      sink.latency_ms !== null && `; the last after ${grouped(sink.latency_ms)} ms`,
    ),
    fact(
      "Reach",
      sink.unreachable === null
        ? "it is still building its routes"
        : `it counts ${counted(sink.unreachable, "sensor")} out of reach`,
      sink.cut_off > 0 && `; in truth ${counted(sink.cut_off, "living sensor")} cut off`,
    ),
  ];
}

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showBaseStation(run, player) {
  for (const id of ["base-station", "routes-layer"]) byId(id).hidden = !run.routes.length;
  player.subscribe(() => {
    const { sink, tick } = player.frame;
    if (!sink) return;
    const name = sensorButton(run, player, sink.sensor, "sensor ");
    redraw(byId("base-station-title"), ["What the base station, ", name, `, knows in tick ${tick}`]);
    const facts = sink.dead ? [fact("Dead", "it knows nothing")] : knowledgeFacts(run, player, sink);
    redraw(byId("base-station-facts"), facts);
  });
}
