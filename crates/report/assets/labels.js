// The text on the map: events, region ids and sensors' names.

import { INK, lineColour } from "./colours.js";
import { ADOPTED, INVARIANT, turnsOn } from "./data.js";
import { clamp, shortened, signed } from "./dom.js";

/** @typedef {import("./marks.js").Marks} Marks */

const MOST_EVENT_LABELS = 40;
const MOST_REGION_LABELS = 24;
const PIXELS_PER_REGION_LABEL = 25000;
/** Pixels that are kept free round a sensor's label, so that the map stays readable. */
const LABEL_MARGIN = 12;

/** As in the paper: the type's number, bright for on and dark for off, over its Betti differences. @param {Marks} marks @param {number | null} chosen @param {boolean} showsAll Or else only the numbers of types 1 to 8. */
export function drawEvents(marks, chosen, showsAll) {
  const { states, events } = marks.frame;
  for (const sensor of marks.near.filter(
    (it) => showsAll && states[it] & INVARIANT && marks.room(it) >= 34,
  )) {
    drawTypeNumber(marks, sensor, 9, Boolean(states[sensor] & ADOPTED), 7);
  }
  // Merges and splits, the rarer types, get their labels first.
  const shown = events.filter(({ sensor }) => marks.isInView(sensor));
  shown.sort((a, b) => Number(b.sensor === chosen) - Number(a.sensor === chosen) || b.type - a.type);
  const most = marks.hasDetail ? MOST_EVENT_LABELS : MOST_EVENT_LABELS / 4;
  /** @type {((typeof events)[number] & {left: number, y: number})[]} */
  const labelled = [];
  for (const event of shown) {
    const x = marks.xOf(event.sensor);
    const y = marks.yOf(event.sensor);
    const sides = labelled.length < most ? [x + 7, x - 52] : [];
    const left = sides
      .filter((side) => side >= 0 && side + 45 <= marks.camera.width)
      .find((side) =>
        marks.reserve(event.sensor, [Math.min(x - 10, side), y - 10, Math.max(x + 10, side + 45), y + 16]),
      );
    if (left !== undefined) {
      labelled.push({ ...event, left, y });
    } else if (marks.hasDetail || shown.length <= 2000) {
      marks.circle(event.sensor, marks.hasDetail ? 4 : 2);
      marks.paintPath(
        turnsOn(event.type) ? "#fff" : INK,
        turnsOn(event.type) ? INK : "#fff",
        marks.hasDetail ? 1.5 : 0.8,
      );
    }
  }
  for (const { sensor, type, d0, d1, left, y } of labelled) {
    const text = `(${signed(d0)}, ${signed(d1)})`;
    if (showsAll) {
      marks.context.roundRect(left, y + 2, marks.widthOf(text, "600 11px") + 6, 14, 4);
      marks.paintPath("#ffffffe0", null);
      marks.write(text, left + 3, y + 9.5, "600 11px", INK, false);
    }
    drawTypeNumber(marks, sensor, type, turnsOn(type), showsAll ? 9 : 7);
  }
}

/** @param {Marks} marks @param {number} sensor @param {number} type @param {boolean} isBright @param {number} radius */
function drawTypeNumber(marks, sensor, type, isBright, radius) {
  const [face, rim] = isBright ? ["#fff", INK] : [INK, "#fff"];
  marks.circle(sensor, radius);
  marks.paintPath(face, rim, radius / 6);
  marks.write(String(type), marks.xOf(sensor), marks.yOf(sensor) + 0.5, `700 ${radius + 3}px`, rim);
}

/** Labels the regions with the most sensors in view, each at its sensor nearest to their middle. @param {Marks} marks */
export function drawRegionIds(marks) {
  const { regionNumbers, regions } = marks.frame;
  /** @type {number[][]} */
  const members = regions.map(() => []);
  for (const sensor of marks.near)
    if (regionNumbers[sensor] && marks.isInView(sensor)) members[regionNumbers[sensor] - 1].push(sensor);
  const inView = members.filter((sensors) => sensors.length).sort((a, b) => b.length - a.length);
  const room = (marks.camera.width * marks.camera.height) / PIXELS_PER_REGION_LABEL;
  const most = Math.min(room, marks.hasDetail ? MOST_REGION_LABELS : MOST_REGION_LABELS / 2);
  for (const sensors of inView.slice(0, most)) {
    const [x, y] = [marks.xOf, marks.yOf].map(
      (of) => sensors.reduce((sum, it) => sum + of(it), 0) / sensors.length,
    );
    /** @param {number} sensor */
    const away = (sensor) => (marks.xOf(sensor) - x) ** 2 + (marks.yOf(sensor) - y) ** 2;
    const middle = sensors.reduce((best, sensor) => (away(sensor) < away(best) ? sensor : best));
    const { id, line } = regions[regionNumbers[middle] - 1];
    const width = marks.widthOf(id, "600 12px") + 23;
    const left = clamp(marks.xOf(middle) - width / 2, 0, marks.camera.width - width);
    const tops = [-29, 17, -48, 36, -67, 55, -86, 74].map((down) =>
      clamp(marks.yOf(middle) + down, 0, marks.camera.height - 18),
    );
    const top = tops.find((it) => marks.reserve(middle, [left, it, left + width, it + 18]));
    if (top === undefined) continue;
    marks.context.moveTo(marks.xOf(middle), marks.yOf(middle));
    marks.context.lineTo(marks.xOf(middle), top + 9);
    marks.paintPath(null, INK, 1.2);
    marks.context.roundRect(left, top, width, 18, 4);
    marks.paintPath("#fff", INK, 0.8);
    marks.context.roundRect(left + 5, top + 4.5, 9, 9, 2);
    marks.paintPath(lineColour(line), null);
    marks.write(id, left + 18, top + 9.5, "600 12px", INK, false);
  }
}

/** @param {Marks} marks @param {(sensor: number) => string} nameOf */
export function drawNames(marks, nameOf) {
  if (!marks.hasDetail || marks.camera.spacing < 40) return;
  for (const sensor of marks.near.filter((it) => marks.room(it) >= 64)) {
    const name = shortened(nameOf(sensor), Math.floor(marks.room(sensor) / 7));
    marks.caption(
      name,
      marks.xOf(sensor) - marks.widthOf(name, "11px") / 2 - 3,
      marks.yOf(sensor) + 14,
      "11px",
    );
  }
}

/** The user's own labels, wherever they find room: first the chosen sensor's, then those of sensors that are on. @param {Marks} marks @param {(string | null)[]} labels @param {number | null} chosen */
export function drawSensorLabels(marks, labels, chosen) {
  if (!marks.hasDetail) return;
  const rank = (/** @type {number} */ it) =>
    it === chosen ? 2 : Number(Boolean(marks.frame.states[it] & ADOPTED));
  const shown = marks.near.filter((it) => labels[it] && marks.isInView(it)).sort((a, b) => rank(b) - rank(a));
  for (const sensor of shown) {
    const text = shortened(labels[sensor] ?? "", 22);
    const width = marks.widthOf(text, "11px") + 6;
    const left = clamp(marks.xOf(sensor) - width / 2, 0, marks.camera.width - width);
    const top = marks.yOf(sensor) + (sensor === chosen ? 17 : 5);
    const margin = sensor === chosen ? 0 : LABEL_MARGIN;
    const box = [left - margin, top - margin, left + width + margin, top + 14 + margin];
    if (top + 14 <= marks.camera.height && marks.reserve(null, box)) marks.caption(text, left, top, "11px");
  }
}
