// The heading, and the facts about the run.

import { firstToGoFlat } from "./battery.js";
import { messageFamilies } from "./charts.js";
import { changesByKind } from "./changes.js";
import { timeAt } from "./time.js";
import {
  compact,
  counted,
  fact,
  fill,
  grouped,
  html,
  inDays,
  percent,
  linkButton,
  byId,
  shortened,
} from "./dom.js";

/** @param {number[]} values */
const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);

/** @param {Record<string, number>} counts */
const listed = (counts) =>
  Object.entries(counts)
    .sort((a, b) => b[1] - a[1])
    .map(([name, count]) => `${grouped(count)} ${name}`)
    .join(", ");

/** Of the whole run. @param {import("./data.js").Run} run */
function energyTiles(run) {
  const { energy, radio } = run.summary;
  if (!energy) return [];
  if (!radio) return [fact("on the air", `${compact(energy.total_mj / 1000)} J`)];
  const first = firstToGoFlat(run);
  const whose = !first ? "" : first.allTie ? "; all tie" : `, at ${shortened(run.nameOf(first.sensor), 20)}`;
  return [
    fact("collisions", radio.collisions < 1e6 ? grouped(radio.collisions) : compact(radio.collisions)),
    fact("mean duty cycle", percent(radio.duty_cycle)),
    fact(`to the first flat battery${whose}`, radio.lifetime_days !== null && inDays(radio.lifetime_days)),
  ];
}

/** The figures come from the ticks, because a run that was cut off has no summary. @param {import("./data.js").Run} run */
function tiles(run) {
  const { verdict, floor, b0, b1, trueB0, trueB1 } = run.series;

  const messages = sumOf([...messageFamilies(run).values()].map(sumOf));
  const least = sumOf(floor);
  const current = verdict.filter(
    (_, at) => b0[at] === trueB0[at] && (b1[at] ?? trueB1[at]) === trueB1[at],
  ).length;
  return [
    current < verdict.length
      ? fact("with the true β", `${grouped(current)} of ${grouped(verdict.length)}`)
      : "",
    fact("messages", messages < 1e6 ? grouped(messages) : compact(messages)),
    // The floor is for telling every sensor its numbers, so it says nothing where sensors hold none.
    least && !run.hasTrueRegions
      ? fact("the floor", `${grouped(Number((messages / least).toFixed(1)))}×`)
      : "",
    ...energyTiles(run),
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
  if (times[0] && run.tickLength) about.push(`ticks of ${run.tickLength}`);
  if (frames.length && (frames[0] > 1 || frames[frames.length - 1] < summary.ticks)) {
    about.push(`ticks ${frames[0]} to ${frames[frames.length - 1]}`);
  }
  fill(byId("result"), { class: run.status }, run.result);
  if (run.overPeriod) byId("over-period").append(`Too slow: ${run.overPeriod}`);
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

  const { energy } = summary;
  const terms = run.terms.filter(([term]) => term !== "floor" || !run.hasTrueRegions);
  byId("notes").append(...notes.map((note) => html("li", {}, note)));
  byId("facts").append(
    fact("First mismatch", summary.first_mismatch),
    fact("Checked", summary.checked),
    fact("Changes", changesByKind(run), run.changes.length > 0 && run.changesNote && `; ${run.changesNote}`),
    fact("Events", listed(summary.events)),
    fact("Faults", listed(summary.faults)),
    fact("Counters", listed(summary.counters)),
    fact("Init", summary.init.messages > 0 && `${counted(summary.init.messages, "message")}, in no chart`),
    fact("Radio", run.radioSetup),
    fact("Settling", run.settling),
    fact(
      "Energy",
      energy && `sensor ${run.nameOf(energy.sensor)} used ${grouped(energy.sensor_mj)} mJ, the most of all`,
    ),
    fact("Input", ...summary.notes.map((note) => html("p", {}, note))),
    fact("Terms", ...terms.map(([term, meaning]) => html("p", {}, html("b", {}, term), `: ${meaning}`))),
    fact("Made by", `bettinet ${run.version}`),
  );
  byId("scenario").textContent = JSON.stringify(run.scenario, null, 2);
}
