// The radio timeline: when the chosen sensor and its neighbours sent, received, lost frames and slept in one tick.

import { radioLane, unpackAir } from "./air.js";
import { DEAD } from "./data.js";
import { byId, chip, clamp, control, counted, html, whenResized } from "./dom.js";
import { traceGaps } from "./trace-gaps.js";
import {
  AWAKE_COLOUR,
  AXIS_HEIGHT,
  BAR_STYLES,
  LANE_HEIGHT,
  MARK_SYMBOLS,
  NAME_WIDTH,
  inMilliseconds,
  timelinePicture,
  timelineScale,
} from "./timeline-picture.js";

/** Sensors that are no neighbours get lanes if their frames collided at the chosen one, up to this many. */
const MOST_STRANGERS = 4;
/** In microseconds. */
const NARROWEST_VIEW = 1000;
const LOSS_CAUSES = new Map([
  ["half-duplex", "because it was sending"],
  ["asleep", "because it slept"],
  ["weak-signal", "to noise"],
  ["no-power", "because one of the two had no power"],
  ["loss", "to added loss"],
  ["damage", "to added damage"],
  ["outage", "to an outage"],
]);

/** @param {import("./data.js").Run} run @param {number} sensor @param {import("./air.js").Bar} bar */
function barText(run, sensor, { frame, loss, style }) {
  const to = frame.to === null ? "all neighbours" : run.nameOf(frame.to);
  const what = [
    frame.kind,
    frame.message && `#${frame.message}`,
    ["retry", "strobe"].includes(frame.role) && `(${frame.role})`,
  ];
  const when = `at ${inMilliseconds(frame.start)} ms, for ${inMilliseconds(frame.end - frame.start)} ms`;
  const sentence = `${what.filter(Boolean).join(" ")} from ${run.nameOf(frame.from)} to ${to} ${when}.`;
  if (style === "received") return `${sentence} Sensor ${run.nameOf(sensor)} received it.`;
  const fates = (loss ? [loss] : frame.losses).map(({ at, cause, other }) => {
    const collision = `in a collision with ${other ? `a frame from ${run.nameOf(other.sensor)}` : "many faint frames"}`;
    return `Sensor ${run.nameOf(at)} lost it ${cause === "collision" ? collision : (LOSS_CAUSES.get(cause) ?? cause)}.`;
  });
  return [sentence, ...fates].join(" ");
}

/** @param {import("./data.js").Run} run @param {import("./air.js").Air} air @param {number} sensor @param {Uint8Array} states */
function lanesAround(run, air, sensor, states) {
  /** @param {number} who @param {string} fill */
  const lane = (who, fill, remark = "") => ({
    ...radioLane(run, air, who, Boolean(states[who] & DEAD)),
    name: run.nameOf(who) + remark,
    fill,
  });
  const own = lane(sensor, "#cfe6f5");
  const neighbours = run.network.neighboursOf(sensor);
  const interferers = new Set(own.bars.flatMap(({ loss }) => (loss?.other ? [loss.other.sensor] : [])));
  const strangers = [...interferers].filter((who) => !neighbours.includes(who)).slice(0, MOST_STRANGERS);
  return [
    own,
    ...neighbours.map((who) => lane(who, "#edf1f5")),
    ...strangers.map((who) => lane(who, "#fbeee6", " (farther)")),
  ];
}

/** From just before the first frame to just after the last. @param {import("./air.js").Span[]} bars */
function spanOf(bars) {
  const start = bars.reduce((least, bar) => Math.min(least, bar.start), Infinity);
  const end = bars.reduce((most, bar) => Math.max(most, bar.end), 0);
  const margin = Math.max(NARROWEST_VIEW / 2, (end - start) / 100);
  return { start: start - margin, end: end + margin };
}

