// The key under the map.

import { baseStationKey } from "./base-station.js";
import { BLUE, GREY, LOAD_RAMP, OFF_RAMP, ON_RAMP, fieldEnds, rampPower } from "./colours.js";
import { STALE_TICKS } from "./data.js";
import { badge, chip, compact, html, largest } from "./dom.js";
import { isUniform } from "./measures.js";

/** @param {string[]} stops */
const rampBar = (stops) =>
  html("span", { class: "ramp", style: `background:linear-gradient(90deg,${stops})` });

/** @param {import("./measures.js").Measure} measure */
export function measureKey(measure) {
  const { title, values, best, worst, format } = measure;
  const scale = isUniform(measure) ? ["at every sensor"] : [rampBar(LOAD_RAMP), format(worst)];
  const items = [html("span", {}, `${title}: ${format(best)} `, ...scale)];
  if (values.some(Number.isNaN)) items.push(html("span", {}, chip(GREY), "none"));
  return items;
}

/** @param {import("./data.js").Run} run @param {import("./marks.js").Marks} marks @param {string} colouring @param {string} topic */
export function mapKey(run, { hasDetail }, colouring, topic) {
  /** @param {import("./dom.js").Child[]} children */
  const item = (...children) => html("span", {}, ...children);
  const [coldest, threshold, hottest] = fieldEnds(run).map(compact);
  const items = [];
  if (colouring === "regions") items.push(item("Colours as in the lineage"));
  else if (run.field)
    items.push(
      item(
        `off ${coldest}`,
        rampBar(OFF_RAMP),
        html("b", {}, threshold),
        rampBar(
          ON_RAMP.map((colour, at) => `${colour} ${100 * (at / (ON_RAMP.length - 1)) ** rampPower(run)}%`),
        ),
        `${hottest} on`,
      ),
    );
  else items.push(item(chip(OFF_RAMP[0]), "off"), item(chip(ON_RAMP[1]), "on"));
  if (run.field?.hasStaleValues)
    items.push(item(html("span", { class: "chip hatched" }), `no reading for ${STALE_TICKS} ticks or more`));
  if (topic === "events") {
    items.push(item(badge(5, true), badge(6, false), "event type, on or off (Δβ₀, Δβ₁)"));
    items.push(item(html("b", {}, "○●"), "unlabelled event"));
  } else {
    items.push(item(html("b", {}, "●"), "a change, coloured as in the list"));
  }
  if (run.series.outage.includes(true))
    items.push(item(html("b", { class: "mismatch" }, "┅"), "link in an outage"));
  /** @param {string} symbol */
  const blue = (symbol) => html("b", { style: `color:${BLUE}` }, symbol);
  if (largest(run.series.dead)) items.push(item(html("b", {}, "✕"), "dead"), item(blue("◯"), "rebooted"));
  if (largest(run.series.pending)) items.push(item(blue("◆"), "pending"));
  items.push(...baseStationKey(run));
  if (!hasDetail) items.push(item("Zoom in for links and labels"));
  return items;
}
