// What the map draws over its cells: links, sensors, faults, events and region ids.

import { roundStep } from "./chart.js";
import { BLUE, INK, lineColour } from "./colours.js";
import { ADOPTED, DEAD, INVARIANT, REBOOTED, SAMPLED, turnsOn } from "./data.js";
import { clamp, shortened, signed } from "./dom.js";

/** With more sensors in view than this, links and dots would be a blur. */
const MOST_DRAWN = 12000;
const MOST_EVENT_LABELS = 40;
const MOST_REGION_LABELS = 24;
const MAP_FONT = '-apple-system, "Segoe UI", Roboto, Helvetica, Arial, sans-serif';

/** One drawing of one frame. */
export class Marks {
  /** @type {{left: number, top: number, right: number, bottom: number, sensor: number}[]} */
  labels = [];

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {import("./camera.js").Camera} camera
   * @param {import("./types.js").Frame} frame
   */
  constructor(context, camera, frame) {
    this.context = context;
    this.camera = camera;
    this.frame = frame;
    const { xOf, yOf } = camera.screenPositions();
    this.xOf = xOf;
    this.yOf = yOf;
    this.scale = camera.scale;
    /** Sensors that are on the screen, or whose links may be. @type {number[]} */
    this.near = [];
    for (let sensor = 0; sensor < camera.network.size; sensor++) {
      if (this.isInView(sensor, camera.network.longest[sensor] * this.scale)) this.near.push(sensor);
    }
    this.hasDetail = this.near.length <= MOST_DRAWN;
    context.textBaseline = "middle";
  }

  /** @param {number} sensor */
  isInView(sensor, margin = 0) {
    const x = this.xOf(sensor);
    const y = this.yOf(sensor);
    return (
      x >= -margin && y >= -margin && x <= this.camera.width + margin && y <= this.camera.height + margin
    );
  }

  /** Pixels to the nearest neighbour. @param {number} sensor */
  room(sensor) {
    const { shortest, spacing } = this.camera.network;
    return (shortest[sensor] || spacing) * this.scale;
  }

  /** @param {string | null} fill @param {string | null} stroke */
  paintPath(fill, stroke, width = 1) {
    const { context } = this;
    context.fillStyle = fill ?? INK;
    context.strokeStyle = stroke ?? INK;
    context.lineWidth = width;
    if (fill) context.fill();
    if (stroke) context.stroke();
    context.beginPath();
  }

  /** @param {number} sensor @param {number} radius */
  circle(sensor, radius) {
    this.context.moveTo(this.xOf(sensor) + radius, this.yOf(sensor));
    this.context.arc(this.xOf(sensor), this.yOf(sensor), radius, 0, 2 * Math.PI);
  }

  /** @param {number} from @param {number} to */
  line(from, to) {
    this.context.moveTo(this.xOf(from), this.yOf(from));
    this.context.lineTo(this.xOf(to), this.yOf(to));
  }

  /** @param {string} text @param {number} x @param {number} y @param {string} font */
  write(text, x, y, font, colour = INK, isCentred = true) {
    const { context } = this;
    context.font = `${font} ${MAP_FONT}`;
    context.fillStyle = colour;
    context.textAlign = isCentred ? "center" : "left";
    context.fillText(text, x, y);
  }

  /** @param {string} text @param {string} font */
  widthOf(text, font) {
    this.context.font = `${font} ${MAP_FONT}`;
    return this.context.measureText(text).width;
  }

  links() {
    if (!this.hasDetail) return;
    const { starts, neighbours, size } = this.camera.network;
    const { states } = this.frame;
    const showsAll = this.camera.spacing >= 22 || size <= 500;
    for (const inside of showsAll ? [false, true] : [true]) {
      for (const sensor of this.near) {
        for (const other of neighbours.subarray(starts[sensor], starts[sensor + 1])) {
          if (other > sensor && Boolean(states[sensor] & states[other] & ADOPTED) === inside)
            this.line(sensor, other);
        }
      }
      const width = clamp(this.camera.spacing / 20, size <= 500 ? 1.1 : 0.3, 1.8);
      this.paintPath(null, inside ? "#2a120c99" : "#58647430", inside ? width : 0.8);
    }
  }

