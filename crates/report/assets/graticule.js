// The lines of longitude and latitude on the map, and its scale bar.

import { INK } from "./colours.js";
import { grouped, roundStep } from "./dom.js";

/** @typedef {import("./marks.js").Marks} Marks */

const DEGREE_STEPS = [1e-5, 1e-4, 1e-3, 0.01, 0.1, 1]
  .flatMap((power) => [power, 2 * power, 5 * power])
  .concat(10, 15, 30, 45, 90);
const PIECES_OF_A_LINE = 48;
const SCALE_BAR_ROOM = 28;
const PIXELS_BETWEEN_LINES = 110;

/** Round values that cover a range. @param {number} low @param {number} high @param {number} pixels */
function roundDegrees(low, high, pixels) {
  const most = Math.max(3, pixels / PIXELS_BETWEEN_LINES);
  const step = DEGREE_STEPS.find((it) => (high - low) / it <= most) ?? 90;
  const first = Math.floor(low / step);
  const count = Math.ceil(high / step) - first + 1;
  return Array.from({ length: count }, (_, at) => Number(((first + at) * step).toFixed(5)));
}

/** @param {number} degrees @param {string} sides The letters for positive and for negative. */
function degreeText(degrees, sides) {
  const size = Number(Math.abs(degrees).toFixed(5));
  return `${size}°${size % 180 ? sides[Number(degrees < 0)] : ""}`;
}

/** Meridians are named where they enter from the top, and parallels from the left. @param {Marks} marks @param {import("./earth.js").Earth} earth */
export function drawGraticule(marks, earth) {
  const { camera, context } = marks;
  const { west, east, south, north } = earth.boundsOf(camera);
  const longitudes = roundDegrees(west, east, camera.width);
  const latitudes = roundDegrees(south, north, camera.height).filter((it) => Math.abs(it) <= 90);
  /** @param {number} from @param {number} to */
  const along = (from, to) =>
    Array.from({ length: PIECES_OF_A_LINE + 1 }, (_, at) => from + ((to - from) * at) / PIECES_OF_A_LINE);
  /** @param {number} longitude @param {number} latitude */
  const onScreen = (longitude, latitude) => camera.toScreen(...earth.flatten(longitude, latitude));
  const southward = along(
    Math.min(90, north + (north - south) / 9),
    Math.max(-90, south - (north - south) / 9),
  );
  const eastward = along(longitudes[0], longitudes[longitudes.length - 1]);
  const lines = [
    ...longitudes.map((longitude) => ({
      text: degreeText(((((longitude + 180) % 360) + 360) % 360) - 180, "EW"),
      points: southward.map((latitude) => onScreen(longitude, latitude)),
      axis: 1,
    })),
    ...latitudes.map((latitude) => ({
      text: degreeText(latitude, "NS"),
      points: eastward.map((longitude) => onScreen(longitude, latitude)),
      axis: 0,
    })),
  ];
  for (const { points } of lines) {
    for (const [x, y] of points) context.lineTo(x, y);
    marks.paintPath(null, "#58647444", 0.7);
  }
  for (const { text, points, axis } of lines) {
    const next = points.findIndex((point, at) => at > 0 && points[at - 1][axis] < 0 && point[axis] >= 0);
    if (next < 0) continue;
    const [from, to] = points.slice(next - 1);
    const offset = from[1 - axis] - (from[axis] * (to[1 - axis] - from[1 - axis])) / (to[axis] - from[axis]);
    const width = marks.widthOf(text, "10.5px") + 6;
    const [left, top] = axis ? [offset - width / 2, 0] : [0, offset - 7];
    const isWhole =
      left >= 0 && top >= 0 && left + width <= camera.width && top + 14 <= camera.height - SCALE_BAR_ROOM;
    if (isWhole && marks.reserve(null, [left, top, left + width, top + 14]))
      marks.caption(text, left, top, "10.5px", "#586474");
  }
}

/** @param {Marks} marks @param {number} metres How many there are in a unit of the network, at the middle of the map. */
export function drawScaleBar(marks, metres) {
  const length = roundStep((60 / marks.scale) * metres, 1);
  const pixels = (length / metres) * marks.scale;
  const y = marks.camera.height - 8;
  const left = 10;
  if (left + pixels > marks.camera.width) return;
  marks.reserve(null, [left - 5, y - 19, left + pixels + 5, y + 5]);
  marks.context.roundRect(left - 5, y - 19, pixels + 10, 24, 4);
  marks.paintPath("#ffffffd0", null);
  marks.context.rect(left, y - 1, pixels, 2);
  marks.paintPath(INK, null);
  marks.write(
    length < 1000 ? `${length} m` : `${grouped(length / 1000)} km`,
    left + pixels / 2,
    y - 9,
    "11px",
  );
}
