// The rows of the message sequence chart: what each says, and how it is drawn.

import { GREY, INK, VERDICT_COLOURS } from "./colours.js";
import { counted, svg } from "./dom.js";

/** @typedef {import("./types.js").TraceEntry} TraceEntry */
/**
 * @typedef {object} SequenceRow
 * @property {TraceEntry} entry
 * @property {"message" | "retry" | "loss" | "mishap" | "note"} shape A mishap befalls a frame that still arrives.
 * @property {string} label
 * @property {string} text
 * @property {number | undefined} step The place among the map's steps of the one that has its frame.
 */

const MISHAP_COLOUR = "#8a5a00";
const MISHAPS = new Map([
  ["duplicate", ["duplicated", "arrives twice"]],
  ["reorder", ["reordered", "is held back, and arrives late"]],
]);

/** @param {TraceEntry} entry @param {number} [peer] */
function linkKey({ action, message, sensor, peers }, peer = peers[0]) {
  return action === "receive" ? `${message} ${peer} ${sensor}` : `${message} ${sensor} ${peer}`;
}

/** For each message on each link, the steps in which it was lost and in which it arrived. @param {import("./flow.js").Flow} flow */
function stepsByLink({ steps }) {
  /** @type {Map<string, {losses: number[], arrival?: number}>} */
  const links = new Map();
  for (const [index, { hops }] of steps.entries()) {
    for (const { message, from, to, cause } of hops) {
      const key = `${message} ${from} ${to}`;
      const link = links.get(key) ?? { losses: [] };
      links.set(key, link);
      if (cause) link.losses.push(index);
      else link.arrival ??= index;
    }
  }
  return links;
}

/** @param {import("./data.js").Run} run @param {TraceEntry} entry @param {string} frame @param {string} again */
function faultRow({ nameOf }, { kind, peers, isLoss }, frame, again) {
  const mishap = MISHAPS.get(kind);
  if (isLoss)
    return { shape: "loss", label: again ? `retry: ${kind}` : kind, text: `${frame}${again} is lost` };
  if (mishap) return { shape: "mishap", label: mishap[0], text: `${frame} ${mishap[1]}` };
  const texts = new Map([
    ["neighbour-lost", `gives up on neighbour ${nameOf(peers[0])}`],
    ["neighbour-found", `hears neighbour ${nameOf(peers[0])} again`],
    ["no-ack", `the MAC gives up on ${frame}, as no acknowledgement comes`],
    ["access-failure", `the MAC gives up on ${frame}, as the channel stays busy`],
  ]);
  return { shape: "note", label: kind, text: texts.get(kind) ?? "" };
}

/**
 * What one sensor did in a tick, and what befell the frames to it.
 * @param {import("./data.js").Run} run
 * @param {TraceEntry[]} entries Of all sensors.
 * @param {import("./flow.js").Flow} flow
 * @param {number} sensor
 * @returns {SequenceRow[]}
 */
