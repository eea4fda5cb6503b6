// The heading, and the facts about the run.

import { messageFamilies } from "./charts.js";
import { timeAt } from "./data.js";
import { compact, counted, fact, grouped, html, linkButton, byId } from "./dom.js";

/** @param {number[]} values */
const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);

/** @param {Record<string, number>} counts */
const listed = (counts) =>
  Object.entries(counts)
    .sort((a, b) => b[1] - a[1])
    .map(([name, count]) => `${grouped(count)} ${name}`)
    .join(", ");

/** The figures come from the ticks, because a run that was cut off has no summary. @param {import("./data.js").Run} run */
function tiles(run) {
  const { verdict, floor, b0, b1, trueB0, trueB1 } = run.series;
  const count = (/** @type {string} */ wanted) => verdict.filter((it) => it === wanted).length;
  /** @param {string} name @param {string} value */
  const tile = (name, value, style = "") => fact(name, html("span", { class: style }, value));
  const messages = sumOf([...messageFamilies(run).values()].map(sumOf));
  const least = sumOf(floor);
  const current = verdict.filter(
    (_, at) => b0[at] === trueB0[at] && (b1[at] ?? trueB1[at]) === trueB1[at],
  ).length;
  const faults = { mismatch: "mismatched", recovering: "recovering", overrun: "overran" };
  return [
    tile(
      "ticks verified",
      `${grouped(count("ok"))} of ${grouped(verdict.length)}`,
      count("ok") === verdict.length ? "ok" : "",
    ),
    ...Object.entries(faults).map(([found, name]) =>
      count(found) ? tile(name, grouped(count(found)), found) : "",
    ),
    current < verdict.length
      ? tile("with the true β", `${grouped(current)} of ${grouped(verdict.length)}`)
      : "",
    tile("messages", messages < 1e6 ? grouped(messages) : compact(messages)),
    least ? tile("the floor", `${grouped(Number((messages / least).toFixed(1)))}×`) : "",
    run.summary.energy ? tile("on the air", `${compact(run.summary.energy.total_mj / 1000)} J`) : "",
  ];
}

/** @param {import("./data.js").Run} run */
export function showSummary(run) {
  const { summary, network, frames, notes } = run;
  document.title = `${run.title} · bettinet`;
  byId("title").textContent = run.title;
  const times = [frames[0], frames[frames.length - 1]].map((tick) => timeAt(run, tick));
  const about = [
    summary.protocol,
    counted(network.size, "sensor"),
    counted(network.neighbours.length / 2, "link"),
  ];
  if (times[0]) about.push(times.join(" to "));
  if (frames.length && (frames[0] > 1 || frames[frames.length - 1] < summary.ticks)) {
    about.push(`ticks ${frames[0]} to ${frames[frames.length - 1]}`);
  }
  if (summary.stopped) about.push("stopped early");
  byId("subtitle").append(about.join(" · "));
  if (notes.length) {
    byId("subtitle").append(
      " · ",
      linkButton(`${counted(notes.length, "note")} on what is left out`, () =>
        byId("about").scrollIntoView(),
      ),
    );
  }
  byId("tiles").append(...tiles(run));

  const { energy, longest_settle_ms: settled, shortest_interval_ms: interval } = summary;
  byId("notes").append(...notes.map((note) => html("li", {}, note)));
  byId("facts").append(
    fact("First mismatch", summary.first_mismatch),
    fact("Checked", summary.checked),
    fact("Events", listed(summary.events)),
    fact("Faults", listed(summary.faults)),
    fact("Counters", listed(summary.counters)),
    fact("Init", summary.init.messages > 0 && `${counted(summary.init.messages, "message")}, in no chart`),
    fact(
      "Settling",
      settled !== null && `within ${grouped(settled)} ms`,
      interval !== null && `; the ticks suggest an interval of ${grouped(interval)} ms`,
    ),
    fact(
      "Energy",
      energy &&
        `sensor ${energy.name} used ${grouped(energy.sensor_mj)} mJ and would run flat first, after ${compact(energy.ticks_to_flat)} ticks`,
    ),
    fact("Input", ...summary.notes.map((note) => html("p", {}, note))),
    fact("Made by", `bettinet ${run.version}`),
  );
  byId("scenario").textContent = JSON.stringify(run.scenario, null, 2);
}
