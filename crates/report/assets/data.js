// Unpacks the blocks that `src/page` wrote into this file.

import { largest, byId } from "./dom.js";

/** @typedef {import("./types.js").Overview} Overview */
/** @typedef {import("./types.js").Frame} Frame */
/** @typedef {import("./types.js").TraceEntry} TraceEntry */
/** @typedef {ReturnType<typeof unpackNetwork>} Network */
/** @typedef {Record<"collisions" | "dutyCycle" | "lifetimeDays", Float64Array>} RadioLoads */
/** @typedef {import("./types.js").Change} Change */
/** @typedef {Omit<Overview, "changes"> & {changes: Change[], network: Network, radioLoads: RadioLoads | null, overlay: import("./types.js").Overlay, nameOf: (sensor: number) => string}} Run */

// The bits of a sensor's state.
export const SAMPLED = 1;
export const ADOPTED = 2;
export const DEAD = 4;
export const INVARIANT = 8;
export const REBOOTED = 16;
export const TOP_LEVEL = 65535;
/** The map hatches a value that has been held for this many ticks. */
export const STALE_TICKS = 3;

/** Whether events of this type come from a sensor that turns on. @param {number} type */
export const turnsOn = (type) => [1, 4, 5, 7].includes(type);

/** @param {string} name */
async function unpack(name) {
  const text = atob(byId(`data-${name}`).textContent ?? "");
  const packed = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) packed[at] = text.charCodeAt(at);
  return new Response(
    new Response(packed).body?.pipeThrough(new DecompressionStream("deflate")),
  ).arrayBuffer();
}

/** None if the page has no such block. @param {string} name */
export async function unpackLines(name) {
  if (!document.getElementById(`data-${name}`)) return [];
  return new TextDecoder()
    .decode(await unpack(name))
    .trimEnd()
    .split("\n");
}

/** @param {number} size @returns {Promise<RadioLoads | null>} */
async function unpackRadioLoads(size) {
  if (!document.getElementById("data-radio-loads")) return null;
  const numbers = new Float64Array(await unpack("radio-loads"));
  const column = (/** @type {number} */ at) => numbers.subarray(at * size, (at + 1) * size);
  return { collisions: column(0), dutyCycle: column(1), lifetimeDays: column(2) };
}

/** @returns {Promise<Run>} */
export async function unpackRun() {
  /** @type {Overview} */
  const overview = JSON.parse(new TextDecoder().decode(await unpack("overview")));
  const network = unpackNetwork(new Float64Array(await unpack("network")), overview);
  const radioLoads = await unpackRadioLoads(network.size);
  const overlay = JSON.parse(new TextDecoder().decode(await unpack("overlay")));
  const changes = overview.changes.map(([tick, kind, sensor, text, place, area]) => ({
    tick,
    kind,
    sensor,
    text,
    place,
    area,
  }));
  const nameOf = (/** @type {number} */ sensor) =>
    overview.labels[sensor] ?? overview.names[sensor] ?? String(sensor);
  return { ...overview, changes, network, radioLoads, overlay, nameOf };
}

/** @param {Float64Array} numbers @param {Overview} overview */
function unpackNetwork(numbers, { isOnEarth, hasLoads }) {
  const size = numbers[0];
  let at = 1;
  const column = (isThere = true) => {
    const start = at;
    if (isThere) at += size;
    return numbers.slice(start, at);
  };
  const x = column();
  const y = column();
  const longitude = column(isOnEarth);
  const latitude = column(isOnEarth);
  const [sent, sentBytes, received, retries] = [0, 1, 2, 3].map(() => column(hasLoads));
  const degrees = column();
  const starts = new Uint32Array(size + 1);
  const neighbours = new Uint32Array(numbers.length - at);
  const shortest = new Float32Array(size);
  const longest = new Float32Array(size);
  for (let sensor = 0; sensor < size; sensor++) {
    starts[sensor + 1] = starts[sensor] + degrees[sensor];
    for (let link = starts[sensor]; link < starts[sensor + 1]; link++) {
      const other = sensor + numbers[at + link];
      neighbours[link] = other;
      const length = Math.sqrt((x[other] - x[sensor]) ** 2 + (y[other] - y[sensor]) ** 2);
      shortest[sensor] = Math.min(shortest[sensor] || length, length);
      longest[sensor] = Math.max(longest[sensor], length);
    }
  }
  const lengths = shortest.filter((length) => length > 0).sort();
  const spacing = lengths[lengths.length >> 1] ?? 1;
  // Just over what a hexagon needs; but a remote station says little about the land around it.
  const reach = longest.map((length) => Math.min(0.62 * (length || spacing), 2.5 * spacing));
  return {
    ...{
      size,
      x,
      y,
      longitude,
      latitude,
      sent,
      sentBytes,
      received,
      retries,
      starts,
      neighbours,
      shortest,
      longest,
    },
    /** The usual way from a sensor to its nearest neighbour. */
    spacing,
    /** The radius of each sensor's cell. */
    reach,
    mostSent: largest(sent),
    neighboursOf: (/** @type {number} */ sensor) => [
      ...neighbours.subarray(starts[sensor], starts[sensor + 1]),
    ],
  };
}

/** @param {Run} run @param {number} tick @returns {Promise<Frame>} */
export async function unpackFrame({ network: { size } }, tick) {
  const bytes = new Uint8Array(await unpack(`frame-${tick}`));
  const start = bytes.indexOf(10) + 1;
  /** @type {import("./types.js").FrameHead} */
  const head = JSON.parse(new TextDecoder().decode(bytes.subarray(0, start)));
  const planes = [0, 1, 2, 3, 4, 5, 6, 7, 8].map((at) =>
    bytes.subarray(start + at * size, start + (at + 1) * size),
  );
  /** @template {Uint16Array | Uint32Array} T @param {T} numbers @param {Uint8Array[]} digits */
  const joined = (numbers, digits) => {
    for (const plane of digits)
      for (let at = 0; at < size; at++) numbers[at] = (numbers[at] << 8) | plane[at];
    return numbers;
  };
  return {
    ...head,
    tick,
    states: planes[0],
    regionNumbers: joined(new Uint32Array(size), planes.slice(1, 5)),
    levels: planes[6].length ? joined(new Uint16Array(size), planes.slice(5, 7)) : null,
    ages: planes[8].length ? joined(new Uint16Array(size), planes.slice(7)) : null,
    regions: head.regions.map(([id, n, m, f, line, parents]) => ({ id, n, m, f, line, parents })),
    events: head.events.map(([sensor, type, d0, d1, round]) => ({ sensor, type, d0, d1, round })),
  };
}

/** @param {number} tick @returns {Promise<TraceEntry[]>} */
export async function unpackTrace(tick) {
  const lines = await unpackLines(`trace-${tick}`);
  return lines.map((line) => {
    const [sensor, slot, ms, action, kind, message, peers, bytes, detail, cause, isLoss] = JSON.parse(line);
    return { sensor, slot, ms, action, kind, message, peers, bytes, detail, cause, isLoss };
  });
}

/** The field's value at a level from 1 up. @param {import("./types.js").FieldScale} field @param {number} level */
export function valueAt({ header: { low, high } }, level) {
  return low + ((high - low) * (level - 1)) / (TOP_LEVEL - 1);
}
