// The message sequence chart: what the chosen sensor and its neighbours said to each other in one tick.

import { GREY, INK, VERDICT_COLOURS } from "./colours.js";
import { unpackTrace } from "./data.js";
import { clamp, counted, grouped, linkButton, byId, shortened, svg } from "./dom.js";
import { kindStyles } from "./kinds.js";
import { traceGaps } from "./trace-gaps.js";

/** @typedef {import("./types.js").TraceEntry} TraceEntry */

const ROW_HEIGHT = 22;
const ROWS_AT_FIRST = 200;
const CLOCK_WIDTH = 104;
const FRAME_FAULTS = [
  "loss",
  "outage",
  "duplicate",
  "damage",
  "reorder",
  "collision",
  "half-duplex",
  "asleep",
  "weak-signal",
  "no-power",
  "no-ack",
  "access-failure",
];

/** @param {TraceEntry} entry @param {Map<string | null, string>} contents */
function describe({ action, kind, message, bytes, detail, cause }, contents) {
  if (action === "fault")
    return message
      ? `a frame of message ${message}`
      : FRAME_FAULTS.includes(kind)
        ? "a frame of the link layer"
        : "";
  if (action !== "send" && action !== "receive") return detail;
  const because = action === "send" ? `, on ${cause.includes(":") ? "message " : ""}${cause}` : "";
  return [`${message}, ${bytes} B${because}`, detail || contents.get(message)].filter(Boolean).join(" · ");
}

/**
 * The shapes of one row, about y = 0.
 * @param {import("./kinds.js").KindStyles} styleOf
 * @param {TraceEntry} entry
 * @param {(sensor: number) => number} x
 */
function rowShapes(styleOf, { sensor, action, kind, peers }, x) {
  /** @param {string} text @param {number} at @param {number} y */
  const label = (text, at, y, colour = INK) =>
    svg("text", { x: at, y, "text-anchor": "middle", class: "halo", style: `fill:${colour}` }, text);
  if (action === "send" || action === "receive") {
    const { colour } = styleOf(kind);
    const arrows = peers.map((peer) => {
      const [from, to] = action === "send" ? [x(sensor), x(peer)] : [x(peer), x(sensor)];
      const back = to > from ? -8 : 8;
      return svg("path", {
        d: `M${from} 4H${to}l${back} -3.5v7L${to} 4`,
        stroke: colour,
        fill: colour,
        "stroke-width": 1.4,
      });
    });
    const origin = x(action === "send" ? sensor : peers[0]);
    const towards = Math.sign(x(action === "send" ? (peers[0] ?? sensor) : sensor) - origin);
    return [
      ...arrows,
      svg("circle", { cx: origin, cy: 4, r: 3, fill: colour }),
      label(kind, origin + towards * 44, -1),
    ];
  }
  if (action === "fault") {
    const from = x(sensor);
    const to = x(peers[0] ?? sensor);
    const colour = VERDICT_COLOURS.mismatch;
    const towards = Math.sign(to - from);
    const line = svg("path", {
      d: `M${from} 4H${to - 12 * towards}`,
      stroke: colour,
      "stroke-dasharray": "3 3",
    });
    return [
      line,
      label("✕", to - 10 * towards, 8, colour),
      label(kind, from + towards * 44, towards ? -1 : -3, colour),
    ];
  }
  const text = action === "sample" ? `reads ${kind}` : kind;
  const width = 6.4 * text.length + 14;
  const box = { x: x(sensor) - width / 2, y: -7, width, height: 17, rx: action === "state" ? 8 : 2 };
  return [
    svg("rect", { ...box, fill: "#fff", stroke: action === "state" ? GREY : INK }),
    label(text, x(sensor), 5.5),
  ];
}

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showSequence(run, player) {
  const about = byId("sequence-about");
  const box = byId("sequence-chart");
  if (!run.hasTrace) {
    about.textContent = "Record the run with --trace to see each sensor's messages here.";
    return;
  }
  const styleOf = kindStyles(run);
  let cache = { tick: 0, entries: Promise.resolve(/** @type {TraceEntry[]} */ ([])) };

  async function draw(most = ROWS_AT_FIRST) {
    const { sensor, frame } = player;
    if (sensor === null) {
      about.textContent = "Click a sensor on the map to see what it sent and received in that tick.";
      return box.replaceChildren();
    }
    if (cache.tick !== frame.tick) cache = { tick: frame.tick, entries: unpackTrace(frame.tick) };
    const all = await cache.entries;
    if (sensor !== player.sensor || frame !== player.frame) return;
    const entries = all.filter(
      (it) => it.sensor === sensor || (it.action === "fault" && it.peers[0] === sensor),
    );
    const who = `sensor ${run.nameOf(sensor)} in tick ${frame.tick}`;
    const gaps = traceGaps(run, frame.tick, run.traceCutIn.sequence);
    if (!entries.length) {
      about.textContent = `The report's trace has nothing for ${who}. ${gaps}`;
      return box.replaceChildren();
    }
    about.textContent = `${counted(entries.length, "step")} of ${who}, in its own order. Click a neighbour to follow that. ${gaps} `;
    if (entries.length > most)
      about.append(linkButton(`The first ${grouped(most)} are shown; show more.`, () => draw(most * 5)));
    const contents = new Map(all.filter((it) => it.action === "send").map((it) => [it.message, it.detail]));
    box.replaceChildren(...chart(sensor, entries.slice(0, most), contents));
  }

  /** @param {number} sensor @param {TraceEntry[]} entries @param {Map<string | null, string>} contents */
  function chart(sensor, entries, contents) {
    const lanes = run.network.neighboursOf(sensor);
    lanes.splice(lanes.length >> 1, 0, sensor);
    const gap = clamp((0.52 * box.clientWidth) / lanes.length, 88, 150);
    const x = (/** @type {number} */ who) => CLOCK_WIDTH + gap * (lanes.indexOf(who) + 0.5);
    const notes = CLOCK_WIDTH + gap * lanes.length;
    const width = Math.max(box.clientWidth, notes + 320);
    const height = ROW_HEIGHT * entries.length + 10;
    const head = svg("svg", { width, height: 32 });
    const body = svg("svg", { width, height, role: "img", "aria-label": "Message sequence" });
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
      lane.onclick = () => player.select(who);
      head.append(lane);
      body.append(svg("path", { d: `M${x(who)} 0V${height}`, stroke: who === sensor ? GREY : "#dde2e8" }));
    }
    let lastClock = "";
    for (const [at, entry] of entries.entries()) {
      const clock = `slot ${entry.slot}${entry.ms === null ? "" : `, ${grouped(entry.ms)} ms`}`;
      const text = describe(entry, contents);
      const row = svg(
        "g",
        { transform: `translate(0 ${ROW_HEIGHT * at + 14})`, class: entry.action },
        svg("title", {}, text),
      );
      if (clock !== lastClock) row.append(svg("text", { x: 0, y: 7 }, clock));
      row.append(
        ...rowShapes(styleOf, entry, x),
        svg("text", { x: notes, y: 7 }, shortened(text, Math.floor((width - notes) / 6))),
      );
      lastClock = clock;
      body.append(row);
    }
    return [head, body];
  }

  player.subscribe(() => void draw());
  addEventListener("resize", () => void draw());
}
