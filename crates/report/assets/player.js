// The chosen tick and sensor, which every view follows, and the controls that choose them.

import { stretches } from "./chart.js";
import { VERDICT_COLOURS } from "./colours.js";
import { timeAt, unpackFrame } from "./data.js";
import { clamp, control, fill, handleKeys, html, largest, byId, svg } from "./dom.js";
import { FlowPlayer } from "./flow.js";

export class Player {
  /** @type {number | null} */
  sensor = null;
  /** @type {(() => void)[]} */
  listeners = [];
  /** @type {(sensor: number) => void} */
  onReveal = () => {};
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

  /** Goes to the nearest tick that the map can show. @param {number} tick */
  seek(tick) {
    return this.go(nearestFrame(this.run, tick));
  }

  /** @param {number | null} sensor */
  select(sensor) {
    this.sensor = sensor;
    this.notify();
  }

  /** Chooses a sensor and brings it into view. @param {number} sensor */
  reveal(sensor) {
    this.select(sensor);
    this.onReveal(sensor);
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

/** @param {import("./data.js").Run} run @param {Player} player */
export function showControls(run, player) {
  const slider = control("slider", HTMLInputElement);
  const speed = control("speed", HTMLSelectElement);
  const play = byId("play");
  const last = run.frames.length - 1;
  /** Stands for the stretch of play that is going on. @type {object | null} */
  let playing = null;

  function pause() {
    playing = null;
    play.textContent = "Play";
  }

  async function toggle() {
    if (playing) return pause();
    const own = {};
    playing = own;
    play.textContent = "Pause";
    for (
      let next = player.position === last ? 0 : player.position + 1;
      playing === own;
      next = player.position + 1
    ) {
      const delay = new Promise((done) => setTimeout(done, 1000 / Number(speed.value)));
      await player.go(next);
      if (player.position === last && playing === own) pause();
      await delay;
    }
  }

  /** @param {number} by */
  const step = (by) => () => {
    pause();
    player.go(player.position + by);
  };
  slider.max = String(last);
  slider.oninput = () => player.go(slider.valueAsNumber);
  play.onclick = toggle;
  byId("back").onclick = step(-1);
  byId("forward").onclick = step(1);
  handleKeys(() => ({
    " ": toggle,
    ArrowLeft: step(-1),
    ArrowRight: step(1),
    Escape: () => player.select(null),
  }));

  showVerdicts(run);
  player.subscribe(() => {
    slider.value = String(player.position);
    slider.ariaValueText = `tick ${player.frame.tick}`;
    showTick(run, player.frame);
  });
}

/** The strip under the slider. @param {import("./data.js").Run} run */
function showVerdicts({ series: { verdict } }) {
  const span = Math.max(1, verdict.length - 1);
  const bars = stretches(verdict).map(({ verdict: found, from, to }) =>
    svg("rect", {
      x: from - 0.5,
      width: Math.max(to - from + 1, span / 300),
      height: 1,
      fill: VERDICT_COLOURS[found],
    }),
  );
  const ground = svg("rect", { width: span, height: 1, fill: VERDICT_COLOURS.ok });
  fill(control("verdicts", SVGSVGElement), { viewBox: `0 0 ${span} 1` }, ground, ...bars);
}

/** @param {import("./data.js").Run} run @param {import("./types.js").Frame} frame */
function showTick(run, { tick, problems }) {
  const at = tick - run.series.first;
  const verdict = run.series.verdict[at];
  const time = timeAt(run, tick);
  const now = byId("now");
  now.replaceChildren(
    html("b", {}, `Tick ${tick}`),
    time && ` · ${time}`,
    " · ",
    html("b", { class: verdict }, verdict),
  );
  // It only grows, so that the slider does not shift under the pointer.
  now.style.minWidth = `${Math.max(now.offsetWidth, 150)}px`;
  const box = byId("problems");
  const heading = [
    verdict !== "ok" && `${verdict}: what was wrong`,
    run.series.outage[at] && "a scripted outage is on",
  ];
  box.hidden = !heading.some(Boolean);
  box.replaceChildren(
    html("summary", { class: verdict }, heading.filter(Boolean).join(" · ")),
    html("ul", {}, ...problems.map((problem) => html("li", {}, problem))),
  );
}
