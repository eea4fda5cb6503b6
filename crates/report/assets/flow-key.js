// What explains the messages on the map: the legend of kinds, and the step's hops in words.

import { PLAIN_ON, VERDICT_COLOURS } from "./colours.js";
import { byId, chip, control, counted, grouped, html, svg } from "./dom.js";
import { lossShape } from "./flow-marks.js";
import { COLLIDED_SHAPE, LOST_SHAPE, hasOnlyLosses, kindStyles } from "./kinds.js";
import { traceGaps } from "./trace-gaps.js";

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
export function describeHop({ nameOf }, { from, to, kind, message, cause, collidedWith }) {
  const loss = collidedWith === null ? cause : `hit by ${nameOf(collidedWith)}`;
  return `${nameOf(from)} → ${nameOf(to)} ${kind}${message ? ` #${message}` : ""}${loss ? ` (${loss})` : ""}`;
}

/** The chosen sensor's hops come first, then the protocol's losses, and the link layer's last. @param {import("./data.js").Run} run @param {Hop[]} hops @param {number | null} chosen */
function listHops(run, hops, chosen) {
  /** @param {Hop} hop */
  const isOfChosen = (hop) => hop.from === chosen || hop.to === chosen;
  /** @param {Hop} hop */
  const rank = (hop) =>
    4 * Number(isOfChosen(hop)) + 2 * Number(!hasOnlyLosses(hop.kind)) + Number(Boolean(hop.cause));
  // The strobes of a train would fill the list.
  const distinct = [
    ...new Set(hops.toSorted((a, b) => rank(b) - rank(a)).map((hop) => describeHop(run, hop))),
  ];
  const listed = distinct.slice(0, MOST_HOPS_LISTED).map((text) => html("span", {}, text));
  // The count comes first, since a narrow window cuts the list.
  return hops.length ? [`${counted(hops.length, "frame")}:`, ...listed] : [];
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

  /** Counts in the step and in the tick. @param {Hop[]} all @param {(hop: Hop) => boolean} isCounted @param {string} fate */
  function counter(all, isCounted, fate) {
    const inStep = html("b");
    const total = grouped(all.filter(isCounted).length);
    // So that the legend does not wrap anew, and resize the map, at each step.
    inStep.style.minWidth = `${total.length}ch`;
    updates.push(() => (inStep.textContent = grouped(messages.step?.hops.filter(isCounted).length ?? 0)));
    return html("span", { title: `${fate} in this step, of those in the tick` }, inStep, ` of ${total}`);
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
      const counts = hasOnlyLosses(kind)
        ? html("span", { title: "A trace has these frames only where a fault hits them" }, "losses only")
        : counter(all, (hop) => hop.kind === kind && !hop.cause, "Arrived");
      return html("label", {}, box, icon(shape, colour), kind, counts);
    });
    for (const [shape, name] of [
      [LOST_SHAPE, "lost"],
      [COLLIDED_SHAPE, "collided"],
    ]) {
      const isSuch = (/** @type {Hop} */ hop) => hop.cause !== null && lossShape(hop) === shape;
      if (all.some(isSuch))
        items.push(
          html("span", {}, icon(shape, VERDICT_COLOURS.mismatch), name, counter(all, isSuch, "Lost")),
        );
    }
    byId("flow-key").replaceChildren(...items, html("span", {}, chip(`${PLAIN_ON}99`), "sensor on"));
    const kinds = [...new Set([...flow.kinds, messages.only])].filter(Boolean);
    only.replaceChildren(
      new Option("All kinds", ""),
      ...kinds.map((kind) => new Option(`Only ${kind}`, kind)),
    );
    byId("flow-gaps").textContent = traceGaps(run, flow.tick, run.traceCutIn.flow);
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
