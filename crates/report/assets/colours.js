// Categories use Okabe and Ito's palette and ramps fall in lightness, so colour-blind readers lose nothing.

import { SAMPLED, TOP_LEVEL, valueAt } from "./data.js";
import { clamp } from "./dom.js";

export const INK = "#1c2430";
export const GREY = "#8893a1";
export const [BLUE, ORANGE, GREEN, PINK, SKY, RED] = [
  "#0072b2",
  "#e69f00",
  "#009e73",
  "#cc79a7",
  "#56b4e9",
  "#d55e00",
];
export const PALETTE = [BLUE, ORANGE, GREEN, PINK, SKY, RED, "#5d4e9c", "#b5a820"];
export const VERDICT_COLOURS = { ok: "#b9e0d3", mismatch: "#b3261e", recovering: ORANGE, overrun: "#8b6bc0" };
export const OFF_RAMP = ["#edf1f5", "#b4c7da"];
export const ON_RAMP = ["#fed976", "#fda245", "#f0652f", "#c92a2a"];
export const LOAD_RAMP = ["#f2f6e9", "#a5dab8", "#41a9c4", "#225ea8", "#0c1f5e"];
export const NO_VALUE = "#f9fafb";

/** The place in the palette of each line in the lineage chart. @type {Map<number, number>} */
const hues = new Map();

/** Gives the largest regions colours that others of their time do not have. @param {import("./types.js").Life[]} lives */
export function shareOutColours(lives) {
  lives.forEach(({ line, first, sizes }, at) => {
    const clashes = PALETTE.map(() => 0);
    for (const other of lives.slice(0, at)) {
      const shared = other.sizes.slice(
        Math.max(0, first - other.first - 1),
        Math.max(0, first + sizes.length - other.first + 1),
      );
      clashes[hueOf(other.line)] += shared.reduce((sum, size) => sum + size, 0.01);
    }
    hues.set(line, clashes.indexOf(Math.min(...clashes)));
  });
}

/** @param {number} line */
const hueOf = (line) => hues.get(line) ?? line % PALETTE.length;
/** @param {number} line */
export const lineColour = (line) => PALETTE[hueOf(line)];

/** @param {string} colour */
const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
/** As the pixels of an ImageData hold it. @param {number[]} rgb */
const pixelOf = (rgb) => new Uint32Array(Uint8Array.of(...rgb, 255).buffer)[0];

/** A pixel for each share from 0 to 1. @param {string[]} stops */
function ramp(stops) {
  const shades = Uint32Array.from({ length: 256 }, (_, shade) => {
    const place = (shade / 255) * (stops.length - 1);
    const [from, to] = [Math.floor(place), Math.ceil(place)].map((stop) => channels(stops[stop]));
    return pixelOf(from.map((value, channel) => Math.round(value + (to[channel] - value) * (place % 1))));
  });
  return (/** @type {number} */ share) => shades[Math.round(clamp(share || 0, 0, 1) * 255)];
}

/** The field's values at the far end of off, at the threshold, and at the far end of on. @param {import("./data.js").Run} run */
export function fieldEnds({ field, scenario }) {
  const { low, high, threshold } = field?.header ?? { low: 0, high: 1, threshold: 0.5 };
  const [least, most] = [Math.min(low, threshold), Math.max(high, threshold)];
  return scenario?.field?.below ? [most, threshold, least] : [least, threshold, most];
}

/** Where a few extreme readings would leave all others pale, colour follows the square root. @param {import("./data.js").Run} run */
export function rampPower(run) {
  const [coldest, threshold, hottest] = fieldEnds(run);
  return Math.abs(hottest - threshold) > 10 * Math.abs(threshold - coldest) ? 2 : 1;
}

/** Makes the function that gives each sensor's cell its pixel. @param {import("./data.js").Run} run */
export function cellColours(run) {
  const [off, on, load] = [OFF_RAMP, ON_RAMP, LOAD_RAMP].map(ramp);
  const [coldest, threshold, hottest] = fieldEnds(run);
  const power = rampPower(run);
  const [offLevels, onLevels] = [new Uint32Array(TOP_LEVEL + 1), new Uint32Array(TOP_LEVEL + 1)];
  for (let level = 1; level <= TOP_LEVEL && run.field; level++) {
    const value = valueAt(run.field, level);
    offLevels[level] = off((value - coldest) / (threshold - coldest));
    onLevels[level] = on(((value - threshold) / (hottest - threshold)) ** (1 / power));
  }
  [offLevels[0], onLevels[0]] = [pixelOf(channels(NO_VALUE)), on(0.4)];
  const tints = PALETTE.map((colour) =>
    pixelOf(channels(colour).map((value) => value + (255 - value) * 0.25)),
  );
  const [plain, unclaimed] = [off(0), pixelOf(channels(GREY))];
  const { size, sent, mostSent } = run.network;
  const pixels = new Uint32Array(size);

  /** @param {string} colouring @param {import("./types.js").Frame} frame */
  return (colouring, { states, levels, holdings, regions }) => {
    for (let sensor = 0; sensor < size; sensor++) {
      const isOn = states[sensor] & SAMPLED;
      if (colouring === "load") pixels[sensor] = load(sent[sensor] / mostSent);
      else if (colouring === "field" && levels)
        pixels[sensor] = (isOn ? onLevels : offLevels)[levels[sensor]];
      else if (colouring === "field") pixels[sensor] = isOn ? onLevels[0] : plain;
      else if (holdings[sensor]) pixels[sensor] = tints[hueOf(regions[holdings[sensor] - 1].line)];
      else pixels[sensor] = isOn ? unclaimed : plain;
    }
    return pixels;
  };
}
