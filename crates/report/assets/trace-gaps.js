// Why a view of a tick's trace may lack messages.

import { counted } from "./dom.js";

/**
 * Sentences for the reader, or "" if the tick is whole.
 * @param {import("./data.js").Run} run
 * @param {number} tick
 * @param {number | null} cutIn The tick within which the view's entries end, if any are missing.
 */
export function traceGaps({ scenario }, tick, cutIn) {
  const { trace_ticks: ticks, trace_sensors: sensors = [], trace_kinds: kinds = [] } = scenario?.output ?? {};
  if (ticks && (tick < ticks[0] || tick > ticks[1])) {
    const traced = ticks[0] === ticks[1] ? `tick ${ticks[0]} was` : `ticks ${ticks.join(" to ")} were`;
    return `Tick ${tick} is not in the trace: only ${traced} traced.`;
  }
  const gaps = [
    sensors.length && `the trace was limited to ${counted(sensors.length, "sensor")}`,
    kinds.length && `only messages of kind ${kinds.join(", ")} were traced`,
    cutIn !== null &&
      tick >= cutIn &&
      `the report's messages end within tick ${cutIn} (see "About this run")`,
  ].filter(Boolean);
  return gaps.length ? `This is only a part of the tick: ${gaps.join("; ")}.` : "";
}
