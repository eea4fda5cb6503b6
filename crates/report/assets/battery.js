// Whose battery is flat first.

import { grouped, inDays, sensorButton } from "./dom.js";

/** The sensors whose battery life is the shortest, to the digits shown; the very first leads. @param {import("./data.js").Run} run */
export function firstToGoFlat({ radioLoads }) {
  const lives = radioLoads?.lifetimeDays ?? new Float64Array();
  const known = [...lives.keys()].filter((sensor) => !Number.isNaN(lives[sensor]));
  if (!known.length) return null;
  known.sort((a, b) => lives[a] - lives[b]);
  const days = inDays(lives[known[0]]);
  const untied = known.findIndex((sensor) => inDays(lives[sensor]) !== days);
  const tied = untied < 0 ? known.length : untied;
  return {
    sensor: known[0],
    days,
    tied,
    allTie: untied < 0 && tied > 1,
    longest: lives[known[known.length - 1]],
  };
}

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function batterySentence(run, player) {
  const first = firstToGoFlat(run);
  if (!first) return [];
  const { sensor, days, tied, allTie, longest } = first;
  if (allTie) return [`All ${grouped(tied)} batteries tie: each is flat after ${days}.`];
  return [
    "The first battery to go flat is that of sensor ",
    sensorButton(run, player, sensor),
    `, after ${days}${tied > 1 ? `, with ${grouped(tied - 1)} more that tie` : ""}. The best lasts ${inDays(longest)}.`,
  ];
}
