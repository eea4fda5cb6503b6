// The list of what happened, a page at a time: the changes, or else the flips' events.

import { changesTopic } from "./changes.js";
import { byId, control, counted, grouped, html } from "./dom.js";
import { eventsTopic } from "./events.js";
import { dropPreview, showTable } from "./table.js";
import { timeAt } from "./time.js";

/**
 * @typedef {object} Topic
 * @property {string} noun
 * @property {string} remark Follows the count.
 * @property {string[]} heads
 * @property {{tick: number, sensor: number | null, kind: string}[]} rows In the order of their ticks.
 * @property {string[][]} kinds Each one's value and name.
 * @property {(row: number) => import("./dom.js").Child[]} cells
 */

const PAGE_ROWS = 8;

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showList(run, player) {
  const [subject, kind, scope] = ["topic", "list-kind", "list-scope"].map((id) =>
    control(id, HTMLSelectElement),
  );
  const [back, forward] = ["list-back", "list-forward"].map((id) => control(id, HTMLButtonElement));
  let topic = changesTopic(run);
  /** Places in the topic's rows. @type {number[]} */
  let found = [];
  let start = 0;
  let shownTick = 0;
  /** A click on a row moves the player, and must not turn the page. */
  let isVisiting = false;

  /** @param {number} tick @param {number | null} sensor */
  async function visit(tick, sensor) {
    isVisiting = true;
    await player.seek(tick);
    if (sensor !== null) player.reveal(sensor, { mayScroll: false });
    isVisiting = false;
  }

  function draw() {
    const rows = found.slice(start, start + PAGE_ROWS).map((at) => {
      const { tick, sensor } = topic.rows[at];
      const when = html("div", {}, String(tick), html("small", {}, timeAt(run, tick).replace(" UTC", "")));
      const isCurrent = tick === player.frame.tick;
      return {
        key: String(at),
        cells: [when, ...topic.cells(at)],
        isCurrent,
        act: () => visit(tick, sensor),
      };
    });
    const range =
      found.length > PAGE_ROWS ? `${grouped(start + 1)} to ${grouped(start + rows.length)} of ` : "";
    byId("list-about").textContent = `${range}${counted(found.length, topic.noun)}${topic.remark}.`;
    showTable(byId("list"), [run.tickLength ? "Tick, from" : "Tick", ...topic.heads], rows);
    back.disabled = start === 0;
    forward.disabled = start + PAGE_ROWS >= found.length;
  }

  /** Opens the page at the tick that the map shows, or at the next with a row. */
  function turnToTick() {
    const next = found.findIndex((at) => topic.rows[at].tick >= player.frame.tick);
    start = Math.max(0, Math.min(next < 0 ? Infinity : next, found.length - PAGE_ROWS));
    dropPreview();
    byId("list").scrollTop = 0;
  }

  function filter() {
    found = [];
    for (const [at, row] of topic.rows.entries()) {
      const isInScope =
        (scope.value !== "tick" || row.tick === player.frame.tick) &&
        (scope.value !== "sensor" || (row.sensor !== null && row.sensor === player.sensor));
      if (isInScope && (!kind.value || row.kind === kind.value)) found.push(at);
    }
  }

  function refill() {
    filter();
    turnToTick();
    draw();
  }

  function changeTopic() {
    topic = subject.value === "events" ? eventsTopic(run) : changesTopic(run);
    const options = topic.kinds.flatMap(([value, name]) => {
      const count = topic.rows.filter((row) => row.kind === value).length;
      return count ? [new Option(`${name} (${grouped(count)})`, value)] : [];
    });
    kind.replaceChildren(new Option("All", ""), ...options);
    refill();
  }

  /** @param {number} pages */
  const turn = (pages) => () => {
    start = Math.max(0, start + pages * PAGE_ROWS);
    draw();
    // A button that is disabled would drop the focus.
    const [used, other] = pages > 0 ? [forward, back] : [back, forward];
    if (used.disabled) other.focus({ preventScroll: true });
  };
  back.onclick = turn(-1);
  forward.onclick = turn(1);
  subject.onchange = changeTopic;
  kind.onchange = refill;
  scope.onchange = refill;
  player.address.addChoice("list", subject);
  player.address.addChoice("kind", kind);
  player.address.addChoice("scope", scope);
  player.subscribe(() => {
    const hasMoved = shownTick !== player.frame.tick;
    shownTick = player.frame.tick;
    if (!isVisiting && scope.value !== "run") filter();
    if (!isVisiting && (hasMoved || scope.value !== "run")) turnToTick();
    draw();
  });
  changeTopic();
}