  sensors() {
    const { states } = this.frame;
    const least = this.camera.network.size <= 500 ? 2.4 : 0.9;
    /** @param {number} sensor */
    const radius = (sensor) => clamp(this.room(sensor) * 0.15, least, 7);
    /** @param {(state: number) => unknown} wanted */
    const those = (wanted) => this.near.filter((sensor) => wanted(states[sensor]));
    if (this.hasDetail) {
      for (const sensor of those((state) => !(state & ADOPTED))) this.circle(sensor, radius(sensor) * 0.6);
      this.paintPath(least > 1 ? "#586474" : "#58647466", null);
      for (const sensor of those((state) => state & ADOPTED)) this.circle(sensor, radius(sensor));
      this.paintPath("#fff", least > 1 || this.camera.spacing > 11 ? "#2a120c" : null, 0.7);
      const pending = those((state) => !(state & SAMPLED) !== !(state & ADOPTED));
      for (const sensor of pending) this.diamond(sensor, radius(sensor) + 2.5);
      this.paintPath(BLUE, "#fff");
    }
    for (const sensor of those((state) => state & REBOOTED)) this.circle(sensor, radius(sensor) + 4);
    this.paintPath(null, BLUE, 2.5);
    for (const [colour, width] of /** @type {const} */ ([
      ["#fff", 4.5],
      [INK, 2],
    ])) {
      for (const sensor of those((state) => state & DEAD)) this.cross(sensor, radius(sensor) + 1.5);
      this.paintPath(null, colour, this.hasDetail ? width : width / 2);
    }
  }

  /** @param {number} sensor @param {number} arm */
  diamond(sensor, arm) {
    const x = this.xOf(sensor);
    const y = this.yOf(sensor);
    const { context } = this;
    context.moveTo(x - arm, y);
    for (const [right, down] of [
      [0, -arm],
      [arm, 0],
      [0, arm],
      [-arm, 0],
    ])
      context.lineTo(x + right, y + down);
  }

  /** @param {number} sensor @param {number} arm */
  cross(sensor, arm) {
    for (const slope of [arm, -arm]) {
      this.context.moveTo(this.xOf(sensor) - arm, this.yOf(sensor) - slope);
      this.context.lineTo(this.xOf(sensor) + arm, this.yOf(sensor) + slope);
    }
  }

  /** Takes a box for a label unless another has part of it. @param {number} sensor @param {number[]} box */
  reserveLabelBox(sensor, [left, top, right, bottom]) {
    const isTaken = this.labels.some(
      (it) => left < it.right && right > it.left && top < it.bottom && bottom > it.top,
    );
    if (!isTaken) this.labels.push({ left, top, right, bottom, sensor });
    return !isTaken;
  }

  /** As in the paper: the type's number, bright for on and dark for off, over its Betti differences. @param {number | null} chosen @param {boolean} showsAll Or else only the numbers of types 1 to 8. */
  events(chosen, showsAll) {
    const { states, events } = this.frame;
    for (const sensor of this.near.filter(
      (it) => showsAll && states[it] & INVARIANT && this.room(it) >= 34,
    )) {
      this.number(sensor, 9, Boolean(states[sensor] & ADOPTED), 7);
    }
    // Merges and splits, the rarer types, get their labels first.
    const shown = events.filter(({ sensor }) => this.isInView(sensor));
    shown.sort((a, b) => Number(b.sensor === chosen) - Number(a.sensor === chosen) || b.type - a.type);
    const most = this.hasDetail ? MOST_EVENT_LABELS : MOST_EVENT_LABELS / 4;
    /** @type {((typeof events)[number] & {left: number, y: number})[]} */
    const labelled = [];
    for (const event of shown) {
      const x = this.xOf(event.sensor);
      const y = this.yOf(event.sensor);
      const sides = labelled.length < most ? [x + 7, x - 52] : [];
      const left = sides
        .filter((side) => side >= 0 && side + 45 <= this.camera.width)
        .find((side) =>
          this.reserveLabelBox(event.sensor, [
            Math.min(x - 10, side),
            y - 10,
            Math.max(x + 10, side + 45),
            y + 16,
          ]),
        );
      if (left !== undefined) {
        labelled.push({ ...event, left, y });
      } else if (this.hasDetail || shown.length <= 2000) {
        this.circle(event.sensor, this.hasDetail ? 4 : 2);
        this.paintPath(
          turnsOn(event.type) ? "#fff" : INK,
          turnsOn(event.type) ? INK : "#fff",
          this.hasDetail ? 1.5 : 0.8,
        );
      }
    }
    for (const { sensor, type, d0, d1, left, y } of labelled) {
      const text = `(${signed(d0)}, ${signed(d1)})`;
      if (showsAll) {
        this.context.roundRect(left, y + 2, this.widthOf(text, "600 11px") + 6, 14, 4);
        this.paintPath("#ffffffe0", null);
        this.write(text, left + 3, y + 9.5, "600 11px", INK, false);
      }
      this.number(sensor, type, turnsOn(type), showsAll ? 9 : 7);
    }
  }

