// The figures of the whole run by which the map can be coloured.

import { grouped, inDays, percent } from "./dom.js";

/**
 * @typedef {object} Measure
 * @property {string} name
 * @property {string} title
 * @property {Float64Array} values NaN where a sensor has none.
 * @property {number} best The value with the lightest colour.
 * @property {number} worst The value with the darkest colour.
 * @property {(value: number) => string} format
 */

/** @param {Float64Array} values */
function extremes(values) {
  const known = values.filter(Number.isFinite).sort();
  return { least: known[0], most: known[known.length - 1] };
}

/** By the value of the map's option. @param {import("./data.js").Run} run */
export function wholeRunMeasures({ hasLoads, network, radioLoads }) {
  /** @type {Map<string, Measure>} */
  const measures = new Map();
  if (hasLoads) {
    const title = "Frames sent in the whole run";
    measures.set("load", {
      name: "Radio load",
      title,
      values: network.sent,
      best: 0,
      worst: network.mostSent,
      format: grouped,
    });
  }
  if (!radioLoads) return measures;
  const { collisions, dutyCycle, lifetimeDays } = radioLoads;
  measures.set("collisions", {
    name: "Collisions",
    title: "Frames lost to collisions in the whole run",
    values: collisions,
    best: 0,
    worst: extremes(collisions).most,
    format: grouped,
  });
  measures.set("duty-cycle", {
    name: "Duty cycle",
    title: "Radio on, over the whole run",
    values: dutyCycle,
    best: extremes(dutyCycle).least,
    worst: extremes(dutyCycle).most,
    format: percent,
  });
  measures.set("battery-life", {
    name: "Battery life",
    title: "Battery life at the whole run's rate",
    values: lifetimeDays,
    best: extremes(lifetimeDays).most,
    worst: extremes(lifetimeDays).least,
    format: inDays,
  });
  return new Map([...measures].filter(([, { worst }]) => worst !== undefined));
}

/** Whether its values are too close to tell apart, so that a ramp would only magnify noise. @param {Measure} measure */
export const isUniform = ({ best, worst, format }) => format(best) === format(worst);
