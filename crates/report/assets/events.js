// The table of events, a page at a time.

import { timeAt, turnsOn } from "./data.js";
import { badge, control, counted, grouped, html, byId, signed, table } from "./dom.js";

const PAGE_ROWS = 13;

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showEvents(run, player) {
  const [type, scope] = ["event-type", "event-scope"].map((id) => control(id, HTMLSelectElement));
  const [back, forward] = ["events-back", "events-forward"].map((id) => control(id, HTMLButtonElement));
  const counts = run.eventNames.map(() => 0);
  for (const [, , number] of run.events) counts[number - 1]++;
  type.append(html("option", { value: 0 }, "All types"));
  for (const [at, count] of counts.entries()) {
    if (count)
      type.append(html("option", { value: at + 1 }, `${at + 1} ${run.eventNames[at]} (${grouped(count)})`));
  }
  const hasTimes = run.series.time.some(Boolean);
  let found = run.events;
  let start = 0;

  function draw() {
    const rows = found.slice(start, start + PAGE_ROWS).map(([tick, sensor, number, d0, d1]) => ({
      cells: [
        String(tick),
        ...(hasTimes ? [timeAt(run, tick)] : []),
        html("span", {}, badge(number, turnsOn(number)), ` ${run.eventNames[number - 1]}`),
        run.nameOf(sensor),
        signed(d0),
        signed(d1),
      ],
      act: () => player.seek(tick).then(() => player.reveal(sensor)),
    }));
    const range =
      found.length > PAGE_ROWS ? `${grouped(start + 1)} to ${grouped(start + rows.length)} of ` : "";
    byId("events-about").textContent =
      `${range}${counted(found.length, "event")} that changed the shape (types 1 to 8). Click one to go there.`;
    byId("events").replaceChildren(
      table(["Tick", ...(hasTimes ? ["Time"] : []), "Event", "Sensor", "Δβ₀", "Δβ₁"], rows),
    );
    back.disabled = start === 0;
    forward.disabled = start + PAGE_ROWS >= found.length;
  }

  function filter() {
    const wanted = Number(type.value);
    const tick = scope.value === "tick" ? player.frame.tick : undefined;
    const sensor = scope.value === "sensor" ? player.sensor : undefined;
    const matching = run.events.filter(
      (event) =>
        (!wanted || event[2] === wanted) &&
        (tick === undefined || event[0] === tick) &&
        (sensor === undefined || event[1] === sensor),
    );
    // A click on a row moves the player, and must not turn the page back.
    if (matching[0] !== found[0] || matching.length !== found.length) start = 0;
    found = matching;
    draw();
  }

  /** @param {number} pages */
  const turn = (pages) => () => {
    start += pages * PAGE_ROWS;
    draw();
  };
  back.onclick = turn(-1);
  forward.onclick = turn(1);
  type.onchange = filter;
  scope.onchange = filter;
  player.subscribe(() => {
    if (scope.value !== "run") filter();
  });
  draw();
}
