// The chosen tick and sensor, which every view follows.

import { Address } from "./address.js";
import { unpackFrame } from "./data.js";
import { byId, clamp, largest } from "./dom.js";
import { FlowPlayer } from "./flow.js";

export class Player {
  /** @type {number | null} */
  sensor = null;
  /** @type {(() => void)[]} */
  listeners = [];
  /** @type {(sensor: number) => void} */
  onReveal = () => {};
  /** Each stops something that plays. @type {(() => void)[]} */
  pausers = [];
  address = new Address();
  messages = new FlowPlayer();
  requests = 0;
  shown = 0;

  /** @param {import("./data.js").Run} run @param {import("./types.js").Frame} frame */
  constructor(run, frame) {
    this.run = run;
    this.frame = frame;
    /** The place in the run's frames that was last asked for; `frame` follows when it is unpacked. */
    this.position = run.frames.indexOf(frame.tick);
  }

  /** @param {() => void} listener */
  subscribe(listener) {
    this.listeners.push(listener);
  }

  notify() {
    for (const listener of this.listeners) listener();
  }

  /** @param {number} position */
  async go(position) {
    this.position = clamp(position, 0, this.run.frames.length - 1);
    const request = ++this.requests;
    const frame = await unpackFrame(this.run, this.run.frames[this.position]);
    // Frames on the way are shown, so that the map keeps moving while the slider does; late ones are not.
    if (request < this.shown) return;
    this.shown = request;
    this.frame = frame;
    this.notify();
  }

  /** Pauses at the nearest tick that the map can show. @param {number} tick */
  seek(tick) {
    for (const pause of this.pausers) pause();
    return this.go(nearestFrame(this.run, tick));
  }

  /** @param {number | null} sensor */
  select(sensor) {
    this.sensor = sensor;
    this.notify();
  }

  /** Chooses a sensor and brings it into view. @param {number} sensor */
  reveal(sensor, { mayScroll = true } = {}) {
    this.select(sensor);
    this.onReveal(sensor);
    if (mayScroll) byId("stage").scrollIntoView({ block: "nearest" });
  }
}

/** @param {import("./data.js").Run} run @param {number} tick */
export function nearestFrame({ frames }, tick) {
  return frames.reduce(
    (best, it, at) => (Math.abs(it - tick) < Math.abs(frames[best] - tick) ? at : best),
    0,
  );
}

/** The first mismatch, or else the tick with the most sensors on. @param {import("./data.js").Run} run */
export function openingTick({ series: { first, verdict, on } }) {
  const mismatch = verdict.indexOf("mismatch");
  return first + (mismatch >= 0 ? mismatch : on.indexOf(largest(on)));
}
