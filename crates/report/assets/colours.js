// Categories use Okabe and Ito's palette and ramps fall in lightness, so colour-blind readers lose nothing.

import { SAMPLED, TOP_LEVEL, valueAt } from "./data.js";
import { clamp } from "./dom.js";
import { isUniform } from "./measures.js";

export const INK = "#1c2430";
export const GREY = "#8893a1";
export const BLUE = "#0072b2";
export const ORANGE = "#e69f00";
export const GREEN = "#009e73";
const PINK = "#cc79a7";
export const SKY = "#56b4e9";
export const RED = "#d55e00";
export const PALETTE = [BLUE, ORANGE, GREEN, PINK, SKY, RED, "#5d4e9c", "#b5a820"];
export const VERDICT_COLOURS = {
  ok: "#b9e0d3",
  mismatch: "#b3261e",
  recovering: ORANGE,
  overrun: "#8b6bc0",
  partial: PINK,
  unchecked: "#b9c1cc",
};
export const OFF_RAMP = ["#edf1f5", "#b4c7da"];
export const ON_RAMP = ["#fed976", "#fda245", "#f0652f", "#c92a2a"];
export const LOAD_RAMP = ["#f2f6e9", "#a5dab8", "#41a9c4", "#225ea8", "#0c1f5e"];
/** Under messages the map is grey, so that every colour is a kind. */
export const PLAIN_ON = "#b9c1cc";
const NO_VALUE = "#f9fafb";

/** The place in the palette of each line in the lineage chart. @type {Map<number, number>} */
const hues = new Map();

/** Gives the largest regions colours that others of their time do not have. @param {import("./types.js").Lifetime[]} lives */
export function assignColours(lives) {
  for (const [at, { line, first, sizes }] of lives.entries()) {
    const clashes = PALETTE.map(() => 0);
    for (const other of lives.slice(0, at)) {
      const shared = other.sizes.slice(
        Math.max(0, first - other.first - 1),
        Math.max(0, first + sizes.length - other.first + 1),
      );
      clashes[hueOf(other.line)] += shared.reduce((sum, size) => sum + size, 0.01);
    }
    hues.set(line, clashes.indexOf(Math.min(...clashes)));
  }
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
    const position = (shade / 255) * (stops.length - 1);
    const [from, to] = [Math.floor(position), Math.ceil(position)].map((stop) => channels(stops[stop]));
    return pixelOf(from.map((value, channel) => Math.round(value + (to[channel] - value) * (position % 1))));
  });
  return (/** @type {number} */ share) => shades[Math.round(clamp(share || 0, 0, 1) * 255)];
}

/** The field's values at the far end of off, at the threshold, and at the far end of on. @param {import("./data.js").Run} run */
export function fieldEnds({ field, scenario }) {
  const { low, high, threshold } = field?.header ?? { low: 0, high: 1, threshold: 0.5 };
  const least = Math.min(low, threshold);
  const most = Math.max(high, threshold);
  return scenario?.field?.below ? [most, threshold, least] : [least, threshold, most];
}

/** Where a few extreme readings would leave all others pale, colour follows the square root. @param {import("./data.js").Run} run */
export function rampPower(run) {
  const [coldest, threshold, hottest] = fieldEnds(run);
  return Math.abs(hottest - threshold) > 10 * Math.abs(threshold - coldest) ? 2 : 1;
}

/** Makes the function that gives each sensor's cell its pixel. @param {import("./data.js").Run} run @param {Map<string, import("./measures.js").Measure>} measures */
export function cellColours(run, measures) {
  const [off, on, load] = [OFF_RAMP, ON_RAMP, LOAD_RAMP].map(ramp);
  const [coldest, threshold, hottest] = fieldEnds(run);
  const power = rampPower(run);
  const offLevels = new Uint32Array(TOP_LEVEL + 1);
  const onLevels = new Uint32Array(TOP_LEVEL + 1);
  for (let level = 1; level <= TOP_LEVEL && run.field; level++) {
    const value = valueAt(run.field, level);
    offLevels[level] = off((value - coldest) / (threshold - coldest));
    onLevels[level] = on(((value - threshold) / (hottest - threshold)) ** (1 / power));
  }
  offLevels[0] = pixelOf(channels(NO_VALUE));
  onLevels[0] = on(0.4);
  const tints = PALETTE.map((colour) =>
    pixelOf(channels(colour).map((value) => value + (255 - value) * 0.25)),
  );
  const plain = off(0);
  const plainOn = pixelOf(channels(PLAIN_ON));
  const unclaimed = pixelOf(channels(GREY));
  const { size } = run.network;
  const pixels = new Uint32Array(size);

  /** @param {string} colouring @param {import("./types.js").Frame} frame */
  return (colouring, { states, levels, regionNumbers, regions }) => {
    const measure = measures.get(colouring);
    if (measure) {
      const range = isUniform(measure) ? Infinity : measure.worst - measure.best;
      for (const [sensor, value] of measure.values.entries()) {
        pixels[sensor] = Number.isNaN(value) ? unclaimed : load((value - measure.best) / range);
      }
      return pixels;
    }
    for (let sensor = 0; sensor < size; sensor++) {
      const isOn = states[sensor] & SAMPLED;
      if (colouring === "plain") pixels[sensor] = isOn ? plainOn : plain;
      else if (colouring === "field" && levels)
        pixels[sensor] = (isOn ? onLevels : offLevels)[levels[sensor]];
      else if (colouring === "field") pixels[sensor] = isOn ? onLevels[0] : plain;
      else if (regionNumbers[sensor]) pixels[sensor] = tints[hueOf(regions[regionNumbers[sensor] - 1].line)];
      else pixels[sensor] = isOn ? unclaimed : plain;
    }
    return pixels;
  };
}
