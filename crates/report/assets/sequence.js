// The message sequence chart: what the chosen sensor and its neighbours said to each other in one tick.

import { GREY } from "./colours.js";
import { unpackTrace } from "./data.js";
import { clamp, counted, grouped, linkButton, byId, pressable, redraw, shortened, svg } from "./dom.js";
import { unpackFlow } from "./flow.js";
import { kindStyles } from "./kinds.js";
import { rowShapes, sequenceRows } from "./sequence-rows.js";
import { traceGaps } from "./trace-gaps.js";

const ROW_HEIGHT = 22;
const ROWS_AT_FIRST = 200;
const STEP_WIDTH = 62;

/** As the map names its steps' times. @param {import("./types.js").TraceEntry} entry */
const clockOf = ({ slot, ms }) => (ms === null ? `slot ${slot}` : `${grouped(ms)} ms, slot ${slot}`);

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showSequence(run, player) {
  const about = byId("sequence-about");
  const box = byId("sequence-chart");
  if (!run.hasTrace) {
    about.textContent = "Record the run with --trace to see each sensor's messages here.";
    return;
  }
  const styleOf = kindStyles(run);
  const unpackTick = (/** @type {number} */ tick) => ({
    tick,
    parts: Promise.all([unpackTrace(tick), unpackFlow(tick)]),
  });
  /** @type {ReturnType<typeof unpackTick> | undefined} */
  let cache;
  /** @type {number | null} */
  let shown = null;

  async function draw(most = ROWS_AT_FIRST) {
    const { sensor, frame } = player;
    if (sensor === null) {
      about.textContent = "Click a sensor on the map to see what it sent and received in that tick.";
      return box.replaceChildren();
    }
    if (cache?.tick !== frame.tick) cache = unpackTick(frame.tick);
    const [entries, flow] = await cache.parts;
    if (sensor !== player.sensor || frame !== player.frame) return;
    const rows = sequenceRows(run, entries, flow, sensor);
    const who = `sensor ${run.nameOf(sensor)} in tick ${frame.tick}`;
    const gaps = traceGaps(run, frame.tick, run.traceCutIn.sequence);
    if (!rows.length) {
      about.textContent = `The report's trace has nothing for ${who}. ${gaps}`;
      return box.replaceChildren();
    }
    const text = `${counted(rows.length, "row")} of ${who}, in its own order. Click a neighbour to follow that, or a step to see it on the map. ${gaps} `;
    const more = linkButton(`The first ${grouped(most)} are shown; show more.`, () => draw(most * 5));
    redraw(about, rows.length > most ? [text, more] : [text]);
    redraw(box, chart(sensor, rows.slice(0, most)), `lane ${shown}`);
    shown = sensor;
    markStep();
  }

  /** @param {number} step */
  async function showOnMap(step) {
    await player.seek(player.frame.tick);
    player.messages.showOnly("");
    await player.messages.showStep(player.frame.tick, step);
    byId("stage").scrollIntoView({ block: "nearest" });
    byId("flow-slider").focus({ preventScroll: true });
  }

  /** Shades the rows whose frames the map shows. */
  function markStep() {
    const step = String(player.messages.step?.index);
    for (const row of box.querySelectorAll("[data-step]"))
      row.classList.toggle("current", row.getAttribute("data-step") === step);
  }

  /** @param {number} sensor @param {import("./sequence-rows.js").SequenceRow[]} rows */
  function chart(sensor, rows) {
    const clockWidth = 6.2 * Math.max(...rows.slice(-50).map(({ entry }) => clockOf(entry).length)) + 12;
    const margin = clockWidth + STEP_WIDTH;
    const lanes = run.network.neighboursOf(sensor);
    lanes.splice(lanes.length >> 1, 0, sensor);
    const gap = clamp((0.48 * box.clientWidth) / lanes.length, 88, 150);
    const x = (/** @type {number} */ who) => margin + gap * (lanes.indexOf(who) + 0.5);
    const notes = margin + gap * lanes.length;
    const width = Math.max(box.clientWidth, notes + 320);
    const height = ROW_HEIGHT * rows.length + 10;
    const head = svg("svg", { width, height: 32 });
    const body = svg("svg", { width, height, role: "group", "aria-label": "Message sequence" });
    for (const who of lanes) {
      const lane = svg("g", { class: "lane" }, svg("title", {}, run.nameOf(who)));
      lane.append(
        svg("rect", {
          x: x(who) - gap / 2 + 4,
          y: 7,
          width: gap - 8,
          height: 23,
          rx: 5,
          fill: who === sensor ? "#cfe6f5" : "#edf1f5",
        }),
      );
      lane.append(
        svg(
          "text",
          { x: x(who), y: 23, "text-anchor": "middle" },
          shortened(run.nameOf(who), Math.floor(gap / 8)),
        ),
      );
      head.append(pressable(lane, `lane ${who}`, () => player.select(who)));
      body.append(svg("path", { d: `M${x(who)} 0V${height}`, stroke: who === sensor ? GREY : "#dde2e8" }));
    }
    let lastClock = "";
    for (const [at, line] of rows.entries()) {
      const { entry, shape, text, step } = line;
      const clock = clockOf(entry);
      const row = svg(
        "g",
        { transform: `translate(0 ${ROW_HEIGHT * at + 14})`, class: `${entry.action} ${shape}` },
        svg("title", {}, text),
      );
      if (step !== undefined) {
        const link = svg("text", { x: clockWidth, y: 7, class: "step" }, `step ${grouped(step + 1)}`);
        row.dataset.step = String(step);
        row.append(
          svg("rect", { class: "shade", y: -12, width, height: ROW_HEIGHT }),
          pressable(link, `row ${at}`, () => showOnMap(step)),
        );
      }
      if (clock !== lastClock) row.append(svg("text", { x: 0, y: 7 }, clock));
      row.append(
        ...rowShapes(styleOf, line, x),
        svg("text", { x: notes, y: 7 }, shortened(text, Math.floor((width - notes) / 6))),
      );
      lastClock = clock;
      body.append(row);
    }
    return [head, body];
  }

  player.subscribe(() => void draw());
  player.messages.subscribe(markStep);
  // A phone's bars come and go as it scrolls, which changes only the height.
  let drawnWidth = innerWidth;
  addEventListener("resize", () => {
    if (drawnWidth !== innerWidth) draw();
    drawnWidth = innerWidth;
  });
}
