// Which charts the report has.

import { addChart } from "./chart.js";
import { BLUE, GREEN, GREY, INK, ORANGE, PALETTE, RED } from "./colours.js";
import { largest, byId } from "./dom.js";
import { familyOf } from "./kinds.js";

/** @typedef {import("./chart.js").Curve} Curve */

/** Messages per tick by family. @param {import("./data.js").Run} run */
export function messageFamilies({ series }) {
  /** @type {Map<string, number[]>} */
  const families = new Map();
  for (const [kind, counts] of Object.entries(series.messages)) {
    const sums = families.get(familyOf(kind));
    families.set(familyOf(kind), sums ? sums.map((sum, at) => sum + counts[at]) : counts);
  }
  return families;
}

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showCharts(run, player) {
  const { series } = run;
  /** @param {Curve[]} curves */
  const occurring = (curves) => curves.filter(({ values }) => largest(values) > 0);
  /** @param {string} position @param {string} title @param {Curve[]} curves */
  const add = (position, title, curves, mayBeLog = false) => {
    if (curves.length) addChart(run, player, { into: byId(position), title, curves, mayBeLog });
  };

  add("side", "Sensors and regions", [
    { name: "sensors on", values: series.on, colour: ORANGE, style: "area" },
    ...occurring([{ name: "pending", values: series.pending, colour: INK, style: "dotted" }]),
    { name: "regions (right axis)", values: series.b0, colour: BLUE, isRight: true },
  ]);

  /** @type {Curve[]} */
  const messages = [...messageFamilies(run)].map(([name, values], at) => ({
    name,
    values,
    colour: PALETTE[at % PALETTE.length],
  }));
  const total = series.floor.map((_, at) => messages.reduce((sum, { values }) => sum + (values[at] ?? 0), 0));
  // The floor is for telling every sensor its numbers, so it says nothing where sensors hold none.
  /** @type {Curve[]} */
  const floor = run.hasTrueRegions
    ? []
    : [{ name: "floor", values: series.floor, colour: INK, style: "dotted" }];
  add(
    "charts",
    "Messages per tick",
    [{ name: "total", values: total, colour: INK, style: "area" }, ...messages, ...floor],
    true,
  );

  /** @type {Curve[]} */
  const betti = [
    { name: "true β₀", values: series.trueB0, colour: BLUE, style: "band" },
    { name: "network's β₀", values: series.b0, colour: BLUE },
    { name: "true β₁", values: series.trueB1, colour: RED, style: "band" },
    { name: "network's β₁", values: series.b1, colour: RED, style: "dashed" },
  ];
  const held = betti.filter(({ values }) => values.some((value) => value !== null));
  add("charts", "Regions (β₀) and holes (β₁) against the truth", held);

  /** @type {Curve[]} */
  const faults = Object.entries(series.faults)
    .filter(([name]) => name !== "death" && name !== "reboot")
    .map(([name, values], at) => ({ name, values, colour: PALETTE[at % PALETTE.length] }));
  const retries = series.messages["link-retry"] ?? [];
  add(
    "fault-charts",
    "Link faults and retries",
    occurring([...faults, { name: "retries", values: retries, colour: INK, style: "dashed" }]),
    true,
  );

  add(
    "fault-charts",
    "Deaths, reboots and outages",
    occurring([
      { name: "dead sensors", values: series.dead, colour: GREY, style: "area" },
      { name: "deaths", values: series.faults.death ?? [], colour: RED },
      { name: "reboots", values: series.faults.reboot ?? [], colour: BLUE, style: "dashed" },
      { name: "outage", values: series.outage.map(Number), colour: GREEN, style: "band" },
    ]),
  );

  const interval = run.scenario?.clocks?.interval_ms ?? null;
  add(
    "fault-charts",
    "Settling time in ms",
    occurring([
      { name: "settled after", values: series.settleMs, colour: BLUE },
      { name: "a safe interval", values: series.neededMs, colour: ORANGE, style: "dashed" },
      { name: "interval", values: series.time.map(() => interval), colour: INK, style: "dotted" },
    ]),
    true,
  );
}