function timelineKey() {
  const marks = {
    "access-failure": "gave up: channel busy",
    "no-ack": "gave up: no ack",
    death: "died",
    reboot: "rebooted",
  };
  return [
    ...Object.values(BAR_STYLES).map(({ name, colour }) => html("span", {}, chip(colour), name)),
    html("span", {}, chip(AWAKE_COLOUR), "radio on"),
    ...Object.entries(marks).map(([kind, name]) =>
      html("span", {}, html("b", {}, MARK_SYMBOLS.get(kind) ?? ""), name),
    ),
  ];
}

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showTimeline(run, player) {
  const about = byId("timeline-about");
  const box = byId("timeline-chart");
  const readout = byId("timeline-readout");
  const nextLoss = control("timeline-loss", HTMLButtonElement);
  byId("timeline").hidden = !run.hasSharedRadio;
  if (!run.hasSharedRadio) return;
  byId("timeline-key").append(...timelineKey());

  let cache = { tick: 0, air: unpackAir(0) };
  /** @type {ReturnType<typeof lanesAround>} */
  let lanes = [];
  let whole = { start: 0, end: 1 };
  let view = whole;
  /** The bar that the readout describes. @type {{sensor: number, bar: import("./air.js").Bar} | undefined} */
  let chosen;

  const scale = () => timelineScale(view, box.clientWidth);
  const losses = () => lanes[0]?.bars.filter((bar) => bar.loss) ?? [];

  function draw() {
    if (!lanes.length) return;
    const others = (chosen?.bar.loss ? [chosen.bar.loss] : (chosen?.bar.frame.losses ?? [])).map(
      (loss) => loss.other?.frame,
    );
    const outlined = [chosen?.bar.frame.id, ...others].filter((id) => id !== undefined);
    box.replaceChildren(timelinePicture(lanes, view, box.clientWidth, outlined));
    readout.textContent = chosen
      ? barText(run, chosen.sensor, chosen.bar)
      : "Point at a frame to read about it.";
  }

  /** @param {number} start @param {number} length */
  function look(start, length) {
    const from = clamp(start, whole.start, whole.end - length);
    view = { start: from, end: from + length };
    draw();
  }

  /** @param {number} factor */
  function zoomBy(factor, pivot = (view.start + view.end) / 2) {
    const before = view.end - view.start;
    const length = clamp(before / factor, NARROWEST_VIEW, whole.end - whole.start);
    look(pivot - ((pivot - view.start) * length) / before, length);
  }

  /** @param {import("./air.js").Bar} bar */
  function closeUp({ start, end }) {
    const length = Math.min(16 * (end - start) + 8 * NARROWEST_VIEW, whole.end - whole.start);
    look((start + end - length) / 2, length);
  }

  /** @param {MouseEvent} event */
  function pointedAt({ clientX, clientY }) {
    const { left, top } = box.getBoundingClientRect();
    const y = clientY - top - AXIS_HEIGHT;
    const lane = lanes[Math.floor(y / LANE_HEIGHT)];
    const time = scale().timeAt(clientX - left);
    const isOnName = clientX - left < NAME_WIDTH;
    const isOnUpperRow = y % LANE_HEIGHT < 20;
    let nearest = 4 * scale().perPixel;
    let bar;
    for (const candidate of lane && !isOnName ? lane.bars : []) {
      const distance = Math.max(candidate.start - time, time - candidate.end);
      if (distance > nearest || (candidate.frame.from === lane.sensor) !== isOnUpperRow) continue;
      nearest = distance;
      bar = candidate;
    }
    return { lane, bar, time, isOnName };
  }

  /** @param {string} text */
  function showOnly(text) {
    lanes = [];
    about.textContent = text;
    byId("timeline-view").hidden = true;
    byId("timeline-controls").hidden = true;
  }

  async function follow() {
    const { sensor, frame } = player;
    if (!run.hasTrace) return showOnly("Record the run with --trace to see each radio's frames here.");
    if (sensor === null)
      return showOnly(
        "Click a sensor on the map to see what its radio and its neighbours' did in that tick.",
      );
    if (cache.tick !== frame.tick) cache = { tick: frame.tick, air: unpackAir(frame.tick) };
    const air = await cache.air;
    if (sensor !== player.sensor || frame !== player.frame) return;
    const who = `sensor ${run.nameOf(sensor)}`;
    lanes = lanesAround(run, air, sensor, frame.states);
    const bars = lanes.flatMap((lane) => lane.bars);
    if (!bars.length) {
      return showOnly(
        `The report's trace has no frame of ${who} or its neighbours in tick ${frame.tick}. ${traceGaps(run, frame.tick, run.traceCutIn.timeline)}`,
      );
    }
    const sent = lanes[0].bars.filter((bar) => bar.frame.from === sensor).length;
    const collisions = losses().filter((bar) => bar.style === "collision").length;
    about.textContent =
      `In tick ${frame.tick}, ${who} sent ${counted(sent, "frame")} and lost ${losses().length} (${collisions} in collisions). ` +
      `Scroll to zoom, drag to move, and click a frame or a name to go there. ${traceGaps(run, frame.tick, run.traceCutIn.timeline)}`;
    byId("timeline-view").hidden = false;
    byId("timeline-controls").hidden = false;
    nextLoss.disabled = !losses().length;
    chosen = undefined;
    whole = spanOf(bars);
    view = whole;
    draw();
  }

  /** Where the pointer went down, and whether it has moved since. @type {{x: number, start: number, moved: boolean} | undefined} */
  let drag;
  box.onpointerdown = (event) => {
    drag = { x: event.clientX, start: view.start, moved: false };
    box.setPointerCapture(event.pointerId);
  };
  box.onpointermove = (event) => {
    if (drag) {
      drag.moved ||= Math.abs(event.clientX - drag.x) > 3;
      if (drag.moved) look(drag.start - (event.clientX - drag.x) * scale().perPixel, view.end - view.start);
      return;
    }
    const { lane, bar } = pointedAt(event);
    if (!bar || bar === chosen?.bar) return;
    chosen = { sensor: lane.sensor, bar };
    draw();
  };
  box.onpointerup = (event) => {
    const isClick = drag?.moved === false;
    drag = undefined;
    const { lane, bar, isOnName } = pointedAt(event);
    if (isClick && lane && isOnName) player.select(lane.sensor);
    if (!isClick || !bar) return;
    chosen = { sensor: lane.sensor, bar };
    closeUp(bar);
  };
  box.onpointercancel = () => {
    drag = undefined;
  };
  box.onwheel = (event) => {
    const { time, isOnName } = pointedAt(event);
    if (isOnName) return;
    event.preventDefault();
    zoomBy(Math.exp(-clamp(event.deltaY, -200, 200) / 300), time);
  };
  byId("timeline-in").onclick = () => zoomBy(2);
  byId("timeline-out").onclick = () => zoomBy(1 / 2);
  byId("timeline-fit").onclick = () => zoomBy(0);
  nextLoss.onclick = () => {
    const all = losses();
    const bar = all[(all.findIndex((it) => it === chosen?.bar) + 1) % all.length];
    chosen = { sensor: lanes[0].sensor, bar };
    closeUp(bar);
  };
  whenResized(box, draw);
  player.subscribe(() => void follow());
}