  /** @param {number} sensor @param {number} type @param {boolean} isBright @param {number} radius */
  number(sensor, type, isBright, radius) {
    const [face, rim] = isBright ? ["#fff", INK] : [INK, "#fff"];
    this.circle(sensor, radius);
    this.paintPath(face, rim, radius / 6);
    this.write(String(type), this.xOf(sensor), this.yOf(sensor) + 0.5, `700 ${radius + 3}px`, rim);
  }

  /** Labels the regions with the most sensors in view, each at its sensor nearest to their middle. */
  regionIds() {
    const { regionNumbers, regions } = this.frame;
    /** @type {number[][]} */
    const members = regions.map(() => []);
    for (const sensor of this.near)
      if (regionNumbers[sensor] && this.isInView(sensor)) members[regionNumbers[sensor] - 1].push(sensor);
    const inView = members.filter((sensors) => sensors.length).sort((a, b) => b.length - a.length);
    for (const sensors of inView.slice(0, this.hasDetail ? MOST_REGION_LABELS : MOST_REGION_LABELS / 2)) {
      const [x, y] = [this.xOf, this.yOf].map(
        (of) => sensors.reduce((sum, it) => sum + of(it), 0) / sensors.length,
      );
      /** @param {number} sensor */
      const away = (sensor) => (this.xOf(sensor) - x) ** 2 + (this.yOf(sensor) - y) ** 2;
      const middle = sensors.reduce((best, sensor) => (away(sensor) < away(best) ? sensor : best));
      const { id, line } = regions[regionNumbers[middle] - 1];
      const width = this.widthOf(id, "600 12px") + 23;
      const left = clamp(this.xOf(middle) - width / 2, 0, this.camera.width - width);
      const tops = [-29, 17, -48, 36, -67, 55, -86, 74].map((down) =>
        clamp(this.yOf(middle) + down, 0, this.camera.height - 18),
      );
      const top = tops.find((it) => this.reserveLabelBox(middle, [left, it, left + width, it + 18]));
      if (top === undefined) continue;
      this.context.moveTo(this.xOf(middle), this.yOf(middle));
      this.context.lineTo(this.xOf(middle), top + 9);
      this.paintPath(null, INK, 1.2);
      this.context.roundRect(left, top, width, 18, 4);
      this.paintPath("#fff", INK, 0.8);
      this.context.roundRect(left + 5, top + 4.5, 9, 9, 2);
      this.paintPath(lineColour(line), null);
      this.write(id, left + 18, top + 9.5, "600 12px", INK, false);
    }
  }

  /** @param {(sensor: number) => string} nameOf */
  names(nameOf) {
    if (!this.hasDetail || this.camera.spacing < 40) return;
    for (const sensor of this.near.filter((it) => this.room(it) >= 64)) {
      const name = shortened(nameOf(sensor), Math.floor(this.room(sensor) / 7));
      const x = this.xOf(sensor);
      const y = this.yOf(sensor) + 21;
      const width = this.widthOf(name, "11px") + 6;
      this.context.roundRect(x - width / 2, y - 7, width, 13, 3);
      this.paintPath("#ffffffb8", null);
      this.write(name, x, y, "11px");
    }
  }

  /** @param {number} metres How many there are in a unit of the network. */
  scaleBar(metres) {
    const length = roundStep((70 / this.scale) * metres, 1);
    const pixels = (length / metres) * this.scale;
    const y = this.camera.height - 8;
    const left = this.camera.width - 10 - pixels;
    if (left < 0) return;
    this.context.roundRect(left - 5, y - 19, pixels + 10, 24, 4);
    this.paintPath("#ffffffd0", null);
    this.context.rect(left, y - 1, pixels, 2);
    this.paintPath(INK, null);
    this.write(length < 1000 ? `${length} m` : `${length / 1000} km`, left + pixels / 2, y - 9, "11px");
  }

  /** @param {number} sensor @param {boolean} showsLinks */
  selection(sensor, showsLinks) {
    for (const other of showsLinks ? this.camera.network.neighboursOf(sensor) : []) this.line(sensor, other);
    this.paintPath(null, BLUE, 2);
    for (const [colour, width] of /** @type {const} */ ([
      ["#fff", 6],
      [BLUE, 3],
    ])) {
      this.circle(sensor, 13);
      this.paintPath(null, colour, width);
    }
  }
}
