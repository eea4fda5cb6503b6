// What the map draws over its cells: links, sensors and their faults.

import { BLUE, INK } from "./colours.js";
import { ADOPTED, DEAD, REBOOTED, SAMPLED } from "./data.js";
import { clamp } from "./dom.js";

/** With more sensors in view than this, links and dots would be a blur. */
const MOST_DRAWN = 12000;
const MAP_FONT = '-apple-system, "Segoe UI", Roboto, Helvetica, Arial, sans-serif';

/** One drawing of one frame. */
export class Marks {
  /** @type {{left: number, top: number, right: number, bottom: number, sensor: number | null}[]} */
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

  /** Text on a pale ground, 14 pixels high. @param {string} text @param {number} left @param {number} top @param {string} font */
  caption(text, left, top, font, colour = INK) {
    this.context.roundRect(left, top, this.widthOf(text, font) + 6, 14, 3);
    this.paintPath("#ffffffc8", null);
    this.write(text, left + 3, top + 7.5, font, colour, false);
  }

  /** Takes a box for a label unless another has part of it. @param {number | null} sensor Which a click on it chooses. @param {number[]} box */
  reserve(sensor, [left, top, right, bottom]) {
    const isTaken = this.labels.some(
      (it) => left < it.right && right > it.left && top < it.bottom && bottom > it.top,
    );
    if (!isTaken) this.labels.push({ left, top, right, bottom, sensor });
    return !isTaken;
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
