// Which part of the network the map shows, and the gestures that change it.

import { clamp } from "./dom.js";

/** A press that moves further than this many pixels is a drag. */
const CLICK_SLACK = 4;
/** Pixels along a link: enough to tell sensors apart, and enough for an arrow. */
const LEAST_ROOM = 12;
const CLOSE_ROOM = 28;
/** Where the map has surroundings to show. */
const WIDEST_ZOOM = 0.25;

export class Camera {
  width = 1;
  height = 1;
  /** 1 shows the whole network. */
  zoom = 1;

  /** @param {import("./data.js").Network} network @param {boolean} hasSurroundings */
  constructor(network, hasSurroundings) {
    this.leastZoom = hasSurroundings ? WIDEST_ZOOM : 1;
    this.network = network;
    const [across, up] = [network.x, network.y].map((axis) => {
      const low = axis.reduce(
        (least, at, sensor) => Math.min(least, at - network.reach[sensor]),
        axis[0] ?? 0,
      );
      const high = axis.reduce(
        (most, at, sensor) => Math.max(most, at + network.reach[sensor]),
        axis[0] ?? 0,
      );
      return { middle: (low + high) / 2, span: high - low || 1 };
    });
    this.across = across;
    this.up = up;
    this.x = across.middle;
    this.y = up.middle;
  }

  /** Pixels to a unit of the network. */
  get scale() {
    return 0.99 * this.zoom * Math.min(this.width / this.across.span, this.height / this.up.span);
  }

  /** Pixels between usual neighbours. */
  get spacing() {
    return this.network.spacing * this.scale;
  }

  /** Functions from a sensor to its place on the screen, for the camera as it is now. */
  screenPositions() {
    const { network, scale, x, y, width, height } = this;
    return {
      xOf: (/** @type {number} */ sensor) => width / 2 + (network.x[sensor] - x) * scale,
      yOf: (/** @type {number} */ sensor) => height / 2 - (network.y[sensor] - y) * scale,
    };
  }

  /** @param {number} x @param {number} y @returns {[number, number]} */
  toScreen(x, y) {
    return [this.width / 2 + (x - this.x) * this.scale, this.height / 2 - (y - this.y) * this.scale];
  }

  /** @param {number} left @param {number} top @returns {[number, number]} */
  toPlane(left, top) {
    return [this.x + (left - this.width / 2) / this.scale, this.y - (top - this.height / 2) / this.scale];
  }

  /** The zoom, and how far off the middle it looks in spans of the network; none for the whole network. */
  describe() {
    const { across, up } = this;
    const offsets = [(this.x - across.middle) / across.span, (this.y - up.middle) / up.span];
    const text = [this.zoom, ...offsets].map((number) => Number(number.toFixed(6))).join();
    return text === "1,0,0" ? null : text;
  }

  /** @param {string} description */
  restore(description) {
    const [zoom, east, north] = description.split(",").map(Number);
    if (![zoom, east, north].every(Number.isFinite)) return;
    this.fit();
    this.zoomBy(zoom);
    this.pan(-east * this.across.span * this.scale, north * this.up.span * this.scale);
  }

  fit() {
    this.x = this.across.middle;
    this.y = this.up.middle;
    this.zoom = 1;
  }

  /** @param {number} right @param {number} down */
  pan(right, down) {
    const { across, up, scale } = this;
    this.x = clamp(this.x - right / scale, across.middle - across.span / 2, across.middle + across.span / 2);
    this.y = clamp(this.y + down / scale, up.middle - up.span / 2, up.middle + up.span / 2);
  }

  /** Keeps the given point of the screen where it is. @param {number} factor */
  zoomBy(factor, left = this.width / 2, top = this.height / 2) {
    const before = this.scale;
    this.zoom = clamp(this.zoom * factor, this.leastZoom, Math.max(200, (200 * this.zoom) / this.spacing));
    const growth = this.scale / before - 1;
    this.pan((this.width / 2 - left) * growth, (this.height / 2 - top) * growth);
  }

  /** Brings a sensor into view, near enough to tell it from its neighbours. @param {number} sensor */
  reveal(sensor) {
    const { xOf, yOf } = this.screenPositions();
    const isInView =
      xOf(sensor) > 0 && xOf(sensor) < this.width && yOf(sensor) > 0 && yOf(sensor) < this.height;
    if (!isInView || this.roomOf(sensor) < LEAST_ROOM) this.closeUp(sensor, LEAST_ROOM);
  }

  /** Centres a sensor, and zooms in if its links have fewer pixels than `least`. @param {number} sensor */
  closeUp(sensor, least = CLOSE_ROOM) {
    this.x = this.network.x[sensor];
    this.y = this.network.y[sensor];
    if (this.roomOf(sensor) < least) this.zoomBy(CLOSE_ROOM / this.roomOf(sensor));
  }

  /** Pixels along the sensor's longest link. @param {number} sensor */
  roomOf(sensor) {
    return (this.network.longest[sensor] || this.network.spacing) * this.scale;
  }
}

/**
 * Drag pans; the wheel, a pinch or a double click zooms.
 * @param {HTMLElement} surface
 * @param {Camera} camera
 * @param {{moved: () => void, clicked: (x: number, y: number) => void}} tell
 */
export function handleGestures(surface, camera, { moved, clicked }) {
  /** @type {Map<number, {x: number, y: number}>} */
  const pointers = new Map();
  let travelled = 0;
  surface.onpointerdown = (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
  };
  surface.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
    const last = pointers.get(pointerId);
    if (!last) return;
    const other = [...pointers.values()].find((pointer) => pointer !== last);
    pointers.set(pointerId, { x, y });
    travelled += Math.hypot(x - last.x, y - last.y);
    if (travelled <= CLICK_SLACK) return;
    if (other) {
      const before = Math.hypot(last.x - other.x, last.y - other.y) || 1;
      camera.zoomBy(Math.hypot(x - other.x, y - other.y) / before, other.x, other.y);
    } else {
      camera.pan(x - last.x, y - last.y);
    }
    moved();
  };
  surface.onpointerup = (event) => {
    if (pointers.delete(event.pointerId) && travelled <= CLICK_SLACK) clicked(event.offsetX, event.offsetY);
  };
  surface.onpointercancel = (event) => void pointers.delete(event.pointerId);
  surface.ondblclick = (event) => {
    camera.zoomBy(2, event.offsetX, event.offsetY);
    moved();
  };
  /** @param {WheelEvent} event */
  const turned = (event) => {
    // With nothing left to zoom out of, the wheel scrolls the page.
    if (camera.zoom <= 1 && event.deltaY > 0 && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
    camera.zoomBy(Math.exp(-pixels / (event.ctrlKey ? 100 : 400)), event.offsetX, event.offsetY);
    moved();
  };
  surface.addEventListener("wheel", turned, { passive: false });
}
