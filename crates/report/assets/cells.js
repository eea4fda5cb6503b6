// Gives each pixel of the map to its nearest sensor. A tick then costs one pass over the pixels,
// however many sensors there are.

import { STALE_TICKS } from "./data.js";

const NO_SENSOR = -1;

export class Cells {
  canvas = document.createElement("canvas");
  image = new ImageData(1, 1);
  nearest = new Int32Array(1);
  distances = new Float32Array(1);
  density = 1;

  /** @param {import("./camera.js").Camera} camera @param {number} density Pixels to one of the page's. */
  layOut(camera, density) {
    const [width, height] = [camera.width, camera.height].map((side) =>
      Math.max(1, Math.round(side * density)),
    );
    if (width !== this.image.width || height !== this.image.height) {
      this.canvas.width = width;
      this.canvas.height = height;
      this.image = new ImageData(width, height);
      this.nearest = new Int32Array(width * height);
      this.distances = new Float32Array(width * height);
    }
    this.density = density;
    const nearest = this.nearest.fill(NO_SENSOR);
    const distances = this.distances.fill(Infinity);
    const { size, reach } = camera.network;
    const { xOf, yOf } = camera.screenPositions();
    const scale = camera.scale * density;
    for (let sensor = 0; sensor < size; sensor++) {
      const x = xOf(sensor) * density - 0.5;
      const y = yOf(sensor) * density - 0.5;
      const radius = Math.max(0.75, reach[sensor] * scale);
      if (x < -radius || x > width + radius) continue;
      const bottom = Math.min(height - 1, Math.floor(y + radius));
      for (let row = Math.max(0, Math.ceil(y - radius)); row <= bottom; row++) {
        const rise = (row - y) * (row - y);
        const half = Math.sqrt(radius * radius - rise);
        const right = Math.min(width - 1, Math.floor(x + half));
        for (let column = Math.max(0, Math.ceil(x - half)); column <= right; column++) {
          const at = row * width + column;
          const distance = (column - x) * (column - x) + rise;
          if (distance < distances[at]) {
            distances[at] = distance;
            nearest[at] = sensor;
          }
        }
      }
    }
  }

  /** @param {Uint32Array} colours A pixel for each sensor. @param {Uint16Array | null} ages Cells of stale values are hatched. */
  paint(colours, ages) {
    const pixels = new Uint32Array(this.image.data.buffer);
    const nearest = this.nearest;
    for (let at = 0; at < nearest.length; at++)
      pixels[at] = nearest[at] === NO_SENSOR ? 0xffffffff : colours[nearest[at]];
    if (ages?.some((age) => age >= STALE_TICKS)) this.hatch(pixels, ages);
    this.canvas.getContext("2d")?.putImageData(this.image, 0, 0);
    return this.canvas;
  }

  /** @param {Uint32Array} pixels @param {Uint16Array} ages */
  hatch(pixels, ages) {
    const { width } = this.image;
    for (let at = 0; at < pixels.length; at++) {
      const sensor = this.nearest[at];
      if (sensor === NO_SENSOR) continue;
      const diagonal = ((at % width) + Math.floor(at / width)) / this.density;
      if (ages[sensor] >= STALE_TICKS && diagonal % 6 < 2) pixels[at] = 0xffffffff;
    }
  }

  /** @param {number} x @param {number} y */
  sensorAt(x, y) {
    const owner =
      this.nearest[Math.floor(y * this.density) * this.image.width + Math.floor(x * this.density)];
    return owner >= 0 ? owner : null;
  }
}
