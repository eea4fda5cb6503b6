// What each radio did in one tick, worked out from the trace.

import { unpackLines } from "./data.js";

/**
 * Times are microseconds since the start of the run.
 * @typedef {object} AirFrame
 * @property {number} id
 * @property {number} from
 * @property {number | null} to None for a broadcast.
 * @property {number} start
 * @property {number} end
 * @property {"data" | "retry" | "strobe" | "ack"} role
 * @property {string} kind
 * @property {string | null} message
 * @property {Loss[]} losses
 * @property {boolean} isAcknowledged
 */
/** @typedef {{at: number, cause: string, other: {sensor: number, frame: number} | null}} Loss */
/** @typedef {{sensor: number, time: number, kind: string}} Mark */
/** @typedef {{start: number, end: number}} Span */
/** @typedef {{frames: AirFrame[], marks: Mark[]}} Air */
/** @typedef {"sent" | "ack" | "received" | "collision" | "lost"} BarStyle */
/** @typedef {Span & {style: BarStyle, frame: AirFrame, loss?: Loss}} Bar */
/** @typedef {{sensor: number, bars: Bar[], marks: Mark[], awake: Span[]}} Lane */

/** @param {number} tick @returns {Promise<Air>} */
export async function unpackAir(tick) {
  /** @type {Map<number, AirFrame>} */
  const frames = new Map();
  /** @type {Mark[]} */
  const marks = [];
  /** The latest data frame from each sensor. @type {Map<number, AirFrame>} */
  const latest = new Map();
  for (const line of await unpackLines(`air-${tick}`)) {
    const [type, ...fields] = JSON.parse(line);
    if (type === "frame") {
      const [id, from, to, start, length, role, kind, message] = fields;
      const end = start + length;
      const frame = { id, from, to, start, end, role, kind, message, losses: [], isAcknowledged: false };
      frames.set(id, frame);
      const answered = role === "ack" ? latest.get(to) : undefined;
      if (answered && answered.to === from) answered.isAcknowledged = true;
      if (role !== "ack") latest.set(from, frame);
    } else if (type === "loss") {
      const [id, at, cause, other] = fields;
      frames.get(id)?.losses.push({ at, cause, other });
    } else {
      const [sensor, time, kind] = fields;
      marks.push({ sensor, time, kind });
    }
  }
  return { frames: [...frames.values()], marks };
}

/** When a radio was on. @param {Mark[]} marks @param {boolean} sleeps @param {boolean} isDead */
function awakeSpans(marks, sleeps, isDead) {
  const ons = sleeps ? ["awake"] : ["reboot"];
  const offs = sleeps ? ["asleep", "death"] : ["death"];
  const changes = marks.filter(({ kind }) => ons.includes(kind) || offs.includes(kind));
  changes.sort((a, b) => a.time - b.time);
  // A sleeper's first change may be a death or a reboot in its sleep, so it is never taken to start awake.
  const startsOn = !sleeps && (changes.length ? changes[0].kind === "death" : !isDead);
  /** @type {Span[]} */
  const spans = startsOn ? [{ start: -Infinity, end: Infinity }] : [];
  for (const { time, kind } of changes) {
    const open = spans.at(-1);
    if (open?.end === Infinity) open.end = time;
    if (ons.includes(kind)) spans.push({ start: time, end: Infinity });
  }
  return spans;
}

/**
 * @param {import("./data.js").Run} run
 * @param {Air} air
 * @param {number} sensor
 * @param {boolean} isDead At the end of the tick.
 * @returns {Lane}
 */
export function radioLane(run, air, sensor, isDead) {
  const sleeps = run.scenario?.radio?.mac === "lpl";
  // A trace of some kinds only may lack the loss of a frame.
  const knowsLosses = !run.scenario?.output?.trace_kinds?.length;
  const neighbours = new Set(run.network.neighboursOf(sensor));
  const marks = air.marks.filter((mark) => mark.sensor === sensor);
  const awake = awakeSpans(marks, sleeps, isDead);
  const own = air.frames.filter((frame) => frame.from === sensor);

  /** The trace has no loss for a strobe that the receiver was not expected to hear. @param {AirFrame} frame */
  function wasListening(frame) {
    if (!sleeps || frame.role === "ack") return true;
    if (frame.to !== null) return frame.isAcknowledged;
    const span = awake.find(({ start, end }) => start <= frame.start && frame.end <= end);
    return span !== undefined && !own.some(({ start, end }) => start < frame.end && frame.start < end);
  }

  /** @type {Bar[]} */
  const bars = [];
  for (const frame of air.frames) {
    const { start, end, from, to } = frame;
    if (from === sensor) {
      bars.push({ start, end, frame, style: frame.role === "ack" ? "ack" : "sent" });
    } else if (to === sensor || (to === null && neighbours.has(from))) {
      const loss = frame.losses.find(({ at }) => at === sensor);
      if (loss)
        bars.push({ start, end, frame, loss, style: loss.cause === "collision" ? "collision" : "lost" });
      else if (knowsLosses && wasListening(frame)) bars.push({ start, end, frame, style: "received" });
    }
  }
  return { sensor, bars, awake, marks: marks.filter(({ kind }) => kind !== "awake" && kind !== "asleep") };
}