export function sequenceRows(run, entries, flow, sensor) {
  const sends = new Map(entries.filter((it) => it.action === "send").map((it) => [it.message, it]));
  const steps = stepsByLink(flow);
  /** When each message has been lost on each link so far. @type {Map<string, (number | null)[]>} */
  const lostAt = new Map();
  const isShown = (/** @type {TraceEntry} */ it) =>
    it.sensor === sensor || (it.peers[0] === sensor && (it.isLoss || MISHAPS.has(it.kind)));

  return entries.filter(isShown).map((entry) => {
    const { action, kind, message, peers, bytes, detail, cause, ms } = entry;
    const losses = lostAt.get(linkKey(entry)) ?? [];
    const link = steps.get(linkKey(entry));
    // The fragments of a message leave together, so only a later frame is a retry.
    const failedTries = message ? new Set(losses.filter((time) => time !== ms)).size : 0;
    const name = message ? [sends.get(message)?.kind, `#${message}`].filter(Boolean).join(" ") : "";
    const isAnswer = message !== null && !message.startsWith(`${entry.sensor}:`);
    const frame = isAnswer ? `the acknowledgement of ${name}` : name || "a frame of the link layer";
    const row = {
      entry,
      shape: "note",
      label: kind,
      text: detail,
      step: /** @type {number | undefined} */ (undefined),
    };

    if (action === "send") {
      const firsts = peers.flatMap((peer) => {
        const ofPeer = steps.get(linkKey(entry, peer));
        return ofPeer?.losses[0] ?? ofPeer?.arrival ?? [];
      });
      row.shape = "message";
      row.step = firsts.length ? Math.min(...firsts) : undefined;
      row.text = `${name}, ${bytes} B, on ${cause.includes(":") ? "#" : ""}${cause}${detail && ` · ${detail}`}`;
    } else if (action === "receive") {
      const content = detail || sends.get(message)?.detail;
      const again = failedTries ? `, by a retry after ${counted(failedTries, "lost frame")}` : "";
      row.shape = failedTries ? "retry" : "message";
      row.label = failedTries ? `retry: ${kind}` : kind;
      row.step = link?.arrival;
      row.text = `${kind} #${message}, ${bytes} B${again}${content ? ` · ${content}` : ""}`;
    } else if (action === "transmit") {
      row.shape = peers.length ? "retry" : "note";
      row.label = "retry";
      row.text = `${frame} goes on the air again`;
    } else if (action === "fault") {
      Object.assign(
        row,
        faultRow(run, entry, frame, failedTries && !isAnswer ? `, retry ${failedTries},` : ""),
      );
      if (entry.isLoss) {
        row.step = link?.losses[losses.length];
        lostAt.set(linkKey(entry), [...losses, ms]);
      }
    } else if (action === "sample") {
      row.label = `reads ${kind}`;
    }
    return /** @type {SequenceRow} */ (row);
  });
}

/**
 * The shapes of one row, about y = 0.
 * @param {import("./kinds.js").KindStyles} styleOf
 * @param {SequenceRow} row
 * @param {(sensor: number) => number} x
 */
export function rowShapes(styleOf, { entry: { sensor, action, kind, peers }, shape, label }, x) {
  /** @param {string} text @param {number} at @param {number} y */
  const caption = (text, at, y, colour = INK, anchor = "middle") =>
    svg("text", { x: at, y, "text-anchor": anchor, class: "halo", style: `fill:${colour}` }, text);
  if (shape === "note") {
    const width = 6.4 * label.length + 14;
    const box = { x: x(sensor) - width / 2, y: -7, width, height: 17, rx: action === "state" ? 8 : 2 };
    const stroke = action === "state" ? GREY : action === "fault" ? MISHAP_COLOUR : INK;
    return [svg("rect", { ...box, fill: "#fff", stroke }), caption(label, x(sensor), 5.5)];
  }
  const ends = peers.map((peer) => (action === "receive" ? [x(peer), x(sensor)] : [x(sensor), x(peer)]));
  const [from, to] = ends[0] ?? [x(sensor), x(sensor)];
  const towards = to < from ? -1 : 1;
  /** @param {string} colour */
  const title = (colour) => caption(label, from + 8 * towards, -1, colour, towards < 0 ? "end" : "start");
  if (shape === "loss") {
    const colour = VERDICT_COLOURS.mismatch;
    const line = svg("path", {
      d: `M${from} 4H${to - 12 * towards}`,
      stroke: colour,
      "stroke-dasharray": "3 3",
    });
    return [line, caption("✕", to - 10 * towards, 8, colour), title(colour)];
  }
  const colour = shape === "mishap" ? MISHAP_COLOUR : styleOf(kind).colour;
  const dashes = { message: "none", retry: "7 2", mishap: "1.5 2.5" }[shape];
  const arrows = ends.flatMap(([start, end]) => [
    svg("path", { d: `M${start} 4H${end}`, stroke: colour, "stroke-width": 1.4, "stroke-dasharray": dashes }),
    svg("path", { d: `M${end} 4l${end > start ? -9 : 9} -4v8z`, fill: colour }),
  ]);
  return [
    ...arrows,
    svg("circle", { cx: from, cy: 4, r: 3, fill: colour }),
    title(shape === "mishap" ? colour : INK),
  ];
}
