// The flips' events, as rows of the list.

import { turnsOn } from "./data.js";
import { badge, clipped, html, signed } from "./dom.js";

/** @param {import("./data.js").Run} run @returns {import("./list.js").Topic} */
export function eventsTopic({ events, eventNames, nameOf }) {
  return {
    noun: "event",
    remark: " of types 1 to 8: what single flips did, in the protocol's order",
    heads: ["Event", "Sensor", "Δβ₀", "Δβ₁"],
    rows: events.map(([tick, sensor, type]) => ({ tick, sensor, kind: String(type) })),
    kinds: eventNames.map((name, at) => [String(at + 1), `${at + 1} ${name}`]),
    cells(at) {
      const [, sensor, type, d0, d1] = events[at];
      const name = html("span", {}, badge(type, turnsOn(type)), ` ${eventNames[type - 1]}`);
      return [name, clipped(nameOf(sensor)), signed(d0), signed(d1)];
    },
  };
}
