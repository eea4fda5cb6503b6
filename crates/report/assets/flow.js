// The chosen tick's messages as a series of steps, and the step that the map is at.

import { unpackLines } from "./data.js";
import { clamp } from "./dom.js";

/**
 * A message that crossed a link, or a frame that was lost on one.
 * @typedef {object} Hop
 * @property {number} from
 * @property {number} to
 * @property {string} kind
 * @property {string | null} message Its id; none for a frame of the link layer.
 * @property {string | null} cause Of its loss.
 * @property {number | null} collidedWith
 */
/** @typedef {{time: string, hops: Hop[]}} Step */
/** @typedef {{tick: number, kinds: string[], steps: Step[]}} Flow */

/** @param {number} tick @returns {Promise<Flow>} */
export async function unpackFlow(tick) {
  const [kinds = [], ...rows] = (await unpackLines(`flow-${tick}`)).map((line) => JSON.parse(line));
  const steps = rows.map(([time, numbers, losses]) => {
    /** @type {Hop[]} */
    const hops = [];
    let from = 0;
    for (let at = 0; at < numbers.length; at += 4) {
      from += numbers[at];
      hops.push({
        from,
        to: from + numbers[at + 1],
        kind: kinds[numbers[at + 2]],
        message: numbers[at + 3] < 0 ? null : `${from}:${numbers[at + 3]}`,
        cause: null,
        collidedWith: null,
      });
    }
    for (const [index, cause, collidedWith] of losses) Object.assign(hops[index], { cause, collidedWith });
    return { time, hops };
  });
  return { tick, kinds, steps };
}

export class FlowPlayer {
  /** None while the map shows no messages. @type {Flow | null} */
  flow = null;
  /** The tick that was last asked for; `flow` follows when it is unpacked. @type {number | null} */
  wanted = null;
  loading = Promise.resolve();
  /** The one kind to show, or else "" for all that are not hidden. */
  only = "";
  /** @type {Set<string>} */
  hidden = new Set();
  /** The steps that have a hop of a kind that is shown, each with those hops alone. @type {(Step & {index: number})[]} */
  steps = [];
  position = 0;
  /** How far the step's messages have come, from 0 to 1; none while they rest. @type {number | null} */
  share = null;
  /** @type {(() => void)[]} */
  listeners = [];
  /** Called when nothing but `share` has changed. */
  onMove = () => {};

  get step() {
    return this.steps.at(this.position);
  }

  /** @param {() => void} listener */
  subscribe(listener) {
    this.listeners.push(listener);
  }

  /** Starts at the tick's first step; with none, closes. @param {number | null} tick */
  show(tick) {
    if (tick !== this.wanted) {
      this.wanted = tick;
      this.loading = this.load(tick);
    }
    return this.loading;
  }

  /** Goes to a step, or to the last before it that is shown. @param {number} tick @param {number} wanted Its place among all. */
  async showStep(tick, wanted) {
    await this.show(tick);
    this.go(this.steps.findLastIndex(({ index }) => index <= wanted));
  }

  /** @param {number | null} tick */
  async load(tick) {
    const flow = tick === null ? null : await unpackFlow(tick);
    if (tick !== this.wanted) return;
    this.flow = flow;
    this.steps = [];
    this.filter();
  }

  /** @param {string} kind */
  shows(kind) {
    return this.only ? kind === this.only : !this.hidden.has(kind);
  }

  /** @param {string} kind */
  toggle(kind) {
    if (this.only) this.hidden = new Set(this.flow?.kinds.filter((it) => it !== this.only));
    this.only = "";
    if (!this.hidden.delete(kind)) this.hidden.add(kind);
    this.filter();
  }

  /** @param {string} kind "" for all. */
  showOnly(kind) {
    this.only = kind;
    this.hidden.clear();
    this.filter();
  }

  /** Stays at the same step, or else goes to the next that is left. */
  filter() {
    const current = this.step?.index ?? 0;
    this.steps = (this.flow?.steps ?? [])
      .map(({ time, hops }, index) => ({ time, index, hops: hops.filter(({ kind }) => this.shows(kind)) }))
      .filter(({ hops }) => hops.length);
    this.go(this.steps.findIndex(({ index }) => index >= current));
  }

  /** @param {number} position */
  go(position) {
    this.position = clamp(position, 0, this.steps.length - 1);
    for (const listener of this.listeners) listener();
  }

  /** @param {number | null} share */
  move(share) {
    this.share = share;
    this.onMove();
  }
}
