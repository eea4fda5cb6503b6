// The text on the map: events, region ids, sensors' names and the scale.

import { roundStep } from "./chart.js";
import { INK, lineColour } from "./colours.js";
import { ADOPTED, INVARIANT, turnsOn } from "./data.js";
import { clamp, shortened, signed } from "./dom.js";

/** @typedef {import("./marks.js").Marks} Marks */

const MOST_EVENT_LABELS = 40;
const MOST_REGION_LABELS = 24;

/** Takes a box for a label unless another has part of it. @param {Marks} marks @param {number} sensor @param {number[]} box */
function reserveLabelBox(marks, sensor, [left, top, right, bottom]) {
  const isTaken = marks.labels.some(
    (it) => left < it.right && right > it.left && top < it.bottom && bottom > it.top,
  );
  if (!isTaken) marks.labels.push({ left, top, right, bottom, sensor });
  return !isTaken;
}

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
        reserveLabelBox(marks, event.sensor, [
          Math.min(x - 10, side),
          y - 10,
          Math.max(x + 10, side + 45),
          y + 16,
        ]),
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
  for (const sensors of inView.slice(0, marks.hasDetail ? MOST_REGION_LABELS : MOST_REGION_LABELS / 2)) {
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
    const top = tops.find((it) => reserveLabelBox(marks, middle, [left, it, left + width, it + 18]));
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
    const x = marks.xOf(sensor);
    const y = marks.yOf(sensor) + 21;
    const width = marks.widthOf(name, "11px") + 6;
    marks.context.roundRect(x - width / 2, y - 7, width, 13, 3);
    marks.paintPath("#ffffffb8", null);
    marks.write(name, x, y, "11px");
  }
}

/** @param {Marks} marks @param {number} metres How many there are in a unit of the network. */
export function drawScaleBar(marks, metres) {
  const length = roundStep((70 / marks.scale) * metres, 1);
  const pixels = (length / metres) * marks.scale;
  const y = marks.camera.height - 8;
  const left = marks.camera.width - 10 - pixels;
  if (left < 0) return;
  marks.context.roundRect(left - 5, y - 19, pixels + 10, 24, 4);
  marks.paintPath("#ffffffd0", null);
  marks.context.rect(left, y - 1, pixels, 2);
  marks.paintPath(INK, null);
  marks.write(length < 1000 ? `${length} m` : `${length / 1000} km`, left + pixels / 2, y - 9, "11px");
}
