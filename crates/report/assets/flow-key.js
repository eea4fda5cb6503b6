// What explains the messages on the map: the legend of kinds, and the step's hops in words.

import { PLAIN_ON, VERDICT_COLOURS } from "./colours.js";
import { byId, chip, control, grouped, html, svg } from "./dom.js";
import { lossShape } from "./flow-marks.js";
import { COLLIDED_SHAPE, LOST_SHAPE, kindStyles } from "./kinds.js";
import { traceLimits } from "./sequence.js";

/** @typedef {import("./flow.js").Hop} Hop */

const MOST_HOPS_LISTED = 3;

/** @param {string | null} shape @param {string} colour */
const icon = (shape, colour) =>
  svg(
    "svg",
    { class: "icon", viewBox: "-1.6 -1.6 3.2 3.2", "aria-hidden": "true" },
    svg("path", { d: shape ?? "M-1.4 -.25H1.4V.25H-1.4Z", fill: colour }),
  );

/** @param {import("./data.js").Run} run @param {Hop} hop */
export function describeHop({ nameOf }, { from, to, kind, cause, collidedWith }) {
  const loss = collidedWith === null ? cause : `hit by ${nameOf(collidedWith)}`;
  return `${nameOf(from)} → ${nameOf(to)} ${kind}${loss ? ` (${loss})` : ""}`;
}

/** The chosen sensor's hops come first, and then the losses. @param {import("./data.js").Run} run @param {Hop[]} hops @param {number | null} chosen */
function listHops(run, hops, chosen) {
  /** @param {Hop} hop */
  const rank = (hop) => 2 * Number(hop.from === chosen || hop.to === chosen) + Number(Boolean(hop.cause));
  const listed = hops.toSorted((a, b) => rank(b) - rank(a)).slice(0, MOST_HOPS_LISTED);
  const texts = listed.map((hop) => describeHop(run, hop));
  if (hops.length > listed.length) texts.push(`and ${grouped(hops.length - listed.length)} more`);
  return texts.map((text) => html("span", {}, text));
}

/** Why the tick may have more messages than are shown, or "". @param {import("./data.js").Run} run @param {number} tick */
function gapsIn(run, tick) {
  const end = run.flowCutIn;
  const isCut = end !== null && tick >= end;
  const cut = isCut ? `The report's messages end within tick ${end}; see "About this run".` : "";
  return `${cut}${traceLimits(run)}`.trim();
}

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showFlowKey(run, player) {
  const { messages } = player;
  const styleOf = kindStyles(run);
  const only = control("flow-only", HTMLSelectElement);
  only.onchange = () => messages.showOnly(only.value);
  /** @type {import("./flow.js").Flow | null} */
  let builtFor = null;
  /** @type {(() => void)[]} */
  let updates = [];

  /** Counts in the step and in the tick. @param {Hop[]} all @param {(hop: Hop) => boolean} isCounted */
  function counter(all, isCounted) {
    const inStep = html("b");
    const total = grouped(all.filter(isCounted).length);
    // So that the legend does not wrap anew, and resize the map, at each step.
    inStep.style.minWidth = `${total.length}ch`;
    updates.push(() => (inStep.textContent = grouped(messages.step?.hops.filter(isCounted).length ?? 0)));
    return html("span", { title: "In this step, of those in the tick" }, inStep, ` of ${total}`);
  }

  /** @param {import("./flow.js").Flow} flow */
  function build(flow) {
    updates = [];
    const all = flow.steps.flatMap(({ hops }) => hops);
    /** @type {HTMLElement[]} */
    const items = flow.kinds.map((kind) => {
      const box = html("input", { type: "checkbox", name: kind });
      box.onchange = () => messages.toggle(kind);
      updates.push(() => (box.checked = messages.shows(kind)));
      const { shape, colour } = styleOf(kind);
      // What arrived, as in the chart of messages; of the link layer only the losses are known.
      const hasArrivals = all.some((hop) => hop.kind === kind && !hop.cause);
      const counts = counter(all, (hop) => hop.kind === kind && !(hasArrivals && hop.cause));
      return html("label", {}, box, icon(shape, colour), kind, counts);
    });
    for (const [shape, name] of [
      [LOST_SHAPE, "lost"],
      [COLLIDED_SHAPE, "collided"],
    ]) {
      const isSuch = (/** @type {Hop} */ hop) => hop.cause !== null && lossShape(hop) === shape;
      if (all.some(isSuch))
        items.push(html("span", {}, icon(shape, VERDICT_COLOURS.mismatch), name, counter(all, isSuch)));
    }
    byId("flow-key").replaceChildren(...items, html("span", {}, chip(`${PLAIN_ON}99`), "on"));
    const kinds = [...new Set([...flow.kinds, messages.only])].filter(Boolean);
    only.replaceChildren(
      new Option("All kinds", ""),
      ...kinds.map((kind) => new Option(`Only ${kind}`, kind)),
    );
    byId("flow-gaps").textContent = gapsIn(run, flow.tick);
  }

  function update() {
    const { flow, step } = messages;
    if (!flow) return;
    if (flow !== builtFor) build(flow);
    builtFor = flow;
    for (const updateItem of updates) updateItem();
    only.value = messages.only;
    byId("flow-hops").replaceChildren(...listHops(run, step?.hops ?? [], player.sensor));
  }
  messages.subscribe(update);
  player.subscribe(update);
}
